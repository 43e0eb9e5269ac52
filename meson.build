project('detent', 'c',
        version: '0.1.0',
        meson_version: '>=0.61',
        default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release', 'optimization=2'])

cc = meson.get_compiler('c')

# Fused multiply-add would make results depend on the processor.
add_project_arguments(cc.get_supported_arguments('-ffp-contract=off'), language: 'c')

strict_args = cc.get_supported_arguments(
  '-Wconversion', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wdouble-promotion',
  '-Wwrite-strings', '-Wvla', '-Wundef', '-Wformat=2')
host_args = ['-D_XOPEN_SOURCE=700', '-D_DEFAULT_SOURCE']

includes = include_directories('.', 'include')
libm = cc.find_library('m', required: false)

# The core is freestanding: no heap and no operating system. Each folder adds to these lists.
core_sources = []
host_sources = []
host_dependencies = [libm]

subdir('support')
subdir('vm')
subdir('loader')
subdir('assembler')
subdir('io_bridge')

core_library = static_library('detent-core', core_sources,
                              c_args: strict_args + dispatch_args,
                              include_directories: includes,
                              gnu_symbol_visibility: 'hidden')
host_library = static_library('detent', host_sources,
                              objects: core_library.extract_all_objects(recursive: false),
                              c_args: strict_args + host_args,
                              include_directories: includes,
                              dependencies: host_dependencies,
                              gnu_symbol_visibility: 'hidden')
detent_dep = declare_dependency(link_with: host_library,
                                include_directories: includes,
                                dependencies: host_dependencies)

# The program is declared here so that it lands at the top of the build folder.
subdir('cli')
detent_program = executable('detent', cli_sources,
                            c_args: strict_args + host_args,
                            dependencies: [detent_dep, libedit],
                            install: true)

subdir('tools')
subdir('bench')
subdir('tests')
