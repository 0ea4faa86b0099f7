// What the Hodge method takes from its estimators.
#pragma once

#include "method/estimator.h"

extern const struct estimator hodge_estimators[];

// Fails unless the dual-weighted estimator exists at this order.
m2d_status require_dual_order(m2d_context *context, int32_t order);
