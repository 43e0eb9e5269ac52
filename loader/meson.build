core_sources += files(
  'checksum.c',
  'open.c',
  'places.c',
  'restore.c',
  'revise.c',
  'save.c',
  'snapshot.c',
  'verify_code.c',
  'verify_tables.c',
)
