config = configuration_data()
config.set_quoted('M2D_VERSION', meson.project_version())

library_deps = [petsc_deps, math_dep, dependency('lapacke'), dependency('openblas', 'blas')]
library_include = [public_include, include_directories('.')]

subdir('mesh/gmsh')
library_sources = gmsh_sources + files(
  'core/blas_threads.c', 'core/context.c', 'core/host.c', 'core/object.c', 'core/parallel.c',
  'core/polynomial.c', 'core/runtime.c', 'core/select.c', 'core/status.c', 'core/tag_map.c',
  'core/units.c', 'mesh/carve.c', 'mesh/implied.c',
  'mesh/bisect.c', 'mesh/box_tree.c', 'mesh/check.c', 'mesh/check_layout.c', 'mesh/corner.c',
  'mesh/create.c', 'mesh/cut.c', 'mesh/dissection.c', 'mesh/domain.c', 'mesh/geometry.c',
  'mesh/grade.c', 'mesh/group.c', 'mesh/locate.c', 'mesh/query.c', 'mesh/refine.c',
  'mesh/refine_marked.c', 'mesh/split.c', 'mesh/subdivide.c', 'mesh/topology.c',
  'element/element.c', 'element/lagrange.c', 'element/macro.c', 'element/nedelec.c',
  'element/pullback.c', 'element/quadrature.c', 'element/sweep.c',
  'algebra/blocks.c', 'algebra/dense.c', 'algebra/dense_complex.c', 'algebra/eigen_dense.c',
  'algebra/eigensolver.c', 'algebra/equilibrate.c', 'algebra/export.c', 'algebra/factor.c',
  'algebra/matrix.c', 'algebra/multigrid.c', 'algebra/pattern.c', 'algebra/petsc_call.c',
  'algebra/solver.c',
  'space/constraint.c', 'space/constraint_nodal.c', 'space/data.c', 'space/evaluate.c',
  'space/expression.c', 'space/field.c', 'space/function.c', 'space/gauge.c', 'space/gauss_law.c',
  'space/interpolate.c', 'space/jump.c', 'space/layout.c', 'space/piecewise.c', 'space/space.c',
  'form/assemble.c', 'form/auxiliary.c', 'form/curl_spectrum.c', 'form/detuning.c', 'form/export.c',
  'form/form.c', 'form/gauss_terms.c', 'form/integrate.c', 'form/interior_penalty.c',
  'form/kernel.c', 'form/material_term.c', 'form/missed_curls.c', 'form/patch.c', 'form/pencil.c',
  'form/skeleton.c', 'form/spectrum.c', 'form/system.c', 'form/tensor.c',
  'norm/gauss_seminorm.c', 'norm/mark.c', 'norm/norm.c', 'norm/recovery.c', 'norm/residual.c',
  'method/curl_free.c', 'method/gauss_share.c', 'method/method.c', 'method/mixed_source.c',
  'method/multipliers.c', 'method/nedelec.c', 'method/polarisation.c', 'method/problem.c',
  'method/regularity.c', 'method/resonance.c', 'method/result.c', 'method/setting.c',
  'method/solve.c', 'method/statics.c', 'method/survey.c',
  'method/adapt/estimate.c', 'method/adapt/hodge_estimators.c', 'method/adapt/loop.c',
  'method/gauss/checks.c', 'method/gauss/gauss.c', 'method/gauss/source.c',
  'method/gauss/verdict.c', 'method/gauss/weights.c',
  'method/hodge/hodge.c', 'method/hodge/irrotational.c', 'method/hodge/solenoidal.c',
  'method/nodal/forms.c', 'method/nodal/lagrange.c', 'method/nodal/mixed_h1.c',
  'method/nodal/solve.c',
  'method/predictor_corrector/charge.c', 'method/predictor_corrector/coefficients.c',
  'method/predictor_corrector/predictor_corrector.c', 'method/predictor_corrector/scope.c',
  'method/singular/corners.c', 'method/singular/extract.c', 'method/singular/medium.c',
  'method/singular/polar.c', 'method/singular/sector_rule.c', 'method/singular/singular_field.c',
  'method/singular/singularities.c',
  'method/tolerance/cavity.c', 'method/tolerance/facets.c', 'method/tolerance/hp_mesh.c',
  'method/tolerance/level.c',
  'method/tolerance/straddle.c', 'method/tolerance/tail.c', 'method/tolerance/tolerance.c',
  'method/waveguide/accuracy.c', 'method/waveguide/decay.c', 'method/waveguide/describe.c',
  'method/waveguide/follow.c', 'method/waveguide/guide.c', 'method/waveguide/modes.c',
  'method/waveguide/query.c', 'method/waveguide/search.c', 'method/waveguide/separate.c',
  'method/waveguide/sweep.c',
  'io/lattice.c', 'io/msh.c', 'io/msh_entities.c', 'io/msh_fields.c', 'io/msh_file.c', 'io/name.c',
  'io/output.c', 'io/scene.c', 'io/vtu.c',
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
  link_args: ['-Wl,--version-script=' + version_script, '-Wl,--no-undefined-version',
              '-Wl,-z,nodelete'],
  link_depends: version_script,
  version: meson.project_version(),
  soversion: '1',
  install: true,
)

maxwell2d_dep = declare_dependency(
  link_with: libmaxwell2d,
  include_directories: public_include,
  dependencies: math_dep,
)
meson.override_dependency('maxwell2d', maxwell2d_dep)
