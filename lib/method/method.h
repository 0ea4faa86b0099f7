// What a method declares, and the job that it is given.
#ifndef M2D_METHOD_METHOD_H
#define M2D_METHOD_METHOD_H

#include "form/system.h"
#include "method/result.h"
#include "method/survey.h"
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

struct job {
  m2d_context *context;
  m2d_problem *problem;
  const struct setting *setting;
  struct survey survey;
  const m2d_method *method;
  m2d_family family;
  int32_t order;
  const double *parameters;        // in the order of the method's table
  struct spectrum_request request; // of an eigenproblem
  double complex omega2;           // of a source problem
};

// Both solvers run inside a collective call; they may leave a partial result when they fail.
// The eigensolver may be NULL. The caller fills the result's static count and timings.
struct method_kind {
  const char *name;
  const struct element_choice
      *elements; // the first that has the order is the default; ends with a NULL name
  const struct parameter *parameters; // ends with a NULL name; may be NULL
  m2d_status (*eigen)(const struct job *job, m2d_result **result);
  m2d_status (*source)(const struct job *job, m2d_result **result);
};

struct m2d_method {
  struct object object;
  const struct method_kind *kind;
  const struct element_choice *element; // NULL until set
  int32_t order;                        // 0 until set
  double parameters[MAX_PARAMETERS];
  double tolerance;                 // 0 for a fixed order
  double max_unknowns, max_seconds; // 0 for the default
};

m2d_status method_copy(const m2d_method *method, m2d_method **copy);

// The edge elements of the method auto or nedelec. A tolerance takes the first kind, since its
// layers are quadrilaterals, on which the second has spurious modes.
m2d_family method_edge_family(const m2d_method *method);

// The budget of unknowns that holds for a job.
double method_max_unknowns(const struct job *job);

m2d_status check_mode_count(m2d_context *context, int32_t count);

// For the system of a - omega^2 mass: fails at a resonance, and warns very near one.
m2d_status check_resonance(const struct job *job, m2d_system *system, const m2d_form *mass);

extern const struct method_kind auto_method, nedelec_method, gauss_method, mixed_h1_method,
    lagrange_method, hodge_method, predictor_corrector_method;

#endif
