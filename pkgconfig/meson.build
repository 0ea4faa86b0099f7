# Outside the system's own folders the loader has to be told where the library is. Even /usr/local
# counts as outside, since it is searched only after ldconfig has run.
library_dir = get_option('prefix') / get_option('libdir')
in_system = get_option('prefix') in ['/', '/usr']
run_path_flags = in_system ? [] : ['-Wl,-rpath,${libdir}']

# For installed programs.
install_rpath = ':'.join((in_system ? [] : [library_dir]) + run_path)

pkgconfig = import('pkgconfig')

# The shared library is named by its flags, so that its dependencies stay out of the user's build.
pkgconfig.generate(
  name: 'maxwell2d',
  description: 'Maxwell\'s equations in two dimensions by finite elements',
  libraries: ['-L${libdir}', '-lmaxwell2d', run_path_flags, '-lm'],
)

petsc_run_path_flags = []
foreach folder : run_path
  petsc_run_path_flags += '-Wl,-rpath,' + folder
endforeach
pkgconfig.generate(
  name: 'maxwell2d-petsc',
  description: 'libmaxwell2d with PETSc, SLEPc and MPI, for maxwell2d/petsc.h',
  requires: ['maxwell2d', slepc.name(), petsc.name()],
  extra_cflags: mpi_cflags,
  libraries: [mpi_libs, petsc_run_path_flags],
)
meson.override_dependency(
  'maxwell2d-petsc', declare_dependency(dependencies: [maxwell2d_dep, petsc_deps]),
)
