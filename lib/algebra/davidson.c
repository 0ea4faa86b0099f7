// SLEPc's test of convergence has only |r| / |x| for a vector x and its residual r, which depends
// on the mesh and the units. With the preconditioner P, r . P r is about the energy of the error.
// The ratio of the two is read off the residuals that P is given.
#include "algebra/davidson.h"

#include "algebra/petsc_call.h"
#include "core/parallel.h"

#include <cblas.h>

// The ratio follows a residual at once if it rises, and otherwise falls by at most this factor.
static const double memory = 0.8;
// A narrow basis takes few more steps than a wide one, and far less memory.
enum { SPARE_VECTORS = 7 };

struct solver_state {
  struct davidson *search;
  const struct definite_pencil *pencil;
  Mat a, b;
  EPS eps;
  Vec *vectors;
  int32_t count;
  double ratio; // of sqrt(r . P r) to |r|; 0 before the first step
  double *kept; // a vector of length 1, and what P made of it
};

static void destroy(struct solver_state *s) {
  petsc_begin(); // a run that failed may not come apart cleanly
  EPSDestroy(&s->eps);
  MatDestroy(&s->a);
  MatDestroy(&s->b);
  for (int32_t k = 0; s->vectors && k < s->count; k++) VecDestroy(&s->vectors[k]);
  PetscPopErrorHandler();
}

// Each step also has b x preconditioned, at length 1, to keep the correction orthogonal to x. For
// that, the answer of an earlier step serves while x has hardly turned.
static m2d_status precondition_unit(struct solver_state *s, const double *z, double cosine,
                                    double *y) {
  const struct definite_pencil *p = s->pencil;
  const double least_cosine = 0.9;
  double *image = s->kept + p->size;
  if (fabs(cosine) < least_cosine) {
    cblas_dcopy(p->size, z, 1, s->kept, 1);
    TRY(p->precondition(p->user, z, image));
  }
  cblas_dcopy(p->size, image, 1, y, 1);
  return M2D_OK;
}

static m2d_status precondition(void *user, const double *r, double *y) {
  struct solver_state *s = user;
  const struct definite_pencil *p = s->pencil;
  const double rounding = 1e-10;
  TRY(progress(p->context, "finding eigenvalues", -1));
  double products[2] = {cblas_ddot(p->size, r, 1, r, 1), cblas_ddot(p->size, r, 1, s->kept, 1)};
  TRY(parallel_sum(p->context, 2, products));
  if (fabs(products[0] - 1) < rounding) return precondition_unit(s, r, products[1], y);
  TRY(p->precondition(p->user, r, y));
  double energy = cblas_ddot(p->size, r, 1, y, 1);
  TRY(parallel_sum(p->context, 1, &energy));
  if (products[0] > 0) s->ratio = fmax(sqrt(fabs(energy) / products[0]), memory * s->ratio);
  s->search->steps++;
  return M2D_OK;
}

static PetscErrorCode multiply(Mat shell, Vec x, Vec y) {
  struct solver_state *s = NULL;
  PetscCall(MatShellGetContext(shell, (void *)&s));
  const struct definite_pencil *p = s->pencil;
  return vec_apply(p->context, shell == s->a ? p->a : p->b, p->user, x, y);
}

static PetscErrorCode apply_pc(PC pc, Vec x, Vec y) {
  struct solver_state *s = NULL;
  PetscCall(PCShellGetContext(pc, (void *)&s));
  return vec_apply(s->pencil->context, precondition, s, x, y);
}

// No vector passes before the first step: SLEPc fails if its whole start has converged.
static PetscErrorCode energy_test(EPS eps, PetscScalar value, PetscScalar imaginary,
                                  PetscReal residual, PetscReal *error, void *user) {
  (void)eps, (void)imaginary;
  const struct solver_state *s = user;
  *error = s->ratio > 0 && value > 0 ? s->ratio * residual * s->search->length / sqrt(value) : 1;
  return 0;
}

static PetscErrorCode stop(EPS eps, PetscInt its, PetscInt max_it, PetscInt converged,
                           PetscInt wanted, EPSConvergedReason *reason, void *user) {
  const struct solver_state *s = user;
  PetscCall(EPSStoppingBasic(eps, its, max_it, converged, wanted, reason, NULL));
  if (s->search->steps > s->search->most_steps || s->pencil->context->shared_failure != M2D_OK)
    *reason = EPS_CONVERGED_USER;
  return 0;
}

static PetscErrorCode set_operators(struct solver_state *s) {
  const struct definite_pencil *p = s->pencil;
  ST st = NULL;
  KSP ksp = NULL;
  PC pc = NULL;
  PetscCall(mat_create_shell(p->context, p->size, s, multiply, &s->a));
  PetscCall(mat_create_shell(p->context, p->size, s, multiply, &s->b));
  PetscCall(EPSSetOperators(s->eps, s->a, s->b));
  PetscCall(EPSSetProblemType(s->eps, EPS_GHEP));
  PetscCall(EPSGetST(s->eps, &st));
  PetscCall(STSetType(st, STPRECOND));
  PetscCall(STSetPreconditionerMat(st, s->a));
  PetscCall(STGetKSP(st, &ksp));
  PetscCall(KSPSetType(ksp, KSPPREONLY));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetContext(pc, s));
  return PCShellSetApply(pc, apply_pc);
}

static PetscErrorCode create_solver(struct solver_state *s, const struct davidson_run *r) {
  PetscCall(EPSCreate(comm_of(s->pencil->context), &s->eps));
  PetscCall(EPSSetOptionsPrefix(s->eps, "m2d_"));
  PetscCall(EPSSetType(s->eps, EPSGD));
  PetscCall(set_operators(s));
  PetscCall(EPSSetWhichEigenpairs(s->eps, EPS_SMALLEST_REAL));
  PetscCall(EPSSetDimensions(s->eps, r->wanted, r->starts + SPARE_VECTORS, PETSC_DEFAULT));
  PetscCall(EPSGDSetInitialSize(s->eps, r->starts));
  PetscCall(EPSGDSetRestart(s->eps, r->starts + 1, 1));
  PetscCall(EPSSetTolerances(s->eps, r->error, 2 * s->search->most_steps));
  PetscCall(EPSSetConvergenceTestFunction(s->eps, energy_test, s, NULL));
  PetscCall(EPSSetStoppingTestFunction(s->eps, stop, s, NULL));
  PetscCall(EPSSetPurify(s->eps, PETSC_FALSE));
  return EPSSetFromOptions(s->eps);
}

static PetscErrorCode solve(struct solver_state *s, struct davidson_run *r) {
  const struct definite_pencil *p = s->pencil;
  PetscInt converged = 0;
  for (int64_t k = 0; k < s->count; k++) {
    PetscCall(vec_create_shell(p->context, p->size, &s->vectors[k]));
    PetscCall(VecPlaceArray(s->vectors[k], s->search->vectors + k * p->size));
  }
  PetscCall(create_solver(s, r));
  PetscCall(EPSSetDeflationSpace(s->eps, r->known, s->vectors));
  PetscCall(EPSSetInitialSpace(s->eps, r->starts, s->vectors + r->known));
  PetscCall(EPSSolve(s->eps));
  PetscCall(EPSGetConverged(s->eps, &converged));
  r->converged = converged >= r->wanted;
  for (int32_t k = 0; r->converged && k < r->wanted; k++)
    PetscCall(EPSGetEigenvector(s->eps, k, s->vectors[r->known + k], NULL));
  return 0;
}

m2d_status davidson_solve(struct davidson *search, struct davidson_run *run) {
  const struct definite_pencil *p = search->pencil;
  SCRATCH(scratch, p->context);
  struct solver_state s __attribute__((cleanup(destroy))) = {
      .search = search, .pencil = p, .count = run->known + run->starts};
  NEW(&scratch, s.vectors, s.count);
  NEW(&scratch, s.kept, 2 * (int64_t)p->size);
  return PETSC(p->context, solve(&s, run));
}
