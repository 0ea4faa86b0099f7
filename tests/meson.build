cmocka_dep = dependency('cmocka', required: get_option('tests').disable_auto_if(meson.is_subproject()))
if not cmocka_dep.found()
  subdir_done()
endif

support = static_library(
  'support',
  run_command('find', 'support', '-name', '*.c', check: true).stdout().split(),
  include_directories: library_include,
  dependencies: [cmocka_dep, petsc_deps],
)

# One cmocka program per file, in the suite of its folder. Those named *ranks run under MPI.
unit_tests = run_command('find', '.', '-name', 'test_*.c', '-printf', '%P ', check: true).stdout().split()
foreach source : unit_tests
  name = source.replace('/test_', '-').replace('.c', '')
  program = executable(
    name, source,
    include_directories: library_include,
    link_with: [support, internals],
    dependencies: [cmocka_dep, library_deps, dependency('threads')],
  )
  suite = ['unit', source.split('/')[0]]
  if not name.endswith('ranks')
    test(name, program, suite: suite, env: test_env, timeout: 600)
    continue
  endif
  foreach ranks : ['2', '3']
    test(name + '-' + ranks, mpiexec, args: ['-n', ranks, program], suite: suite, env: test_env,
         timeout: 600, is_parallel: false)
  endforeach
endforeach

subdir('api')
subdir('cli')
subdir('system')
