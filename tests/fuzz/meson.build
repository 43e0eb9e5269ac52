# The targets read no file, start no plant, and give a script's spans of time only a few steps each.
wrapped = []
foreach name : ['file_read', 'path_in_any_case', 'bench_step', 'bench_run_until',
                'detent_plant_start']
  wrapped += '-Wl,--wrap=' + name
endforeach
if not cc.has_multi_link_arguments(wrapped)
  subdir_done()
endif

target_sources = files(
  'exercise.c',
  'modbus.c',
  'operator.c',
  'programs.c',
  'scripts.c',
  'stored.c',
  'trial.c',
  'wires.c',
)

if libmodbus.found()
  target_sources += files('clients.c')
  foreach name : ['modbus_connect', 'modbus_flush', 'serial_open', 'system_timespec']
    wrapped += '-Wl,--wrap=' + name
  endforeach
endif

mutator_sources = files('mutate.c', 'mutate_image.c')
script_objects = detent_program.extract_objects(script_sources)

# `make fuzz` compiles everything for libFuzzer. Any other build tries the inputs that found faults.
if '-fsanitize=fuzzer-no-link' in get_option('c_args')
  executable('fuzz', target_sources, mutator_sources, objects: script_objects, c_args: host_args,
             link_args: wrapped + '-fsanitize=fuzzer', dependencies: inspect_dep)
else
  # The mutator is compiled here too, so that it is linted, and cannot fall behind unseen.
  static_library('mutate', mutator_sources, c_args: host_args, dependencies: inspect_dep)
  test('fuzz-findings',
       executable('replay', target_sources, 'replay.c', objects: script_objects, c_args: host_args,
                  link_args: wrapped, dependencies: inspect_dep),
       args: meson.current_source_dir() / 'found', suite: 'unit', timeout: 300)
endif
