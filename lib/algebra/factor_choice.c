#include "algebra/factor_choice.h"

#include "algebra/packages.h"

#include <stdio.h>
#include <string.h>

static const char type_option[] = "-m2d_pc_type";
static const char package_option[] = "-m2d_pc_factor_mat_solver_type";

bool user_chose_solver(const struct solver_options *options) {
  return !options->inertia && (has_option(type_option) || has_option(package_option));
}

bool solver_takes_upper(const struct solver_options *options) {
  if (options->kind == MATRIX_GENERAL || options->multigrid || user_chose_solver(options))
    return false;
  return has_package(PACKAGE_MUMPS) ||
         (has_package(PACKAGE_SUITESPARSE) && !needs_pivots(options->kind));
}

// The work of factoring, under nested dissection of a plane mesh.
static double flops_per_row(const struct matrix *upper) {
  const double fitted = 0.67; // to CHOLMOD's counts
  return fitted * sqrt(upper->rows) * pow((double)upper->start[upper->rows] / upper->rows, 1.5);
}

static bool has_full_diagonal(const struct matrix *upper) {
  for (int32_t r = 0; r < upper->rows; r++)
    if (upper->value[upper->start[r]] == 0) return false;
  return true;
}

// CHOLMOD's LDL^T neither pivots nor uses the BLAS, so it is tried on indefinite matrices only
// while the factor is cheap. The pivots of nearly curl-free fields shrink with the mesh size, and
// in a large matrix MUMPS would delay very many of them, unless told to pivot rarely.
enum pivoting first_pivoting(const struct matrix *matrix, const struct solver_options *options,
                             double rows) {
  // Up to the first, always pivot fully. Each solve with MUMPS has an overhead, whatever the size.
  const double small_rows = options->many_solves ? 200 : 5e3, large_rows = 5e4;
  // Per row. Many solves repay more, but the blocks of a complex matrix suit the BLAS.
  const double cheap_flops = !options->many_solves ? 8e3 : options->paired ? 1.2e4 : 3e4;
  const bool suitesparse = has_package(PACKAGE_SUITESPARSE) && !options->inertia;
  if (!needs_pivots(options->kind)) return PIVOT_NEVER;
  if (!has_package(PACKAGE_MUMPS)) return suitesparse ? PIVOT_FULLY : PIVOT_RARELY;
  const bool cholmod = suitesparse && context_of(matrix)->size == 1 && matrix->upper;
  if (cholmod && rows > small_rows && flops_per_row(matrix) < cheap_flops &&
      has_full_diagonal(matrix))
    return PIVOT_NEVER;
  return rows > large_rows ? PIVOT_RARELY : PIVOT_FULLY;
}

// Supernodes need positive pivots. They serve the factorisation; for many solves the finished
// factor is turned into plain columns. PETSc reads the options nrelax and zrelax, which would merge
// more supernodes, with an uninitialised count, so they must stay unset.
static PetscErrorCode choose_supernodes(PC pc, const struct solver_options *options,
                                        struct defaults *defaults) {
  if (options->kind != MATRIX_DEFINITE)
    return set_default_for(defaults, pc, "mat_cholmod_factor", "simplicial");
  const char *least_flops = options->many_solves ? "200" : "130"; // per entry, for supernodes
  PetscCall(set_default_for(defaults, pc, "mat_cholmod_supernodal_switch", least_flops));
  if (!options->many_solves) return 0;
  PetscCall(set_default_for(defaults, pc, "mat_cholmod_final_asis", "0"));
  PetscCall(set_default_for(defaults, pc, "mat_cholmod_final_super", "0"));
  return set_default_for(defaults, pc, "mat_cholmod_final_resymbol", "1");
}

static PetscErrorCode tune_cholmod(PC pc, const struct factor_attempt *a,
                                   struct defaults *defaults) {
  PetscCall(set_default_for(defaults, pc, "mat_cholmod_print", "0"));
  PetscCall(choose_supernodes(pc, a->options, defaults));
  if (!a->options->ordered) return 0;
  PetscCall(PCFactorSetMatOrderingType(pc, MATORDERINGNATURAL));
  return set_default_for(defaults, pc, "mat_cholmod_nmethods", "1");
}

// MUMPS orders by approximate minimum fill, since PETSc passes it no order of ours.
static PetscErrorCode tune_mumps(PC pc, const struct factor_attempt *a, struct defaults *defaults) {
  const char *rare_threshold = "1e-6"; // only a pivot below this share of its column is delayed
  if (a->pivoting == PIVOT_RARELY) {
    PetscCall(set_default_for(defaults, pc, "mat_mumps_cntl_1", rare_threshold));
    PetscCall(set_default_for(defaults, pc, "mat_mumps_icntl_6", "0")); // no matching, no scaling:
    PetscCall(set_default_for(defaults, pc, "mat_mumps_icntl_8", "0")); // the matrix has ours
  }
  PetscCall(set_default_for(defaults, pc, "mat_mumps_icntl_14", a->slack));
  PetscCall(set_default_for(defaults, pc, "mat_mumps_icntl_13", "1")); // keeps the inertia exact
  PetscCall(set_default_for(defaults, pc, "mat_mumps_icntl_12", "1")); // orders the graph as it is
  return set_default_for(defaults, pc, "mat_mumps_icntl_7", "2");
}

// PETSc's own factors exchange no rows. In a scaled matrix they move a tiny pivot away from zero
// instead, and refinement makes up for that (static pivoting).
static PetscErrorCode tune_own(PC pc, const struct factor_attempt *a) {
  static const double tiny[] = {[PIVOT_NEVER] = 0, [PIVOT_RARELY] = 1e-13, [PIVOT_FULLY] = 1e-8};
  PetscCall(
      PCFactorSetMatOrderingType(pc, a->options->ordered ? MATORDERINGNATURAL : MATORDERINGND));
  PetscCall(PCFactorSetZeroPivot(pc, tiny[a->pivoting]));
  if (a->pivoting == PIVOT_NEVER) return 0;
  PetscCall(PCFactorSetShiftType(pc, MAT_SHIFT_INBLOCKS));
  return PCFactorSetShiftAmount(pc, -2 * tiny[a->pivoting]); // a multiplier's pivot is negative
}

struct choice {
  char type[64], package[64]; // by PETSc's names
  bool copies;                // each rank factors the whole matrix
};

static bool is(const char *name, const char *other) { return strcmp(name, other) == 0; }

static PetscErrorCode apply(PC pc, const struct choice *choice, const struct factor_attempt *a,
                            struct defaults *defaults) {
  PetscCall(PCSetType(pc, choice->type));
  PetscCall(PCFactorSetMatSolverType(pc, choice->package));
  if (is(choice->package, MATSOLVERCHOLMOD)) return tune_cholmod(pc, a, defaults);
  if (is(choice->package, MATSOLVERMUMPS)) return tune_mumps(pc, a, defaults);
  if (is(choice->package, MATSOLVERPETSC)) return tune_own(pc, a);
  if (is(choice->package, MATSOLVERUMFPACK))
    return set_default_for(defaults, pc, "mat_umfpack_prl", "0"); // prints nothing
  return 0;
}

// Whether each rank should factor a copy of its own with CHOLMOD, so that the many solves do not go
// through the distributed triangular solves of MUMPS.
static bool wants_copies(const struct factor_attempt *a, PetscInt rows) {
  enum { MAX_COPIES = 8, MIN_ROWS = 5000, MAX_ROWS = 2000000 }; // the maxima bound the memory
  return a->options->kind == MATRIX_DEFINITE && a->options->many_solves &&
         context_of(a->matrix)->size <= MAX_COPIES && rows > MIN_ROWS && rows <= MAX_ROWS;
}

// The best that this PETSc has for a type of factor, or for any if `type` is empty.
static MatSolverType best_package(const struct factor_attempt *a, const char *type, PetscInt rows) {
  const bool mumps = has_package(PACKAGE_MUMPS), suitesparse = has_package(PACKAGE_SUITESPARSE);
  if (suitesparse && a->pivoting == PIVOT_NEVER && !is(type, PCLU) &&
      (!mumps || context_of(a->matrix)->size == 1 || wants_copies(a, rows)))
    return MATSOLVERCHOLMOD;
  if (mumps) return MATSOLVERMUMPS;
  return suitesparse && !a->options->inertia && !is(type, PCCHOLESKY) ? MATSOLVERUMFPACK
                                                                      : MATSOLVERPETSC;
}

static PetscErrorCode offers(const char *package, MatType matrix, MatFactorType factor, bool *yes) {
  PetscErrorCode (*create)(Mat, MatFactorType, Mat *) = NULL;
  PetscCall(MatSolverTypeGet(package, matrix, factor, NULL, NULL, &create));
  *yes = create != NULL;
  return 0;
}

// Fills in what the user has left open.
static PetscErrorCode complete(struct choice *choice, const struct factor_attempt *a) {
  PetscInt rows = 0;
  bool cholesky = false, distributed = false;
  PetscCall(MatGetSize(a->matrix->backend->mat, &rows, NULL));
  if (!*choice->package)
    (void)snprintf(choice->package, sizeof choice->package, "%s",
                   best_package(a, choice->type, rows));
  if (a->options->kind != MATRIX_GENERAL)
    PetscCall(offers(choice->package, MATSEQAIJ, MAT_FACTOR_CHOLESKY, &cholesky));
  if (!*choice->type)
    (void)snprintf(choice->type, sizeof choice->type, "%s", cholesky ? PCCHOLESKY : PCLU);
  PetscCall(offers(choice->package, MATMPIAIJ, MAT_FACTOR_LU, &distributed));
  choice->copies = context_of(a->matrix)->size > 1 && !distributed;
  return 0;
}

static PetscErrorCode apply_to_copies(PC pc, const struct choice *choice,
                                      const struct factor_attempt *a, struct defaults *defaults) {
  KSP inner = NULL;
  PC own = NULL;
  PetscCall(PCSetType(pc, PCREDUNDANT));
  PetscCall(PCRedundantGetKSP(pc, &inner));
  PetscCall(KSPGetPC(inner, &own));
  return apply(own, choice, a, defaults);
}

static PetscErrorCode choose_factor(KSP ksp, struct choice *choice, const struct factor_attempt *a,
                                    struct defaults *defaults) {
  PC pc = NULL;
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(complete(choice, a));
  PetscCall(choice->copies ? PCSetType(pc, choice->type) : apply(pc, choice, a, defaults));
  if (!a->options->inertia) PetscCall(KSPSetFromOptions(ksp));
  return choice->copies ? apply_to_copies(pc, choice, a, defaults) : 0;
}

static PetscErrorCode choose_for_user(KSP ksp, const struct factor_attempt *a,
                                      struct defaults *defaults) {
  const double tolerance = 1e-12; // relative, of GMRES around the user's preconditioner
  struct choice choice = {0};
  PetscCall(KSPSetType(ksp, KSPGMRES));
  PetscCall(KSPSetTolerances(ksp, tolerance, 0, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscCall(PetscOptionsGetString(NULL, NULL, type_option, choice.type, sizeof choice.type, NULL));
  PetscCall(PetscOptionsGetString(NULL, NULL, package_option, choice.package, sizeof choice.package,
                                  NULL));
  const bool factors = !*choice.type || is(choice.type, PCLU) || is(choice.type, PCCHOLESKY);
  return factors ? choose_factor(ksp, &choice, a, defaults) : KSPSetFromOptions(ksp);
}

PetscErrorCode choose_solver(KSP ksp, const struct factor_attempt *a, struct defaults *defaults) {
  const struct solver_options *options = a->options;
  if (user_chose_solver(options)) return choose_for_user(ksp, a, defaults);
  PetscCall(KSPSetType(ksp, KSPPREONLY));
  if (!options->multigrid) return choose_factor(ksp, &(struct choice){0}, a, defaults);
  PetscCall(choose_multigrid(ksp, a->matrix, options->multigrid, options->one_cycle, defaults));
  return KSPSetFromOptions(ksp);
}
