// What a method declares. To add one, define NAME_method in a file, and name it in meson.build.
#pragma once

#include "config.h"
#include "problem/job.h"
#include "system/system.h"
#include <maxwell2d/method.h>

enum { MAX_PARAMETERS = 12 };

struct element_choice {
  const char *name;
  m2d_family family;
  int32_t order; // the only one it has, or 0 for any
};

// Values lie from `low` to `high`; a NAN default leaves the choice to the method.
struct parameter {
  const char *name;
  double fallback, low, high;
  bool whole; // integers only
};

// How a method fares on graded meshes of high order.
struct hp_traits {
  double depth; // the smallest cell that it stands, over the domain's diameter
  // Unknowns per triangle, over the order squared: 0.5 for one scalar.
  double mode_density, source_density;
  bool tapers; // it heeds the setting's taper
};

struct method_kind {
  const char *name;
  // Each table ends with a NULL name. The first element that has the order is the default.
  const struct element_choice *elements;
  const struct parameter *parameters; // may be NULL
  const struct estimator *estimators; // NULL for the residual of edge elements
  // Both run inside a collective call, and may leave a partial result when they fail. The caller
  // fills in the result's static count and timings. `eigen` may be NULL.
  m2d_status (*eigen)(const struct job *job, m2d_result **result);
  m2d_status (*source)(const struct job *job, m2d_result **result);
  // Further capabilities.
  const struct hp_traits *to_tolerance; // NULL if it works at a given order only
  bool guides;                          // its elements serve for waveguide modes
  bool waves;                           // its scalar H serves for resonances and driven waves
  // Of a method that only picks another for each job.
  const struct method_kind *(*choose)(enum study study, bool to_tolerance);
  double default_tolerance;
};

#define DECLARE_METHOD(kind) extern const struct method_kind kind;
FOR_EACH_METHOD(DECLARE_METHOD)

// The method with this index in the list, or NULL.
const struct method_kind *method_kind_at(int32_t index);

struct m2d_method {
  struct object object;
  const struct method_kind *kind;
  const struct element_choice *element; // NULL until set
  int32_t order;                        // 0 until set
  double parameters[MAX_PARAMETERS];
  struct goal goal;
};

// The method that will run a study, with its parameters: a copy, or what `method` picks. Local.
m2d_status method_for_study(const m2d_method *method, enum study study, m2d_method **chosen);

// Puts the choices of such a method into a job, which then refers to it. Local.
m2d_status method_fill_job(const m2d_method *method, struct job *job);
