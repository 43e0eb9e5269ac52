core_sources += files(
  'checksum.c',
  'open.c',
  'restore.c',
  'save.c',
  'verify_code.c',
  'verify_tables.c',
)
