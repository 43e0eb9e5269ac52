core_sources += files(
  'bridge.c',
  'channels.c',
  'outputs.c',
)

if core_only
  subdir_done()
endif

host_sources += files(
  'host/attachment.c',
  'host/bindings.c',
  'host/csv_cells.c',
  'host/drivers.c',
  'host/history.c',
  'host/history_writer.c',
  'host/json.c',
  'host/keeper.c',
  'host/models.c',
  'host/no_realtime.c',
  'host/plant.c',
  'host/played_file.c',
  'host/points.c',
  'host/running.c',
  'host/settings.c',
  'host/site.c',
  'host/state_file.c',
  'host/system.c',
  'real/modbus_layout.c',
  'sim/counter.c',
  'sim/exponential.c',
  'sim/furnace.c',
  'sim/greenhouse.c',
  'sim/integrator.c',
  'sim/lag.c',
  'sim/playback.c',
  'sim/stepper.c',
  'sim/wire.c',
)
host_dependencies += [dependency('libcjson', include_type: 'system'), dependency('threads')]

with_libuv = get_option('libuv').require(host_machine.system() == 'linux',
                                         error_message: 'the real-time host needs Linux')
libuv = dependency('libuv', required: with_libuv, include_type: 'system')
with_modbus = get_option('modbus').require(libuv.found(), error_message: 'it needs libuv')
libmodbus = dependency('libmodbus', required: with_modbus, include_type: 'system')
with_gpio = get_option('gpio').require(libuv.found(), error_message: 'it needs libuv')
libgpiod = dependency('libgpiod', version: '>=1.6', required: with_gpio, include_type: 'system')

host_dependencies += [libuv, libmodbus, libgpiod]
host_args += [
  '-DHAVE_LIBUV=@0@'.format(libuv.found().to_int()),
  '-DHAVE_MODBUS=@0@'.format(libmodbus.found().to_int()),
  '-DHAVE_GPIO=@0@'.format(libgpiod.found().to_int()),
]

if libuv.found()
  host_sources += files(
    'host/pacing.c',
    'host/realtime.c',
    'host/watch.c',
    'real/control.c',
    'real/field.c',
    'real/field_thread.c',
    'real/files.c',
    'real/listener.c',
    'real/modbus_map.c',
    'real/modbus_servers.c',
    'real/network.c',
    'real/serial.c',
    'real/stdio.c',
    'real/stream.c',
    'real/tcp.c',
    'real/udp.c',
    'real/umc800_client.c',
  )
endif
if libmodbus.found()
  host_sources += files('real/modbus_client.c')
endif
if libgpiod.found()
  host_sources += files('real/gpio.c', 'real/gpio_lines.c')
  host_args += '-DGPIOD_MAJOR=' + libgpiod.version().split('.')[0]
endif
