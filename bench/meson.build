executable('scale', 'scale.c', c_args: strict_args + host_args, dependencies: detent_dep)

# compare.py builds its own copy at -O2. This one is for the warnings and the linter.
executable('twins', 'workloads/twins.c', c_args: strict_args)

if libmodbus.found()
  executable('lateness', 'lateness.c', c_args: strict_args + host_args, dependencies: detent_dep)
endif
