#include "method/method.h"

static m2d_status source(const struct job *job, m2d_result **result) {
  (void)result;
  return FAIL(job->context, M2D_ERROR_UNSUPPORTED, "this method is not implemented; use nedelec");
}

static const struct element_choice elements[] = {{"none", M2D_LAGRANGE, 0}, {NULL, 0, 0}};

const struct method_kind mixed_h1_method = {"mixed-h1", elements, NULL, NULL, source};
