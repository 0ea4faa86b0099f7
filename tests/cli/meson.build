python = find_program('/usr/bin/python3', 'python3', required: get_option('tests'), disabler: true)
if get_option('examples').disabled()
  subdir_done()
endif

draw = executable('draw', 'draw.c', dependencies: [plot_dep, plot_deps])

cli_env = environment(test_env)
cli_env.set('PYTHONDONTWRITEBYTECODE', '1')
cli_env.set('MAXWELL2D', meson.project_build_root() / 'examples/cli/maxwell2d')
cli_env.set('MPIEXEC', mpiexec.found() ? mpiexec.full_path() : 'mpiexec')
cli_env.set('DRAW', meson.current_build_dir() / 'draw')

foreach name : ['usage', 'eigen', 'solve', 'modes', 'files', 'meshio', 'pictures', 'process',
                'advice', 'inputs', 'trust', 'completion', 'loss', 'loss_table', 'open_study',
                'lines', 'line_study']
  test('cli-' + name, python, args: files('test_' + name + '.py'), suite: 'cli', env: cli_env,
       depends: [maxwell2d_command, draw], timeout: 600, is_parallel: name != 'process',
       priority: name in ['inputs', 'trust', 'loss_table', 'open_study', 'lines'] ? priority['long']
                                                                                  : 0)
endforeach
