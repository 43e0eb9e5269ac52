host_sources += files(
  'arena.c',
  'diagnostics.c',
  'files.c',
  'literals.c',
  'names.c',
  'text.c',
)
