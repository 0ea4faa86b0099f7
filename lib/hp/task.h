// What a study gives the search for a tolerance, and what it gets back on each level.
#pragma once

#include "norm/expansion.h"
#include "problem/job.h"
#include "problem/layer.h"

// The error that unseen modes are allowed until guards tell otherwise.
#define FIRST_ALLOWANCE 1e-2

// One solve of a search. Released like any handle.
struct level {
  struct object object;
  // The study's job on this level's mesh. Its request counts some modes beyond the wanted ones,
  // the guards, which show that no other mode could take the place of a wanted one.
  struct job job;
  int32_t wanted;
  double expected; // about the error that this level will have
  double frontier; // 0, or a margin within which exactly the requested modes are known to lie
  bool foreseen;   // no mode can have been hidden from the last level
  struct roughness *roughness; // per cell, or NULL
  double solver_error;         // of an iterative solver
  // The study fills in the rest.
  m2d_result *result;
  void *solution; // a handle of its own, or NULL
  // Per mode, in the level's arena: 0 if it is wanted, and for a guard the error that would make it
  // a wanted one.
  double *margins;
  bool
      premature; // there is no result, since the waves have turned out shorter than the mesh allows
  bool own_guards; // it has every mode that a wave error of FIRST_ALLOWANCE could make a wanted one
  bool lossy;      // imaginary parts need estimates of their own
  bool exhausted;  // the eigensolver has gone as far as it can
  double detuning; // of a forced problem: its relative distance from a resonance, at most 1
};

// The shares of a cell in the squared relative error of a field or, alike, in the relative error of
// an eigenvalue: shells[q] would be lost without order q.
struct profile {
  double energy; // the relative change for a relative change of the cell's materials
  double shells[M2D_MAX_ORDER + 1];
};

struct mode_profile {
  bool imaginary;          // given: it is for the imaginary part of the eigenvalue alone,
  int32_t derived;         // or for that one of the mode's derived quantities, counted from 1
  struct profile *cells;   // with room for one more
  double complex value;    // the eigenvalue,
  double unit;             // and the change of it that is an error of 1
  double floor, algebraic; // the errors that rounding and the eigensolver leave
  double layer;            // the error by the eigenvalue's dependence on the absorbing layer
  double
      square; // of a forced field its squared L2 norm; else the study's, from one part to the next
};

static inline void profile_scale(const struct mode_profile *profile, int32_t cells, double scale) {
  for (struct profile *cell = profile->cells; cell < profile->cells + cells; cell++) {
    cell->energy *= scale;
    for (int32_t q = 1; q < COUNT_OF(cell->shells); q++) cell->shells[q] *= scale;
  }
}

// The waves that any mode up to the last wanted one can have in a cell.
struct local_wave {
  struct metric phase; // the squared phase along a vector d is at most d . phase d
  double stakes;       // the error of a mode, per relative error of its squared wave number
  double decay;        // a field that enters the cell falls like exp(-decay distance)
};

// With weights r^(2a) the logarithm at a line current has the errors of r^a. A weight r^2 would
// give the L2 norm of the field, but no quasi-optimal solution.
#define CURRENT_EXPONENT 0.75

struct tolerance_task {
  m2d_status (*solve)(void *user, struct level *level); // collective
  // Fills the profile of one mode; the cells are allocated. Collective.
  m2d_status (*profile)(const void *user, const struct level *level, int32_t mode,
                        struct mode_profile *profile);
  // By the latest solve, or by a guess before the first. Local.
  m2d_status (*wave)(const void *user, const struct setting *setting, int32_t cell,
                     struct local_wave *wave);
  // Fills in the wave numbers that an open boundary must absorb, likewise. Local.
  m2d_status (*outer_waves)(const void *user, const struct setting *setting,
                            struct layer_request *request);
  void *user;
  // The vertices that line currents stand on, where the profile weighs each cell by its distance.
  int32_t current_count;
  const int32_t *currents;
  bool skins;     // cells are lined where the wave decays quickly
  bool forced;    // sources drive a field at the job's omega^2, and the tolerance is for that field
  bool interior;  // the wanted waves lie inside the spectrum, rather than at its lower end
  bool guarded;   // the study can compute guards
  bool axial;     // fields have an axial part too, so that mu makes corners singular as eps does
  bool tapers;    // the solver heeds the setting's taper, so that each cell can have its own order
  double depth;   // the smallest cell that the solver stands, over the domain's diameter
  double density; // unknowns per triangle, over the order squared: 0.5 for one scalar
};
