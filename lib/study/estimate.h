// Applying an estimator to a result. m2d_estimate_error() is the public half.
#pragma once

#include "problem/result.h"
#include <maxwell2d/adapt.h>

// The norm of the result in which an estimator measures the error. Collective.
m2d_status estimated_norm(m2d_problem *problem, const m2d_result *result, m2d_estimator estimator,
                          double *norm);
