test('scripts', detent_program, args: ['test', 'tests/scripts'],
     workdir: meson.project_source_root(), suite: 'scripts', timeout: 300)

# `detent test` fails on a folder that holds no script.
example_scripts = run_command('find', meson.project_source_root() / 'examples', '-name', '*.dtest',
                              check: false)
if example_scripts.stdout() != ''
  test('examples', detent_program, args: ['test', 'examples'],
       workdir: meson.project_source_root(), suite: 'scripts', timeout: 300)
endif

subdir('cli')

check = dependency('check', required: get_option('tests'))
if not check.found()
  subdir_done()
endif

subdir('unit')
