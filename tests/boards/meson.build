# The trace program is built for the host and for each board; test_boards.py compares them.
trace_sources = [
  'trace.c', furnace_sources, button_image, carburize_image,
  custom_target(input: 'exercise.cyr', output: 'exercise.c', command: image_command),
  custom_target(input: ['../../examples/load-ticket/temper.rcp', '../../examples/load-ticket/ticket.bas'],
                output: 'ticket.c', command: image_command),
]

if core_only
  executable('trace', 'trace_board.c', trace_sources, kwargs: firmware_options)
  executable('mishaps', 'mishaps.c', button_image, kwargs: firmware_options)
else
  executable('trace', 'trace_host.c', trace_sources, c_args: strict_args,
             include_directories: includes, dependencies: public['detent-core'])

  # Never built: it gives the linter a command for each file that only a board compiles.
  static_library('board-lint', 'mishaps.c', 'trace_board.c', firmware_mains, port_sources, board_sources,
                 c_args: strict_args, include_directories: includes, build_by_default: false)
endif
