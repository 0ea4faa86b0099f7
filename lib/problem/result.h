// A result, as methods fill it.
#pragma once

#include "system/spectrum.h"
#include <maxwell2d/result.h>

// The question that is asked of a problem.
enum study {
  STUDY_CAVITY,
  STUDY_SOURCE,
  STUDY_WAVEGUIDE,
  STUDY_RESONANCE, // the complex modes of a cavity that is lossy or open, or holds a metal
  STUDY_WAVE,      // a driven field that is axial or open, or meets a metal
};

// The imaginary part of an eigenvalue, in the unit of its relative error.
struct loss {
  double size, error;
  double goal; // for that error; 0 if there is none
  bool absent; // it is known to be 0
};

static inline bool loss_is_resolved(struct loss loss) {
  return loss.absent || loss.size > loss.error;
}

static inline bool loss_meets_goal(struct loss loss) {
  return loss.goal == 0 || loss.error <= loss.goal;
}

// The relative error of something that a study derives from a mode.
enum { MOST_DERIVED = 3 };
struct derived {
  bool estimated;
  bool linear;        // it goes with the error of the field, not with its square
  double error, goal; // the latter is 0 if there is none
};

// The discrete functions that a field is made of, whose errors are its own.
enum carrier {
  CARRIER_EDGES,     // an edge function, which is part of E
  CARRIER_POTENTIAL, // a scalar whose gradient is part of E
  CARRIER_STREAM,    // a scalar phi, with Curl phi / eps part of E
  CARRIER_MAGNETIC,  // a scalar that stands for curl E / mu
  CARRIER_COUNT
};

struct mode {
  m2d_field *carriers[CARRIER_COUNT]; // owned, or NULL
  double complex omega2;
  m2d_field *field;    // owned
  m2d_field *whole[2]; // owned: a waveguide's transverse E and H, in the absorbing layer too
  bool suspect;
  double indicator, error;
  struct loss loss;
  double
      loss_unit; // what turns the error of that into one of Im omega or Im n_eff; 0 if it is real
  struct derived derived[MOST_DERIVED];
  double *powers;       // of a waveguide's mode: the share that flows through each cell,
  double complex scale; // and what took it to unit power
  double *absorbed;     // NULL, or the share of its loss in each cell, and then on each edge
};

// The least of their goals and a tolerance.
static inline double tightest_goal(const struct derived *derived, double tolerance) {
  for (const struct derived *d = derived; d < derived + MOST_DERIVED; d++)
    if (d->goal > 0) tolerance = fmin(tolerance, d->goal);
  return tolerance;
}

// The largest error, beside that of the eigenvalue, that misses its goal; or 0.
static inline double missed_error(struct loss loss, const struct derived *derived) {
  double worst = loss_meets_goal(loss) ? 0 : loss.error;
  for (const struct derived *d = derived; d < derived + MOST_DERIVED; d++)
    if (d->goal > 0 && !(d->error <= d->goal)) worst = fmax(worst, d->error);
  return worst;
}

struct m2d_result {
  struct object object;
  enum study study;
  const struct method_kind *method; // that computed it
  int32_t order;                    // of its elements, if the fields' degree is another; else 0
  m2d_mesh *mesh;
  m2d_mesh *uncut;  // the same cells before walls were cut open, for copies of the problem
  int64_t given_id; // cells_id of the mesh that the caller's problem has, before any refinement
  int32_t count, static_count;
  struct mode *modes;
  int64_t unknowns;
  double seconds[M2D_PHASE_TOTAL + 1];
  double tolerance;      // or 0
  const char *shortfall; // why it was missed, or NULL
  int32_t named_count;
  struct named *named;
  void *far_field, *lines; // handles, or NULL
};

m2d_status result_create(m2d_mesh *mesh, int32_t count, int64_t unknowns, m2d_result **result);

// With the eigenvalues of a spectrum, and its block 0 as the fields.
m2d_status result_from_spectrum(const m2d_spectrum *spectrum, int64_t unknowns,
                                m2d_result **result);

// With one field, of which the result keeps a reference.
m2d_status result_from_field(m2d_field *field, int64_t unknowns, m2d_result **result);

// The later modes move up.
void result_remove_mode(m2d_result *result, int32_t index);

// Takes over what a tolerance's search has noted in another result, but for its modes.
void result_adopt_judgement(m2d_result *result, const m2d_result *other);

// Keeps a reference, unless the result has an uncut mesh already.
void result_set_uncut(m2d_result *result, m2d_mesh *mesh);

// The context's clocks when a computation began.
struct clocks {
  double wall, assemble, solve;
};
struct clocks clocks_read(const m2d_context *context);
// Fills in the seconds since then, but those for the mesh.
void result_set_seconds(m2d_result *result, struct clocks start);

// Further outputs by name. The result copies the name and keeps a reference to the field.
m2d_status result_add_value(m2d_result *result, int32_t index, const char *name,
                            double complex value);
m2d_status result_add_field(m2d_result *result, int32_t index, const char *name, m2d_field *field);

// The result's own reference to a named field, or NULL.
m2d_field *result_find_field(const m2d_result *result, int32_t index, const char *name);
