// The parts of the method gauss.
#pragma once

#include "method/method.h"
#include <maxwell2d/terms.h>

// The job's parameters.
enum { DELTA, ALPHA, LENGTH, EPS_REF, MU_REF, FORMULATION, QUADRATURE };

enum formulation { GAUSS, KIKUCHI, CLASSICAL };

static inline enum formulation formulation_of(const struct job *job) {
  return (enum formulation)job->parameters[FORMULATION];
}

static inline bool is_first_kind(const struct job *job) {
  return job->family == M2D_NEDELEC1 || job->family == M2D_DG1;
}

static inline bool is_broken(const struct job *job) {
  return job->family == M2D_DG1 || job->family == M2D_DG2;
}

// On quadrilaterals the second kind can hold curl-free fields that are no gradients of multipliers.
static inline bool gauss_is_incomplete(const struct job *job) {
  return !is_first_kind(job) && has_shape(job->setting->mesh, M2D_QUADRILATERAL);
}

// The parameters, with the defaults filled in.
struct weights {
  double delta, length;
  double gauss;    // w, the factor of a_div
  double branch;   // about where the spurious eigenvalues start
  double constant; // c in weights.c, which is also about the indicator of those modes
  double alpha;    // 0 on continuous elements
};

// forms.c

struct forms {
  m2d_form *a, *mass;
  struct weights weights;
};

void gauss_release_forms(struct forms *forms);
#define FORMS(name) struct forms name __attribute__((cleanup(gauss_release_forms))) = {0}

// Adds a_curl, a_div and the loads of a source problem. `flux` is NULL, or the data of a_div.
m2d_status gauss_add_terms(const struct job *job, const struct weights *weights, m2d_field *flux,
                           m2d_form *a);

// Collective.
m2d_status gauss_create_forms(const struct job *job, bool multipliers, struct forms *forms);

// weights.c

// The default alpha is this multiple of the least that is sure to keep a_curl semidefinite.
static const double penalty_safety = 2;

m2d_status gauss_choose_weights(const struct job *job, m2d_space *space, struct weights *weights);
m2d_status gauss_report_weights(const struct weights *weights, m2d_result *result);

// checks.c

// Refuses the element that the theory excludes, and warns if delta comes near the regularity that a
// corner or a junction of materials allows.
m2d_status gauss_check_mesh(const struct job *job);

// Fails if the user's penalty leaves a_curl indefinite. Collective.
m2d_status gauss_check_penalty(const struct job *job, m2d_space *space);

// The zero eigenvalues of a form with multipliers. Collective.
m2d_status gauss_count_kernel(const struct job *job, m2d_form *a, m2d_form *mass, int64_t *count);

// verdict.c

// Gives every mode its seminorm, indicator and flag, and warns of the flagged ones. Collective.
m2d_status gauss_judge_modes(const struct job *job, const struct weights *weights,
                             m2d_result *result);

// source.c

m2d_status gauss_source(const struct job *job, m2d_result **result);
