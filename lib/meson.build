config = configuration_data()
config.set_quoted('M2D_VERSION', meson.project_version())

library_deps = [petsc_deps, math_dep, dependency('lapacke'), dependency('openblas', 'blas')]
library_include = [public_include, include_directories('.')]

subdir('mesh/gmsh')
library_sources = gmsh_sources + files(
  run_command('find', '.', '-name', '*.c', '-not', '-path', './mesh/gmsh/*', check: true).stdout().split(),
)

configure_file(output: 'config.h', configuration: config)

# The tests link this archive to reach the internal functions.
internals = static_library(
  'maxwell2d-internals', library_sources,
  include_directories: library_include,
  dependencies: library_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

# The library stays loaded after dlclose, because MPI and PETSc call back into it at exit.
version_script = meson.current_source_dir() / 'maxwell2d.map'
libmaxwell2d = shared_library(
  'maxwell2d',
  link_whole: internals,
  dependencies: library_deps,
  link_args: ['-Wl,--version-script=' + version_script, '-Wl,-z,nodelete'],
  link_depends: version_script,
  version: '1.0.0',
  soversion: '1',
  install: true,
)

maxwell2d_dep = declare_dependency(
  link_with: libmaxwell2d,
  include_directories: public_include,
  dependencies: math_dep,
)
meson.override_dependency('maxwell2d', maxwell2d_dep)
