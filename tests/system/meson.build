# The project as a whole: its structure, its interface, its files, and its use from outside.
python = find_program('/usr/bin/python3', 'python3', required: get_option('tests'), disabler: true)

test('layers', python, args: [files('layers.py'), internals], suite: 'system')
test('interface', python, args: [files('interface.py'), libmaxwell2d], suite: 'system', timeout: 300)
test('abi', python, args: ['-B', files('abi/test_abi.py'), libmaxwell2d], suite: 'system', timeout: 300)
test('reference', python, args: files('reference.py'), suite: 'system', timeout: 300)
test('scripts', python, args: ['-B', files('scripts.py')], suite: 'system', timeout: 300)

write_samples = executable('write-samples', 'readers/write_samples.c', dependencies: maxwell2d_dep)
test('readers', python, args: [files('readers/check_samples.py'), write_samples], suite: 'system',
     env: test_env, timeout: 300)

test('configure', python, args: ['-B', files('configure.py')], suite: 'downstream', timeout: 300)

# `subproject` and `install` build the library again.
test('subproject', python, args: ['-B', files('subproject.py')], suite: 'downstream', env: test_env,
     timeout: 1200, priority: priority['build'])
if not get_option('examples').disabled()
  test('manual', python, suite: 'system', env: test_env, timeout: 300, priority: priority['long'],
       args: ['-B', files('manual.py'), meson.project_build_root(), have_gmsh.to_string()],
       depends: [maxwell2d_command, tutorial_programs, paper_programs['duan-ma-zou-2021']])
  test('install', python, args: ['-B', files('install.py'), have_gmsh.to_string()],
       suite: 'downstream', env: test_env, timeout: 1200, priority: priority['build'])
endif

# The benchmarks stay in working order, without their peers.
bench_driver = executable('bench-driver', '../bench/driver.c', '../bench/corner.c', '../bench/leaky.c',
                          dependencies: [maxwell2d_dep, math_dep])
executable('bench-adapt', '../bench/adapt.c', dependencies: [maxwell2d_dep, math_dep])
bench_programs = [
  executable('bench-bandwidth', '../bench/bandwidth.c', dependencies: [maxwell2d_dep, petsc_deps]),
  executable('bench-empty', '../bench/empty.c', dependencies: petsc_deps),
]
if have_gmsh and not get_option('examples').disabled()
  test('bench', python, suite: 'system', env: test_env, timeout: 300, priority: priority['long'],
       args: ['-B', files('../bench/main.py'), '--driver', bench_driver, '--quick', '--peers=none',
              'digits', 'eigen-gmsh-3', 'modes', 'source-definite-1', 'scale-iterative-3-2M',
              'startup'],
       depends: [bench_programs, maxwell2d_command])
endif
