dispatch_args = []
if get_option('dispatch') == 'threaded'
  dispatch_args += '-DVM_THREADED=1'
  # GCC would otherwise merge the handlers' jumps into a few, which predict badly.
  dispatch_args += cc.get_supported_arguments('-fno-crossjumping', '-fno-gcse', '-fno-tree-tail-merge')
endif

core_sources += files(
  'controller.c',
  'events.c',
  'families.c',
  'forces.c',
  'forms.c',
  'image.c',
  'interpreter.c',
  'opcodes.c',
  'points.c',
  'scheduler.c',
  'slow_paths.c',
  'status.c',
  'stores.c',
  'tags.c',
  'values.c',
  'common/calendar.c',
  'common/checksums.c',
  'common/decimal.c',
  'common/digits.c',
  'common/probe.c',
  'common/words.c',
  'multipro/actions.c',
  'multipro/alarms.c',
  'multipro/database.c',
  'multipro/family.c',
  'multipro/logic.c',
  'multipro/parameters.c',
  'multipro/process.c',
  'multipro/recipes.c',
  'multipro/sides.c',
  'plain/plain.c',
)
