core_sources += files(
  'bridge.c',
  'channels.c',
)

host_sources += files(
  'host/bindings.c',
  'host/csv.c',
  'host/csv_cells.c',
  'host/drivers.c',
  'host/json.c',
  'host/plant.c',
  'host/recording.c',
  'host/settings.c',
  'sim/exponential.c',
  'sim/furnace.c',
  'sim/integrator.c',
  'sim/lag.c',
  'sim/playback.c',
  'sim/stepper.c',
  'sim/wire.c',
)
host_dependencies += dependency('libcjson', include_type: 'system')
