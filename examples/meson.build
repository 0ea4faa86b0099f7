# Programs that use the public API alone.
if get_option('examples').disable_auto_if(meson.is_subproject()).disabled()
  subdir_done()
endif

subdir('plot')
subdir('cli')
subdir('papers')
subdir('tutorial')
