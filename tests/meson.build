cmocka_dep = dependency('cmocka', required: get_option('tests'))
if not cmocka_dep.found()
  subdir_done()
endif

support = static_library(
  'support',
  run_command('find', 'support', '-name', '*.c', check: true).stdout().split(),
  include_directories: library_include,
  dependencies: [cmocka_dep, petsc_deps],
)

# One cmocka program per file, in the suite of its folder.
unit_tests = run_command('find', '.', '-name', 'test_*.c', '-printf', '%P ', check: true).stdout().split()
foreach source : unit_tests
  name = source.replace('/test_', '-').replace('.c', '')
  program = executable(
    name, source,
    include_directories: library_include,
    link_with: [support, internals],
    dependencies: [cmocka_dep, library_deps],
  )
  test(name, program, suite: ['unit', source.split('/')[0]], timeout: 600)
endforeach
