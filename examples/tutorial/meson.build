tutorials = [
  '01-lshape.c', '05-adaptivity.c', '06-compose-a-method.c', '07-waveguide.c',
]
foreach source : tutorials
  program = executable(source.replace('.c', ''), source, dependencies: [maxwell2d_dep, math_dep])
  test('tutorial-' + source.replace('.c', ''), program, suite: 'tutorial', env: test_env, timeout: 300)
endforeach
