// Where the error of a guided mode lies.
#pragma once

#include "hp/task.h"
#include "study/waveguide/modes.h"

// The operator is not symmetric, so an eigenvalue may err by so many times its relative residual.
enum { EIGENVALUE_CONDITION = 3 };

// The materials at the centre of a cell; of eps in the plane, its eigenvalues.
struct guide_medium {
  double eps_low, eps_high, eps_z, mu, mu_z;
};
m2d_status guide_medium_at(const struct setting *setting, int32_t cell,
                           struct guide_medium *medium);

// What an error in beta^2 is divided by to give the relative error of n_eff.
double error_scale(const struct mode_list *list, int32_t index);

// A task's `profile`, for a level whose solution is a mode list. Collective.
m2d_status profile_guided_mode(const void *user, const struct level *level, int32_t mode,
                               struct mode_profile *profile);
