// A factored form, solved for vectors. All calls are collective.
#pragma once

#include "system/complex_skeleton.h"

struct m2d_system {
  struct object object;
  m2d_form *form;
  struct layout *layout;
  struct skeleton *skeleton;
  struct block_diagonal inverses;    // D^-1 of this rank's cells, if the system is real
  struct complex_interior *interior; // else, if it is condensed
  double *work;
  bool condense; // as asked for
};

// `many_solves` favours solving over factoring. With `coupled` the layout takes terms on interior
// edges even if the form has none. Without `condense` the matrix keeps all unknowns.
struct system_options {
  bool is_complex; // is known beforehand, which saves an attempt in real numbers
  bool many_solves, coupled, condense;
  bool quasi_definite, inertia, one_cycle; // as for a solver,
  double accuracy;                         // and so is this
  // NULL, or a system on the same spaces that is no longer needed. Its numbering and symbolic
  // factorisation are taken over where they fit; afterwards it can only be released.
  m2d_system *previous;
};
m2d_status system_create(const m2d_form *form, struct system_options options, m2d_system **system);

// For a real system; b and x are distinct.
m2d_status system_solve_real(m2d_system *system, const double *b, double *x);

// For any system; b is lost.
m2d_status system_solve_complex(m2d_system *system, double complex *b, double complex *x);

// The same for `count` loads, one after the other, which is faster.
m2d_status system_solve_complex_block(m2d_system *system, int32_t count, double complex *b,
                                      double complex *x);

// Replaces a load by the solution.
m2d_status system_solve_vector(m2d_system *system, struct vector *vector);

// A load on one degree of freedom of block 0.
struct point_load {
  int32_t dof;
  double complex value;
};

// m2d_system_solve() with such loads too.
m2d_status system_solve_with_points(m2d_system *system, m2d_form *load, m2d_field *const *walls,
                                    int32_t count, const struct point_load *points,
                                    m2d_field **solution);

// For the system of a - omega^2 mass: estimates the distance from omega^2 to the nearest
// eigenvalue. The estimate is sharp if that one is much nearer than all others.
m2d_status system_detuning(m2d_system *system, const m2d_form *mass, double *distance);
