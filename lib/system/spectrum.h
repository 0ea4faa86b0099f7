// Eigenvalues of forms: the lowest or the nearest, with the shift chosen here. All collective.
#pragma once

#include "algebra/eigensolver.h"
#include "form/form.h"
#include "space/layout.h"

// In ascending order of the real parts.
struct m2d_spectrum {
  struct object object;
  int32_t count, block_count;
  double complex *values;
  struct field_list *fields; // [index * block_count + block]
  double stalled_at; // of an empty one whose solver gave up: about the nearest eigenvalue; else 0
};

struct spectrum_request {
  int32_t count;
  double target; // at most 0 for the lowest
  // Positive if no eigenvalue is negative: then about the size of the lowest, within a few powers
  // of ten. With 0 the target itself is the shift.
  double scale;
  double below;             // if positive, it lies below the lowest eigenvalue but the known zeros
  struct eigen_hints hints; // the frontier is a value above the lowest `count` and below all others
  // NULL, or those modes on another mesh or at another order, as discrete functions of one space.
  const struct field_list *models;
};

// Fails unless a user may ask for so many modes. Local.
m2d_status check_mode_count(m2d_context *context, int32_t count);

// a(u,v) = lambda b(u,v), by shift and invert.
struct pencil {
  const m2d_form *a, *b;
  int32_t null_count; // eigenvalues that are known to be zero, and are left out
  bool (*is_null)(
      m2d_field *mode);            // NULL, or tells their vectors, however rounding moves the value
  struct eigen_hints hints;        // taken from the request,
  const struct field_list *models; // as are these
};

// The load b(u, .) of a mixture u of the models, for a form b of one term. Local.
m2d_status pencil_start_load(const struct pencil *pencil, const struct layout *layout, int32_t run,
                             double *load);

// Finds the `count` eigenvalues nearest `shift`, or all if there are fewer.
typedef m2d_status (*shifted_solver)(const struct pencil *pencil, int32_t count, double shift,
                                     m2d_spectrum **spectrum);

m2d_status spectrum_search(struct pencil pencil, shifted_solver solve,
                           struct spectrum_request request, m2d_spectrum **spectrum);

// For a shifted solver: an empty spectrum, and the way to add a pair from this rank's unknowns.
m2d_status spectrum_allocate(const struct layout *layout, int32_t capacity,
                             m2d_spectrum **spectrum);
m2d_status spectrum_add(m2d_spectrum *spectrum, const struct layout *layout, double complex value,
                        const double *real, const double *imaginary);

// The same from one function per block. It keeps references, and may change their sign.
void spectrum_add_fields(m2d_spectrum *spectrum, double complex value, m2d_field *const *fields);

// Whether the lowest modes are sought with the iterative solver, and at a fixed order: on the
// graded meshes of a tolerance, one cycle of multigrid is too weak.
bool pencil_takes_preconditioner(const struct pencil *pencil, double shift);

// Whether a value found near `shift` is one of `*remaining` known zeros, which it then counts off.
// Values must come nearest first.
bool spectrum_skips_zero(double complex value, double shift, int32_t *remaining);

m2d_status pencil_spectrum(struct pencil pencil, struct spectrum_request request,
                           m2d_spectrum **spectrum);

// The non-zero eigenvalues of a weighted (curl u, curl v) against a mass form, on one space of edge
// elements whose walls all lie on the boundary.
m2d_status curl_spectrum(const m2d_form *stiffness, const m2d_form *mass,
                         struct spectrum_request request, m2d_spectrum **spectrum);
