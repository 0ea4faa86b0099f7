// Runs of SLEPc's Krylov-Schur method, each orthogonal to what the earlier ones have found.
#pragma once

#include "algebra/eigensolver.h"
#include "algebra/petsc_call.h"

// Begins as zeros, but for the problem and the arena's context. Calls with a status are collective.
struct krylov_search {
  const struct eigenproblem *problem;
  struct arena arena;
  int32_t found, runs, applications;
  double leading; // the largest Ritz value so far
  bool stalled;
  double complex *values;
  double *basis;  // orthonormal, of the invariant subspace found so far
  bool following; // the run starts from the problem's own vector, and ends at the frontier
  double next;    // then a bound on the first value that has not converged
  bool glancing;  // the run ends soon, whatever has converged
  double complex last_tested; // the first Ritz value that has not converged
  int32_t run_start;          // the applications before this run
  // The operator is complex, and a conjugate pair is one of its values. A run then ends when half
  // as many as it was asked for have converged: `tally` counts them, until one has not.
  bool paired, leading_run;
  int32_t tally;
  bool guarding; // the probe is for guards
  double missed; // for a probe: the least magnitude at which a copy would matter; else 0
  Mat shell, inner;
  EPS eps;
  Vec *vectors;
  int32_t vector_count;
};

// The relative residual, and the distance below which values count as equal.
double krylov_accuracy(const struct eigenproblem *problem);

// Whether a basis for so many values stays well below the operator's rank, as it must.
bool krylov_fits(const struct eigenproblem *problem, int32_t vectors);

// Makes room for `extra` more vectors.
m2d_status krylov_reserve(struct krylov_search *s, int32_t extra);

// Adds what a run converges. With `missed` above 0 it is a probe for guards.
m2d_status krylov_find_more(struct krylov_search *s, int32_t wanted, double missed);

// A short run from a new random vector. `size` receives about the magnitude of the largest value
// that has not been found, and `clear` whether it surely lies below `missed`.
m2d_status krylov_probe(struct krylov_search *s, double missed, double *size, bool *clear);

// Frees the last run's basis, and all.
void krylov_end_run(struct krylov_search *s);
void krylov_end(struct krylov_search *s);
