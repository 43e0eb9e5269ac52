core_sources += files(
  'checksum.c',
  'open.c',
  'verify_code.c',
  'verify_tables.c',
)
