# Outside the system's own folders the loader has to be told where the library is. Even /usr/local
# counts as outside, since it is searched only after ldconfig has run.
library_dir = get_option('prefix') / get_option('libdir')
in_system = get_option('prefix') in ['/', '/usr']
run_path_flags = in_system ? [] : ['-Wl,-rpath,${libdir}']

# For installed programs.
install_rpath = in_system ? '' : library_dir

pkgconfig = import('pkgconfig')

# The shared library is named by its flags, so that its dependencies stay out of the user's build.
pkgconfig.generate(
  name: 'maxwell2d',
  description: 'Maxwell\'s equations in two dimensions by finite elements',
  libraries: ['-L${libdir}', '-lmaxwell2d', run_path_flags, '-lm'],
)

petsc_packages = []
foreach package : petsc_deps
  petsc_packages += package.name()
endforeach
pkgconfig.generate(
  name: 'maxwell2d-petsc',
  description: 'libmaxwell2d with PETSc, SLEPc and MPI, for maxwell2d/petsc.h',
  requires: ['maxwell2d', petsc_packages],
)
meson.override_dependency(
  'maxwell2d-petsc', declare_dependency(dependencies: [maxwell2d_dep, petsc_deps]),
)
