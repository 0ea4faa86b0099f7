// Exchanging eps with mu, and electric with magnetic walls, turns the problem of an axial electric
// field into that of a magnetic field in the plane, which every method solves. All calls are local.
#pragma once

#include "problem/result.h"
#include "problem/setting.h"

m2d_status problem_dual(const m2d_problem *problem, m2d_problem **dual);

// Turns the modes of the dual problem into axial electric fields.
m2d_status result_to_axial(const m2d_problem *dual, m2d_result *result);

static inline bool result_is_axial(const m2d_result *result) {
  return result->modes[0].field->components == 1;
}
