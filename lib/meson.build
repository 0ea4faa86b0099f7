config = configuration_data()
config.set_quoted('M2D_VERSION', meson.project_version())

subdir('core')
dense_deps = [dependency('lapacke'), dependency('openblas', 'blas')]
library_deps = [petsc_deps, math_dep, dependency('threads'), dense_deps]
library_include = [public_include, include_directories('.')]

subdir('mesh/gmsh')
subdir('method')
library_sources = gmsh_sources + method_sources + files(
  'core/blas.c', 'core/context.c', 'core/host.c', 'core/instructions.c', 'core/member.c',
  'core/object.c', 'core/parallel.c', 'core/polynomial.c', 'core/runtime.c', 'core/select.c',
  'core/status.c', 'core/sum.c', 'core/tag_map.c', 'core/team.c', 'core/text_file.c',
  'core/units.c',
  'mesh/bisect.c', 'mesh/box_tree.c', 'mesh/carve.c', 'mesh/check.c', 'mesh/check_layout.c',
  'mesh/corner.c', 'mesh/create.c', 'mesh/curve.c', 'mesh/cut.c', 'mesh/dissection.c',
  'mesh/domain.c', 'mesh/extrude.c', 'mesh/geometry.c', 'mesh/grade.c', 'mesh/group.c',
  'mesh/implied.c', 'mesh/locate.c', 'mesh/path.c', 'mesh/pierce.c', 'mesh/query.c',
  'mesh/refine.c', 'mesh/refine_marked.c', 'mesh/rim.c', 'mesh/skin.c', 'mesh/split.c',
  'mesh/subdivide.c', 'mesh/topology.c',
  'element/element.c', 'element/lagrange.c', 'element/macro.c', 'element/modal.c',
  'element/nedelec.c', 'element/pullback.c', 'element/quadrature.c', 'element/sweep.c',
  'algebra/blocks.c', 'algebra/complex_blocks.c', 'algebra/complex_projection.c',
  'algebra/complex_search.c', 'algebra/davidson.c', 'algebra/dense.c', 'algebra/dense_complex.c',
  'algebra/eigen_dense.c', 'algebra/eigensolver.c', 'algebra/entries.c', 'algebra/equilibrate.c',
  'algebra/export.c', 'algebra/factor.c', 'algebra/factor_choice.c', 'algebra/failure.c',
  'algebra/krylov.c', 'algebra/ledger.c', 'algebra/matrix.c', 'algebra/multigrid.c',
  'algebra/packages.c', 'algebra/pattern.c', 'algebra/petsc_call.c', 'algebra/phases.c',
  'algebra/preconditioned.c', 'algebra/projection.c', 'algebra/solver.c', 'algebra/square.c',
  'algebra/vector.c',
  'algebra/simd/avx2.c', 'algebra/simd/avx512.c', 'algebra/simd/plain.c', 'algebra/simd/sse2.c',
  'field/carry.c', 'field/data.c', 'field/evaluate.c', 'field/expression.c', 'field/field.c',
  'field/gauss_law.c', 'field/jump.c', 'field/kink.c', 'field/misfit.c', 'field/piecewise.c',
  'field/rebase.c',
  'space/cell_dofs.c', 'space/constraint.c', 'space/constraint_nodal.c', 'space/function.c',
  'space/gauge.c', 'space/interpolate.c', 'space/layout.c', 'space/numbering.c', 'space/space.c',
  'form/assemble.c', 'form/assemble_matrix.c', 'form/batch_kernel.c', 'form/export.c',
  'form/form.c', 'form/form_matrix.c', 'form/gauss_terms.c', 'form/integrate.c',
  'form/interior_penalty.c', 'form/kernel.c', 'form/lane_data.c', 'form/lanes.c', 'form/loop.c',
  'form/material_term.c', 'form/patch.c', 'form/reference.c', 'form/tensor.c',
  'system/auxiliary.c', 'system/complex_skeleton.c', 'system/cover.c', 'system/curl_spectrum.c',
  'system/curls.c', 'system/detuning.c', 'system/disc.c', 'system/hunt.c', 'system/hybrid.c',
  'system/hybrid_cells.c', 'system/local_system.c', 'system/missed_curls.c', 'system/pencil.c',
  'system/quest.c', 'system/scalar_spectrum.c', 'system/skeleton.c', 'system/spectrum.c',
  'system/start.c', 'system/system.c', 'system/track.c', 'system/walk.c',
  'norm/expansion.c', 'norm/gauss_seminorm.c', 'norm/line_integral.c', 'norm/mark.c', 'norm/norm.c',
  'norm/recovery.c', 'norm/residual.c',
  'problem/conduction.c', 'problem/conductors.c', 'problem/dispersion.c', 'problem/index_file.c',
  'problem/index_table.c', 'problem/layer.c', 'problem/loss_share.c', 'problem/materials.c',
  'problem/medium.c', 'problem/polarisation.c', 'problem/problem.c', 'problem/resolve.c',
  'problem/result.c', 'problem/setting.c', 'problem/sources.c', 'problem/stretch.c',
  'problem/survey.c', 'problem/tuned.c', 'problem/walls.c',
  'maxwell/absorption.c', 'maxwell/conductors.c', 'maxwell/curl_free.c', 'maxwell/gauss_share.c',
  'maxwell/mixed_source.c', 'maxwell/moments.c', 'maxwell/multipliers.c', 'maxwell/resonance.c',
  'maxwell/statics.c', 'maxwell/wall_checks.c',
  'singular/corners.c', 'singular/extract.c', 'singular/metal_exponent.c',
  'singular/plain_medium.c', 'singular/polar.c', 'singular/regularity.c', 'singular/sector_rule.c',
  'singular/singular_field.c', 'singular/singularities.c',
  'hp/data.c', 'hp/estimate.c', 'hp/facets.c', 'hp/guards.c', 'hp/hp_mesh.c', 'hp/level.c',
  'hp/plan.c', 'hp/resolve.c', 'hp/rings.c', 'hp/shapes.c', 'hp/tolerance.c',
  'study/accuracy.c', 'study/adapt.c', 'study/course.c', 'study/estimate.c', 'study/profile.c',
  'study/solve.c',
  'study/line/currents.c', 'study/line/mixing.c', 'study/line/network.c', 'study/line/query.c',
  'study/line/report.c', 'study/line/statement.c', 'study/line/terminals.c', 'study/line/voltage.c',
  'study/wave/driven.c', 'study/wave/far_field.c', 'study/wave/incident.c',
  'study/wave/resonances.c', 'study/wave/retune.c', 'study/wave/scalar.c',
  'study/waveguide/accuracy.c', 'study/waveguide/complex.c', 'study/waveguide/describe.c',
  'study/waveguide/fixed.c', 'study/waveguide/follow.c', 'study/waveguide/guide.c',
  'study/waveguide/history.c', 'study/waveguide/materials.c', 'study/waveguide/modes.c',
  'study/waveguide/profile.c', 'study/waveguide/query.c', 'study/waveguide/reduced.c',
  'study/waveguide/reduced_complex.c', 'study/waveguide/search.c', 'study/waveguide/select.c',
  'study/waveguide/separate.c', 'study/waveguide/slabs.c', 'study/waveguide/sweep.c',
  'study/waveguide/window.c',
  'io/lattice.c', 'io/msh.c', 'io/msh_entities.c', 'io/msh_fields.c', 'io/msh_file.c', 'io/name.c',
  'io/output.c', 'io/scene.c', 'io/touchstone.c', 'io/vtu.c',
)

configure_file(output: 'config.h', configuration: config)

# A project in meson's default build type would get this library without optimisation.
unoptimised = get_option('optimization') in ['0', 'g'] and get_option('buildtype') != 'plain'
optimise = unoptimised and meson.is_subproject() and get_option('always_optimize')
if optimise
  message('Building with -O3; -Dmaxwell2d:always_optimize=false follows the main project')
endif

# The loader finds the libraries in the system's own folders. Any other needs a run path.
needed_folders = petsc_folders
foreach package : dense_deps
  needed_folders += package.get_variable(pkgconfig: 'libdir', default_value: '/usr/lib')
endforeach
run_path = []
foreach folder : needed_folders
  in_system = folder.startswith('/usr/lib') or folder.startswith('/lib')
  run_path += in_system or folder in run_path ? [] : folder
endforeach

# The tests link this archive to reach the internal functions.
internals = static_library(
  'maxwell2d-internals', library_sources,
  include_directories: library_include,
  dependencies: library_deps,
  gnu_symbol_visibility: 'hidden',
  override_options: optimise ? ['optimization=3'] : [],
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
  install_rpath: ':'.join(run_path),
)

maxwell2d_dep = declare_dependency(
  link_with: libmaxwell2d,
  include_directories: public_include,
  dependencies: math_dep,
)
meson.override_dependency('maxwell2d', maxwell2d_dep)
