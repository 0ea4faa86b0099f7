// What the adaptive loop needs of the Hodge method.
#ifndef M2D_METHOD_HODGE_HODGE_H
#define M2D_METHOD_HODGE_HODGE_H

#include "method/method.h"

// The parameters, in the order of the method's table.
enum { HODGE_DIVERGENCE_FREE, HODGE_DUAL };

// Whether a source problem's result lacks the gradient part.
bool is_divergence_free(const m2d_result *result);

// Fails unless the dual-weighted estimator exists at this order.
m2d_status require_dual_order(m2d_context *context, int32_t order);

#endif
