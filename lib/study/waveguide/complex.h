// The modes of a guide that is lossy or open, or holds a metal. All calls are collective.
#pragma once

#include "study/course.h"
#include "study/waveguide/select.h"

struct complex_request {
  double k;
  int32_t count, least; // the modes that are wanted, and how few of them will do
  const struct selection *selection;
  const struct mode_list *models; // NULL, or those modes on another mesh
  struct level *level;            // NULL at a given order
};

// The modes come in descending order, with their margins in units of beta^2. `*modes` stays NULL if
// the level is premature.
m2d_status guide_solve_complex(struct guide *guide, const struct complex_request *request,
                               struct course *course, struct mode_list **modes);

// Lists modes that were found otherwise. `*modes` stays NULL unless all of them count.
m2d_status guide_adopt_complex(struct guide *guide, const struct complex_request *request,
                               struct complex_modes *found, struct mode_list **modes);

// The squared wave number across the guide that a mesh must resolve before any mode is known.
double first_resolution(const struct guide_materials *materials, int32_t count);

// Fills in the wave numbers at the open boundary of a plain setting: those of the `known` modes if
// there are any, else of the target if there is one, and else of all that have been `resolved`.
// Local.
m2d_status guide_outer_waves(const struct setting *setting, const struct guide_materials *materials,
                             double k, const struct mode_list *known, double target,
                             double resolved, struct layer_request *request);
