harness = static_library('harness', 'harness.c', 'rig.c', '../../io_bridge/boards/storage.c',
                         c_args: host_args, dependencies: [check, detent_dep])

# One program for each test_NAME.c.
unit_tests = [
  'arguments',
  'assembler',
  'basic',
  'bindings',
  'bridge',
  'common',
  'cyrano',
  'cyrano_coverage',
  'cyrano_random',
  'equivalence',
  'forms',
  'icon',
  'icon_random',
  'machine',
  'modbus',
  'models',
  'network',
  'opcodes',
  'own_services',
  'released',
  'revise',
  'saved_state',
  'played_files',
  'safety',
  'signals',
  'snapshots',
  'state_files',
  'state_logic',
  'state_logic_mistakes',
  'state_logic_random',
  'storage',
  'support',
  'umc800',
  'umc800_random',
  'verifier',
]

if libmodbus.found() and libgpiod.found()
  unit_tests += 'real_bindings'
endif

foreach name : unit_tests
  test(name,
       executable('test_' + name, 'test_' + name + '.c',
                  c_args: host_args + dispatch_args, link_with: harness, dependencies: [check, inspect_dep]),
       env: {'CK_TIMEOUT_MULTIPLIER': '30'}, workdir: meson.project_source_root(),
       suite: 'unit', timeout: 300)
endforeach
