dispatch_args = []
core_sources += files('status.c')
