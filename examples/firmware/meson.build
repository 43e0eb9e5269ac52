# The images are assembled on the build machine, and run in place from flash.
image_command = [assembler, 'asm', '@INPUT@', '--strip', '-o', '@OUTPUT@']
button_image = custom_target(input: 'button.cyr', output: 'button.c', command: image_command)
carburize_image = custom_target(input: ['../carburize/deep-case.rcp', '../carburize/supervise.v4'],
                                output: 'carburize.c', command: image_command)
furnace_sources = files('furnace.c', '../../io_bridge/sim/exponential.c',
                        '../../io_bridge/sim/furnace.c', '../../io_bridge/sim/stepper.c')
firmware_mains = files('button.c', 'carburize.c')

if core_only
  executable('button', 'button.c', button_image, kwargs: firmware_options)
  executable('carburize', 'carburize.c', carburize_image, furnace_sources, kwargs: firmware_options)
endif
