# Finds PETSc, SLEPc and the MPI that PETSc was built with, and says what this PETSc lacks.
petsc = dependency('PETSc', 'petsc', include_type: 'system', required: false)
slepc = dependency('SLEPc', 'slepc', include_type: 'system', required: false)
if not petsc.found() or not slepc.found()
  error('pkg-config finds no @0@. Install it (on Debian: libslepc-real-dev), or add '.format(
    petsc.found() ? 'SLEPc' : 'PETSc') + '$PETSC_DIR/$PETSC_ARCH/lib/pkgconfig and ' +
    '$SLEPC_DIR/$PETSC_ARCH/lib/pkgconfig to PKG_CONFIG_PATH')
endif
# Before 3.18 a factor does not read the options under our prefix.
foreach name, package : {'PETSc': petsc, 'SLEPc': slepc}
  if package.version().version_compare('< 3.18')
    error('@0@ 3.18 or later is needed, and this is @1@'.format(name, package.version()))
  endif
endforeach

petsc_has = {}
foreach macro : ['USE_COMPLEX', 'USE_64BIT_INDICES', 'USE_REAL_DOUBLE', 'HAVE_MPIUNI',
                 'HAVE_SUITESPARSE', 'HAVE_MUMPS', 'HAVE_HYPRE']
  value = cc.get_define('PETSC_' + macro, prefix: '#include <petscconf.h>', dependencies: petsc)
  petsc_has += {macro: value != ''}
endforeach

foreach refusal : [
  [petsc_has['USE_COMPLEX'], 'complex scalars', '--with-scalar-type=real'],
  [petsc_has['USE_64BIT_INDICES'], '64-bit indices', '--with-64-bit-indices=0'],
  [not petsc_has['USE_REAL_DOUBLE'], 'another precision than double', '--with-precision=double'],
  [petsc_has['HAVE_MPIUNI'], 'no MPI', '--with-mpi=1'],
]
  if refusal[0]
    error('This PETSc has @0@. Configure one with @1@ (on Debian: install '.format(
      refusal[1], refusal[2]) + 'libslepc-real-dev), and put it and its SLEPc first in PKG_CONFIG_PATH')
  endif
endforeach

foreach package, cost : {
  'SuiteSparse': 'CHOLMOD is missing, so most solves on one rank take longer',
  'MUMPS': 'each rank factors a whole copy of the matrix, and indefinite systems take longer',
  'hypre': 'the iterative solver factors source problems of edge elements, and is slower on the rest',
}
  found = petsc_has['HAVE_' + package.to_upper()]
  summary(package, found, bool_yn: true, section: 'Solvers of PETSc')
  if not found
    warning('PETSc has no @0@: @1@. To add it, configure PETSc with --download-@2@'.format(
      package, cost, package.to_lower()))
  endif
endforeach
if not petsc_has['HAVE_SUITESPARSE'] and not petsc_has['HAVE_MUMPS']
  warning('PETSc\'s own factors are several times slower, and may fail on an indefinite system')
endif

# Each of these commands prints the flags of some MPI, the likeliest first. PETSc's header refuses
# any but its own.
pkg_config = find_program('pkg-config', 'pkgconf', required: false)
petsc_compiler = (petsc.get_variable(pkgconfig: 'ccompiler', default_value: '').split() + ['mpicc'])[0]
mpi_queries = [
  [find_program(petsc_compiler, required: false), '-show'],
  [pkg_config, '--static', '--libs', petsc.name()],
  [pkg_config, '--cflags', '--libs', 'mpi-c'],
  [pkg_config, '--cflags', '--libs', 'ompi-c'],
  [pkg_config, '--cflags', '--libs', 'mpich'],
]
mpi_probe = '''#include <petscsys.h>
  int main(void) { return PetscInitializeNoArguments() || MPI_Barrier(PETSC_COMM_WORLD); }'''
mpi_dep = dependency('', required: false)
foreach query : mpi_queries
  mpi_cflags = []
  mpi_libs = []
  foreach word : query[0].found() ? run_command(query, check: false).stdout().split() : []
    if word.startswith('-I')
      mpi_cflags += '-isystem' + word.substring(2)
    elif word.startswith('-L') or (word.startswith('-l') and ('--static' not in query or word.startswith('-lmpi')))
      mpi_libs += word
    endif
  endforeach
  if cc.links(mpi_probe, args: mpi_cflags + mpi_libs, dependencies: petsc, name: 'PETSc with MPI')
    mpi_dep = declare_dependency(compile_args: mpi_cflags, link_args: mpi_libs)
    break
  endif
endforeach
if not mpi_dep.found()
  error('The MPI that PETSc was built with is missing. Put its compiler, @0@, on PATH'.format(petsc_compiler))
endif

petsc_deps = [slepc, petsc, mpi_dep]
mpiexec = find_program(petsc_compiler.contains('mpicc') ? petsc_compiler.replace('mpicc', 'mpiexec') : [],
                       'mpiexec', required: false, disabler: true)

petsc_folders = [slepc.get_variable(pkgconfig: 'libdir'), petsc.get_variable(pkgconfig: 'libdir')]
foreach word : mpi_libs
  petsc_folders += word.startswith('-L') ? word.substring(2) : []
endforeach
