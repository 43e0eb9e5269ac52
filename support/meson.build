host_sources += files(
  'arena.c',
  'diagnostics.c',
  'files.c',
  'literals.c',
  'local_socket.c',
  'names.c',
  'text.c',
)
