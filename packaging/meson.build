# All that is installed besides the libraries and the program.
root = meson.project_source_root()
install_subdir(root / 'include/detent', install_dir: get_option('includedir'))

pkgconfig = import('pkgconfig')
pkgconfig.generate(name: 'detent-core', version: meson.project_version(),
                   description: 'Runs Detent images, with no heap and no operating system',
                   libraries: ['-L${libdir}', '-ldetent-core', libm])
if core_only
  subdir_done()
endif

# Flags, because Requires.private would make every user install those libraries' headers.
private_libraries = []
foreach needed : host_dependencies
  is_package = needed.found() and needed.type_name() == 'pkgconfig'
  private_libraries += is_package ? '-l' + needed.name().substring(3) : needed
endforeach
pkgconfig.generate(name: 'detent', version: meson.project_version(),
                   description: 'Assembles and runs the programs of discontinued controllers',
                   libraries: ['-L${libdir}', '-ldetent'], libraries_private: private_libraries)

data = get_option('datadir')
install_subdir(root / 'examples', install_dir: data / 'detent',
               exclude_files: ['embed/meson.build'], exclude_directories: ['firmware'])
install_subdir(root / 'docs', install_dir: data / 'doc/detent')
install_data(root / 'README.md', root / 'LICENSE', install_dir: data / 'doc/detent')
install_data('completion.bash', rename: 'detent', install_dir: data / 'bash-completion/completions')

if meson.can_run_host_binaries()
  custom_target(output: 'detent.1', capture: true,
                command: [find_program('write-man-page'), detent_program, get_option('prefix') / data],
                install: true, install_dir: get_option('mandir') / 'man1')
endif
