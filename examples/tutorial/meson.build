tutorials = [
  '01-lshape.c', '02-materials.c', '03-source.c',
  '04-adaptivity.c', '05-compose-a-method.c', '06-waveguide.c',
]
foreach source : tutorials
  program = executable(source.replace('.c', ''), source, dependencies: [maxwell2d_dep, math_dep])
  test('tutorial-' + source.replace('.c', ''), program, suite: 'tutorial', env: test_env, timeout: 300)
endforeach
