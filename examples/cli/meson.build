command_deps = [
  dependency('jansson', required: get_option('examples'), disabler: true),
  dependency('muparser', required: get_option('examples'), disabler: true),
  dependency('mpi-c', 'ompi-c', 'mpich', include_type: 'system'),
  cc.find_library('dl', required: false),
]

# The installed command finds the library beside it under any prefix.
maxwell2d_command = executable(
  'maxwell2d',
  files(
    'console.c', 'eigen.c', 'files.c', 'formula.c', 'help.c', 'launch.c', 'main.c', 'mesh.c',
    'method.c', 'option_table.c', 'options.c', 'problem.c', 'report.c', 'solve.c', 'text.c',
    'usage.c',
  ),
  dependencies: [maxwell2d_dep, math_dep, command_deps],
  install: true,
  install_rpath: get_option('prefix') / get_option('libdir'),
)
