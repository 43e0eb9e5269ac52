# The port for the board that the cross file names, and what a firmware needs to link with it.
port_sources = files('firmware.c', 'pins.c', 'serial.c', 'storage.c', 'cortex_m/startup.c')
board_sources = files('lm3s6965/board.c', 'mps2-an386/board.c')
if board == ''
  subdir_done()
endif

here = meson.current_source_dir()
port_library = static_library('port', port_sources, board / 'board.c',
                              c_args: strict_args, include_directories: includes)
firmware_options = {
  'c_args': strict_args,
  'name_suffix': 'elf',
  'include_directories': includes,
  'link_whole': port_library,
  'link_args': ['-nostartfiles', '-L' + here / board, '-T' + here / 'cortex_m/sections.ld'],
  'link_depends': files('cortex_m/sections.ld', board / 'memory.ld'),
  'dependencies': public['detent-core'],
}
