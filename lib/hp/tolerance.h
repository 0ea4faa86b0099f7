// Solving to a tolerance: graded meshes and an order per cell, around any solver of fixed order.
#pragma once

#include "hp/task.h"

// A search keeps its mesh from one run to the next. Released like any handle.
struct hp_search;

// Works to the job's goal. The task's `user` must outlive the search. Local.
m2d_status hp_search_create(const struct job *job, const struct tolerance_task *task,
                            struct hp_search **search);

// Solves and refines until `count` modes, or the one forced field, meet the tolerance. Hands out
// the best level, whose result has the errors, the tolerance and the seconds for meshing. If the
// tolerance is missed it still succeeds, and sets the result's `shortfall`; the public call ends
// with tolerance_status(). Collective.
m2d_status hp_search_run(struct hp_search *search, int32_t count, struct level **best);

// Takes note that the materials of the job's problem have changed. Local.
m2d_status hp_search_renew(struct hp_search *search);

// Fills in the errors of other modes on the mesh of the search's last level. Collective.
m2d_status hp_search_judge(const struct hp_search *search, const struct level *level);
// Whether the search still has the mesh of this level, as hp_search_judge() needs.
bool hp_search_is_at(const struct hp_search *search, const struct level *level);

// After the collective call has ended with `status`: that, or M2D_ERROR_ACCURACY with the reason.
m2d_status tolerance_status(m2d_status status, m2d_result *const *result);
