// Which modes are wanted: the first, those nearest an index, or those that gather in some regions.
#pragma once

#include "study/waveguide/guide.h"

struct selection {
  bool aimed;    // the target is where the last step of a sweep leads
  double target; // an effective index, or 0
  int32_t region_count;
  const char **regions;
};

// Like guide_solve(), for the selected modes. They come in descending order, and may include more
// than were asked for. Collective.
m2d_status guide_select(struct guide *guide, const struct selection *selection,
                        struct guide_request request, struct mode_list **modes);

// Of the first `count` modes of a list, the wanted ones follow each other from `*first` on. Returns
// the distance of the furthest from the target.
double select_nearest(const struct mode_list *list, const struct selection *selection,
                      int32_t count, int32_t wanted, int32_t *first);

double distance_to_target(const struct mode_list *list, int32_t index, double target);

// Whether a cell lies in one of the regions, or there are none. Local.
m2d_status selection_holds_cell(const struct selection *selection, m2d_mesh *mesh, int32_t cell,
                                bool *inside);

// The regions on a guide's mesh.
struct home {
  int32_t cell_count; // without the absorbing layer
  bool *cells;
  double least_share; // of |E|^2, for a mode that gathers there
  double index;       // the largest there and next to them
};

// Local.
m2d_status find_home(const struct guide *guide, const struct selection *selection,
                     struct arena *arena, struct home *home);

// Collective.
m2d_status mode_gathers(const struct home *home, const struct guided_mode *mode, bool *at_home);
