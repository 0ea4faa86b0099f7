// The eigenvalues z of a complex symmetric pencil A x = z M x in a disc around one shift.
#pragma once

#include "algebra/complex_search.h"
#include "form/form_matrix.h"
#include "system/system.h"

struct complex_mode {
  double complex z, centre; // the latter is the shift that it was found with
  double residual;          // as an error of z
  struct field_list *blocks;
  // From the pencil's judge. Unless it has `judged` this very vector, only the verdict and `room`
  // hold.
  bool judged, kept;
  bool doubtful;           // it is not kept, but might be on a finer mesh
  double complex quotient; // 0, or z by a stationary quotient of the fields
  double complex norm;     // its product with itself, or 0
  double conditioning;     // how many times larger that is with conjugation
  double pull;             // about the error of z that an absorbing layer causes
  double room;             // and the distance from that layer's own modes
};

// Rounding in the matrices can swamp so small an imaginary part, but not in integrals of the
// fields, where gradients cancel before they are squared. Their quotient errs by the square of the
// residual, which is taken for this share of the residual itself.
#define FAINT_LOSS 1e-5
#define QUOTIENT_SHARE 1e-3
#define QUOTIENT_RESIDUAL 1e-7
static inline bool needs_quotient(const struct complex_mode *mode) {
  return fabs(cimag(mode->z)) < FAINT_LOSS * cabs(mode->z) &&
         mode->residual < QUOTIENT_RESIDUAL * cabs(mode->z);
}

struct complex_pencil {
  const m2d_form *mass;
  int64_t rank;  // a lower estimate of the number of eigenvalues
  double scale;  // about their spacing
  bool has_rows; // of an absorbing layer's modes, so dense that none in them converges
  void *user;
  // Makes the form of A - centre M. It may move the centre to where it can have one.
  m2d_status (*shifted)(void *user, double complex *centre, m2d_form **form);
  // Tells a mode that counts from one that does not. Collective.
  m2d_status (*judge)(void *user, struct complex_mode *mode);
  // NULL, or is offered the factor and the mass matrix of the last disc, to retain.
  void (*keep)(void *user, m2d_system *system, struct form_matrix *mass, double complex centre);
  // NULL, or adds M x for a mixture x of earlier modes, with other weights in each run.
  m2d_status (*start)(void *user, const struct layout *layout, int32_t run, struct vector *load);
};

// Released like any handle, and so are its lists. All calls are collective.
struct complex_modes {
  struct object object;
  int32_t count;
  struct complex_mode *items;
};
m2d_status complex_modes_create(m2d_context *context, struct complex_modes **modes);
m2d_status complex_modes_add(struct complex_modes *modes, const struct complex_mode *mode);

// The functions that a vector of the layout stands for.
m2d_status complex_mode_blocks(const struct layout *layout, const double complex *vector,
                               struct field_list **blocks);

struct disc {
  struct object object;
  const struct complex_pencil *pencil;
  double complex centre;
  double accuracy;
  struct complex_modes *modes; // all that have been found, the nearest first
  int32_t kept;                // of those
  bool all;                    // the pencil has no others
  double stalled_at;   // not 0 if an impatient search gave up: about z - centre of the first
  double complex next; // 0, or about z - centre of the next mode, or its conjugate
  m2d_system *system;
  struct form_matrix *mass;
  // Private.
  struct complex_search *search;
  double complex *load;
};

// Factors at a new centre. `*disc` is NULL, or an earlier one of the pencil, which is released.
// `accuracy` is relative to the distance from the centre.
m2d_status disc_open(const struct complex_pencil *pencil, double complex centre, double accuracy,
                     bool impatient, struct disc **disc);

// Finds about `more` further modes, but none that lie well beyond the radius. It finds at least
// one, unless it is `following` the pencil's start.
m2d_status disc_extend(struct disc *disc, int32_t more, double radius, bool following);

// Finds up to about `more` further modes, as far as they converge quickly.
m2d_status disc_glance(struct disc *disc, int32_t more);

// Finds all modes within the radius, but gives up once there are `most`.
m2d_status disc_fill(struct disc *disc, double radius, int32_t most, bool *filled);
