#include "algebra/multigrid.h"

#include "algebra/packages.h"
#include "algebra/petsc_call.h"

#if PetscDefined(HAVE_HYPRE)
// Short interpolation keeps the coarse levels sparse. One sweep down and one back up keep the cycle
// symmetric, and their l1 form converges on any number of ranks.
static PetscErrorCode choose_boomeramg(PC pc, struct defaults *defaults) {
  PetscCall(PCHYPRESetType(pc, "boomeramg"));
  PetscCall(set_default_for(defaults, pc, "pc_hypre_boomeramg_relax_type_down", "l1-Gauss-Seidel"));
  PetscCall(set_default_for(defaults, pc, "pc_hypre_boomeramg_relax_type_up",
                            "backward-l1-Gauss-Seidel"));
  PetscCall(set_default_for(defaults, pc, "pc_hypre_boomeramg_no_CF", "true"));
  PetscCall(set_default_for(defaults, pc, "pc_hypre_boomeramg_coarsen_type", "HMIS"));
  PetscCall(set_default_for(defaults, pc, "pc_hypre_boomeramg_interp_type", "ext+i"));
  return set_default_for(defaults, pc, "pc_hypre_boomeramg_P_max", "4");
}

static PetscErrorCode choose_ams(PC pc, const struct multigrid *hints, struct defaults *defaults) {
  Vec chords[2] = {NULL, NULL};
  PetscCall(PCHYPRESetType(pc, "ams"));
  PetscCall(PCHYPRESetDiscreteGradient(pc, hints->gradient->backend->mat));
  for (int32_t d = 0; d < 2; d++) {
    PetscCall(vec_create_shell(context_of(hints), hints->lowest_count, &chords[d]));
    PetscCall(VecPlaceArray(chords[d], hints->chords[d]));
  }
  PetscCall(PCHYPRESetEdgeConstantVectors(pc, chords[0], chords[1], NULL));
  for (int32_t d = 0; d < 2; d++) PetscCall(VecDestroy(&chords[d]));
  PetscCall(set_default_for(defaults, pc, "pc_hypre_ams_print_level", "0"));
  // HMIS coarsening, no aggressive levels, l1 Gauss-Seidel, ext+i interpolation from 4 points.
  const char *amg = "10,0,8,6,4";
  PetscCall(set_default_for(defaults, pc, "pc_hypre_ams_amg_alpha_options", amg));
  PetscCall(set_default_for(defaults, pc, "pc_hypre_ams_amg_beta_options", amg));
  return set_default_for(defaults, pc, "pc_hypre_ams_cycle_type", "13");
}

static PetscErrorCode choose_hypre(PC pc, const struct multigrid *hints,
                                   struct defaults *defaults) {
  PetscCall(PCSetType(pc, PCHYPRE));
  return hints->gradient ? choose_ams(pc, hints, defaults) : choose_boomeramg(pc, defaults);
}
#endif

// PETSc's own smoothed aggregation serves for scalars only.
static PetscErrorCode choose_levels(PC pc, const struct multigrid *hints,
                                    struct defaults *defaults) {
  (void)hints, (void)defaults;
  if (!has_package(PACKAGE_HYPRE)) PetscCall(PCSetType(pc, PCGAMG));
#if PetscDefined(HAVE_HYPRE)
  if (has_package(PACKAGE_HYPRE)) PetscCall(choose_hypre(pc, hints, defaults));
#endif
  return PCSetFromOptions(pc);
}

// In a hierarchical basis the higher functions are local, and nearly orthogonal to the lowest.
static PetscErrorCode split_orders(PC pc, const struct matrix *matrix,
                                   const struct multigrid *hints, struct defaults *defaults) {
  IS lowest = NULL, higher = NULL;
  KSP *parts = NULL;
  PC inner[2] = {NULL, NULL};
  PetscCall(PCSetType(pc, PCFIELDSPLIT));
  PetscCall(PCFieldSplitSetType(pc, PC_COMPOSITE_ADDITIVE));
  PetscCall(ISCreateGeneral(comm_of(context_of(hints)), hints->lowest_count, hints->lowest,
                            PETSC_COPY_VALUES, &lowest));
  PetscCall(ISComplement(lowest, matrix->first_row, matrix->first_row + matrix->rows, &higher));
  PetscCall(PCFieldSplitSetIS(pc, "lowest", lowest));
  PetscCall(PCFieldSplitSetIS(pc, "higher", higher));
  PetscCall(ISDestroy(&lowest));
  PetscCall(ISDestroy(&higher));
  PetscCall(PCSetUp(pc));
  PetscCall(PCFieldSplitGetSubKSP(pc, NULL, &parts));
  for (int32_t k = 0; k < 2; k++) PetscCall(KSPGetPC(parts[k], &inner[k]));
  PetscCall(PetscFree(parts));
  PetscCall(choose_levels(inner[0], hints, defaults));
  return PCSetType(inner[1], PCSOR);
}

// Multigrid on the vertex functions, between two symmetric sweeps of Gauss-Seidel.
static PetscErrorCode descend_to_vertices(PC pc, const struct multigrid *hints,
                                          struct defaults *defaults) {
  KSP coarse = NULL, smoother = NULL;
  PC inner = NULL;
  PetscInt vertices = 0;
  PetscCall(MatGetSize(hints->prolongation->backend->mat, NULL, &vertices));
  if (vertices == 0) return PCSetType(pc, PCSOR);
  PetscCall(PCSetType(pc, PCMG));
  PetscCall(PCMGSetLevels(pc, 2, NULL));
  PetscCall(PCMGSetGalerkin(pc, PC_MG_GALERKIN_BOTH));
  PetscCall(PCMGSetInterpolation(pc, 1, hints->prolongation->backend->mat));
  PetscCall(PCMGGetSmoother(pc, 1, &smoother));
  PetscCall(KSPSetType(smoother, KSPRICHARDSON));
  PetscCall(KSPSetTolerances(smoother, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, 1));
  PetscCall(KSPGetPC(smoother, &inner));
  PetscCall(PCSetType(inner, PCSOR));
  PetscCall(PCMGGetCoarseSolve(pc, &coarse));
  PetscCall(KSPGetPC(coarse, &inner));
  return choose_levels(inner, hints, defaults);
}

static PetscErrorCode choose_gradients(KSP ksp, const struct matrix *matrix) {
  const double tolerance = 1e-10; // bounds the error relative to the first, in the norm below
  enum { MAX_ITERATIONS = 1000 }; // ends an iteration that stalls
  PetscCall(KSPSetType(ksp, KSPCG));
  PetscCall(KSPSetNormType(ksp, KSP_NORM_NATURAL)); // near the energy norm of the error
  const double wanted = context_of(matrix)->iteration_tolerance, least = 1e-14; // rounding allows
  return KSPSetTolerances(ksp, wanted > 0 ? fmin(fmax(wanted, least), tolerance) : tolerance, 0,
                          PETSC_DEFAULT, MAX_ITERATIONS);
}

PetscErrorCode choose_multigrid(KSP ksp, const struct matrix *matrix, const struct multigrid *hints,
                                bool one_cycle, struct defaults *defaults) {
  PC pc = NULL;
  PetscCall(one_cycle ? KSPSetType(ksp, KSPPREONLY) : choose_gradients(ksp, matrix));
  PetscCall(KSPGetPC(ksp, &pc));
  if (hints->prolongation) return descend_to_vertices(pc, hints, defaults);
  return hints->has_higher ? split_orders(pc, matrix, hints, defaults)
                           : choose_levels(pc, hints, defaults);
}
