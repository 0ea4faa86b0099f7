foreach source : run_command('find', '.', '-name', '*.c', '-printf', '%P ', check: true).stdout().split()
  program = executable(source.replace('.c', ''), source, dependencies: [maxwell2d_dep, math_dep])
  test('tutorial-' + source.replace('.c', ''), program, suite: 'tutorial', env: test_env, timeout: 300)
endforeach
