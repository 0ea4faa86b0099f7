cmocka_dep = dependency('cmocka', required: get_option('tests').disable_auto_if(meson.is_subproject()))
if not cmocka_dep.found()
  subdir_done()
endif

support = static_library(
  'support',
  files(
    'support/check.c', 'support/fixtures.c', 'support/gauss_fixtures.c', 'support/guides.c',
    'support/host.c', 'support/mesh_files.c', 'support/polygons.c',
  ),
  include_directories: library_include,
  dependencies: [cmocka_dep, library_deps],
)

# One cmocka program per file, in the suite of its folder. Those named *ranks run under MPI alone.
unit_tests = [
  'core/test_guest.c', 'core/test_host_mpi.c', 'core/test_host_petsc.c', 'core/test_host_ranks.c',
  'core/test_host_slepc.c', 'core/test_limits.c', 'core/test_memory.c', 'core/test_threads.c',
  'mesh/test_check.c', 'mesh/test_gmsh_files.c', 'mesh/test_gmsh_geo.c', 'mesh/test_gmsh_host.c',
  'mesh/test_gmsh_mutations.c', 'mesh/test_gmsh_names.c', 'mesh/test_gmsh_shapes.c', 'mesh/test_gmsh_polygon.c', 'mesh/test_gmsh_ranks.c',
  'mesh/test_mesh.c', 'mesh/test_refine_marked.c',
  'element/test_element.c', 'element/test_macro.c',
  'algebra/test_failure.c', 'algebra/test_iterative.c', 'algebra/test_packages.c',
  'algebra/test_simd.c', 'algebra/test_solver.c', 'algebra/test_vector.c',
  'space/test_space.c',
  'form/test_batches.c', 'form/test_terms.c',
  'norm/test_line_integral.c', 'norm/test_mark.c', 'norm/test_norm.c',
  'study/test_adapt.c', 'study/test_adapt_ranks.c', 'study/test_eigen.c',
  'method/test_gauss_eigen.c', 'method/test_gauss_ranks.c', 'method/test_gauss_source.c',
  'method/test_hodge.c', 'method/test_nodal_eigen.c', 'method/test_nodal_ranks.c',
  'method/test_nodal_source.c', 'method/test_predictor_corrector.c',
  'method/test_predictor_corrector_ranks.c', 'hp/test_random_polygons.c', 'study/test_ranks.c',
  'problem/test_medium.c', 'problem/test_regions.c', 'singular/test_singular.c',
  'study/test_source.c', 'hp/test_study.c', 'hp/test_tolerance.c',
  'study/test_line.c', 'study/test_line_ranks.c', 'study/test_loss.c', 'study/test_loss_ranks.c', 'study/test_unusual.c',
  'study/test_waveguide.c', 'study/test_waveguide_dielectric.c', 'study/test_waveguide_fields.c',
  'study/test_waveguide_ranks.c', 'study/test_waveguide_sweep.c',
  'io/test_msh.c', 'io/test_output.c', 'io/test_ranks.c',
]
# Convergence studies, too long for the sanitizers in CI. Unit tests run the same methods there.
studies = [
  'method-gauss_eigen', 'method-gauss_source', 'method-nodal_eigen', 'method-nodal_source',
  'method-hodge', 'method-predictor_corrector', 'study-source', 'hp-study', 'hp-tolerance',
  'study-waveguide_dielectric',
]
# Tests that need all cores start first, and then the long ones, so that no core waits for another.
priority = {'alone': 3, 'build': 2, 'long': 1}
parts = {
  'hp-study': files('hp/study/cavities.c', 'hp/study/guides.c', 'hp/study/sources.c',
                    'hp/study/sturm.c', 'hp/study/trial.c'),
}
ranks_of = {'study-ranks': ['2', '4'], 'core-host_ranks': ['2', '3'], 'algebra-failure': ['2'],
            'algebra-packages': ['2']}
unit_programs = []
foreach source : unit_tests
  name = source.replace('/test_', '-').replace('.c', '')
  program = executable(
    name, source, parts.get(name, []),
    include_directories: library_include,
    link_with: [support, internals],
    dependencies: [cmocka_dep, library_deps, dependency('threads')],
  )
  suite = [name in studies ? 'study' : 'unit', source.split('/')[0]]
  unit_programs += name in studies ? [] : program
  if not name.endswith('ranks')
    test(name, program, suite: suite, env: test_env, timeout: 600,
         priority: name in studies + 'core-memory' ? priority['long'] : 0)
  endif
  foreach ranks : ranks_of.get(name, name.endswith('ranks') ? ['2'] : [])
    test(name + '-' + ranks, mpiexec, args: ['-n', ranks, program], env: test_env,
         suite: ranks == '4' ? ['study', suite[1]] : suite,
         timeout: 600, is_parallel: false, priority: priority['alone'])
  endforeach
endforeach

dlopen_host = executable('core-dlopen', 'core/dlopen.c', include_directories: public_include,
                         dependencies: cc.find_library('dl', required: false))
test('core-dlopen', dlopen_host, args: libmaxwell2d, suite: ['unit', 'core'], env: test_env)
alias_target('unit-tests', unit_programs, dlopen_host, libmaxwell2d)

subdir('api')
subdir('cli')
subdir('system')

add_test_setup('apart', exe_wrapper: find_program('support/in-own-folder'), is_default: true)
