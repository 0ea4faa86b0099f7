# Programs that use the public API alone.
if get_option('examples').disabled()
  subdir_done()
endif

subdir('plot')
subdir('cli')
subdir('papers')
subdir('tutorial')
