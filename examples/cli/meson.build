command_deps = [
  dependency('jansson', required: get_option('examples'), disabler: true),
  dependency('muparser', required: get_option('examples'), disabler: true),
  mpi_dep,
]

maxwell2d_command = executable(
  'maxwell2d',
  files(
    'adapt.c', 'complex_formula.c', 'console.c', 'degree.c', 'eigen.c', 'far_field.c', 'files.c',
    'formula.c', 'help.c', 'launch.c', 'lines.c', 'loss_shares.c', 'main.c', 'materials.c',
    'mesh.c', 'method.c', 'modes.c', 'modes_chart.c', 'modes_report.c', 'modes_table.c',
    'option_table.c', 'options.c', 'parts.c', 'picture.c', 'probes.c', 'problem.c', 'report.c',
    'singular.c', 'solve.c', 'sources.c', 'summary.c', 'text.c', 'units.c', 'usage.c', 'walls.c',
  ),
  dependencies: [maxwell2d_dep, math_dep, plot_dep, command_deps],
  install: true,
  install_rpath: install_rpath,
)

install_data('maxwell2d.bash', rename: 'maxwell2d',
             install_dir: get_option('datadir') / 'bash-completion/completions')

lowdown = find_program('lowdown', required: false, disabler: true)
custom_target(
  'maxwell2d.1',
  input: meson.project_source_root() / 'docs/command.md',
  output: 'maxwell2d.1',
  command: [
    lowdown, '-s', '-Tman', '--out-no-smarty', '--parse-no-super', '-M', 'title=MAXWELL2D',
    '-M', 'section=1', '-M', 'source=libmaxwell2d ' + meson.project_version(),
    '-o', '@OUTPUT@', '@INPUT@',
  ],
  install: true,
  install_dir: get_option('mandir') / 'man1',
)
