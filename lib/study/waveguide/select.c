#include "study/waveguide/select.h"

#include "core/select.h"
#include "hp/shapes.h"
#include "mesh/group.h"
#include "study/waveguide/profile.h"

#include <maxwell2d/norm.h>
#include <stdlib.h>

// A mode gathers in the regions if they hold half of |E|^2, or so many times their share of the
// area. A weakly guided mode has most of its field outside its core.
static const double most_share = 0.5, concentration = 10;
// So many modes are looked through for those that gather in the regions.
enum { MOST_CANDIDATES = 1024 };

static int compare_cells(const void *a, const void *b) {
  return *(const int32_t *)a - *(const int32_t *)b;
}

m2d_status selection_holds_cell(const struct selection *selection, m2d_mesh *mesh, int32_t cell,
                                bool *inside) {
  *inside = selection->region_count == 0;
  for (int32_t k = 0; k < selection->region_count; k++) {
    const struct group *region = NULL;
    TRY(mesh_find_group(mesh, 2, selection->regions[k], &region));
    *inside |= region->count > 0 &&
               bsearch(&cell, region->members, (size_t)region->count, sizeof cell, compare_cells);
  }
  return M2D_OK;
}

// Below cut-off the index goes on as -|Im n_eff|.
double distance_to_target(const struct mode_list *list, int32_t index, double target) {
  const double beta2 = creal(list->modes[index].beta2);
  return fabs(copysign(sqrt(fabs(beta2)), beta2) / list->k - target);
}

// A list, and an index or a beta^2 to measure its modes from.
struct viewpoint {
  const struct mode_list *list;
  double from;
};

static double index_distance(const void *user, int32_t mode) {
  const struct viewpoint *v = user;
  return distance_to_target(v->list, mode, v->from);
}

static double beta2_distance(const void *user, int32_t mode) {
  const struct viewpoint *v = user;
  return cabs(v->list->modes[mode].beta2 - v->from);
}

double select_nearest(const struct mode_list *list, const struct selection *selection,
                      int32_t count, int32_t wanted, int32_t *first) {
  *first = 0;
  if (selection->target == 0) return 0;
  return nearest_run(count, wanted, index_distance, &(struct viewpoint){list, selection->target},
                     first);
}

// An open window can be much tighter than a closed one, and counts as so many times its area.
static const double open_areas = 8;

m2d_status find_home(const struct guide *guide, const struct selection *selection,
                     struct arena *arena, struct home *home) {
  m2d_mesh *mesh = setting_plain(guide->setting)->mesh;
  double areas[2] = {0, 0};
  *home = (struct home){.cell_count = mesh->cell_count};
  NEW(arena, home->cells, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    TRY(selection_holds_cell(selection, mesh, c, &home->cells[c]));
    areas[home->cells[c]] += cell_area(mesh, c);
    for (int32_t side = -1; home->cells[c] && side < cell_shape(mesh, c); side++) {
      const int32_t cell = side < 0 ? c : cell_neighbour(mesh, c, side);
      struct guide_medium m;
      if (cell < 0) continue;
      TRY(guide_medium_at(guide->setting, cell, &m));
      if (!is_metallic(m.phase)) home->index = fmax(home->index, sqrt(m.eps_high * m.mu));
    }
  }
  REQUIRE(arena->context, areas[1] > 0, "the region '%.100s' has no cells for a mode to lie in",
          selection->regions[0]);
  if (home->index == 0) home->index = guide->materials.largest_index;
  if (setting_layer(guide->setting)) areas[0] = open_areas * (areas[0] + areas[1]) - areas[1];
  home->least_share = fmin(most_share, concentration * areas[1] / (areas[0] + areas[1]));
  return M2D_OK;
}

m2d_status mode_gathers(const struct home *home, const struct guided_mode *mode, bool *at_home) {
  m2d_mesh *mesh = mode->e->mesh;
  SCRATCH(scratch, context_of(mesh));
  double *squares = NULL, sums[2] = {0, 0};
  NEW(&scratch, squares, mesh->cell_count);
  TRY(m2d_field_cell_norms(mode->e, mesh, M2D_NORM_L2, mode->e->degree + 1, squares));
  for (int32_t c = 0; c < home->cell_count; c++) sums[home->cells[c]] += squares[c];
  *at_home = sums[1] >= home->least_share * (sums[0] + sums[1]);
  return M2D_OK;
}

static m2d_status drop_strangers(const struct home *home, struct mode_list *list) {
  for (int32_t i = list->count - 1; i >= 0; i--) {
    bool at_home = false;
    TRY(mode_gathers(home, &list->modes[i], &at_home));
    if (!at_home) mode_list_remove(list, i);
  }
  return M2D_OK;
}

static m2d_status refuse_regions(const struct guide *guide, const struct selection *selection,
                                 int32_t found, int32_t wanted, double index) {
  return FAIL(context_of(guide), M2D_ERROR_NOT_FOUND,
              "%d of the modes down to an index of %.6g gather%s in '%.100s'%s, not %d; ask for "
              "fewer, or give a target",
              found, index, found == 1 ? "s" : "", selection->regions[0],
              selection->region_count > 1 ? " and the other regions" : "", wanted);
}

// Keeps the `count` nearest the target.
static void trim(struct mode_list *list, const struct selection *selection, int32_t count) {
  int32_t first = 0;
  select_nearest(list, selection, list->count, count, &first);
  while (list->count > first + count) mode_list_remove(list, list->count - 1);
  while (list->count > count) mode_list_remove(list, 0);
}

// The eigensolver ranks modes by their distance in beta^2. This is that of the `count`th.
static double radius_of(const struct mode_list *list, double around, int32_t count) {
  int32_t first = 0;
  return nearest_run(list->count, count, beta2_distance, &(struct viewpoint){list, around}, &first);
}

// Whether every mode as near the target as the `count` nearest of the list lies within a radius.
// Above the target, beta^2 moves away faster than below it.
static bool covers(const struct mode_list *list, const struct selection *selection, int32_t count,
                   double radius) {
  int32_t first = 0;
  const double target = selection->target;
  const double reach = select_nearest(list, selection, list->count, count, &first);
  const double high = fmin(target + reach, list->largest_index), low = target - reach;
  const double k2 = list->k * list->k, around = k2 * target * target * BESIDE_TARGET;
  return target == 0 ||
         fmax(k2 * high * high - around, around - k2 * low * fabs(low)) <= radius * BESIDE_TARGET;
}

// Takes in ever more modes around the shift, until the selected ones are among them. A mode that
// gathers in a region is guided by it or, as in a slot, by its neighbours. So without a target the
// shift is at their highest index.
static m2d_status search_around(struct guide *guide, const struct selection *selection,
                                struct guide_request r, struct mode_list **out) {
  SCRATCH(scratch, context_of(guide));
  const int32_t count = r.count, wanted = count - r.hints.guards;
  const int32_t most = MAX_OF(MIN_OF(MOST_CANDIDATES, guide->mode_count / 2), count);
  struct home home = {0};
  if (selection->region_count > 0) TRY(find_home(guide, selection, &scratch, &home));
  r.around = pow(r.k * (selection->target > 0 ? selection->target : home.index), 2) * BESIDE_TARGET;
  r.frontier = NAN;
  for (r.count = MIN_OF(count + (selection->target > 0), most);;
       r.count = MIN_OF(2 * r.count + 2, most)) {
    AUTO struct mode_list *list = NULL;
    TRY(guide_solve(guide, r, &list));
    const double lowest = creal(list->modes[list->count - 1].beta2);
    const double seen = radius_of(list, r.around, list->count),
                 sharp = radius_of(list, r.around, list->count - r.hints.guards);
    if (home.cells) TRY(drop_strangers(&home, list));
    const bool last = r.count >= most || (home.cells && lowest < 0);
    if (list->count >= count && (last || (covers(list, selection, count, seen) &&
                                          covers(list, selection, wanted, sharp)))) {
      *out = retain(list);
      return M2D_OK;
    }
    if (last)
      return refuse_regions(guide, selection, list->count, count, sqrt(fmax(lowest, 0)) / r.k);
  }
}

m2d_status guide_select(struct guide *guide, const struct selection *selection,
                        struct guide_request r, struct mode_list **list) {
  if (selection->target == 0 && selection->region_count == 0) return guide_solve(guide, r, list);
  TRY(search_around(guide, selection, r, list));
  if (selection->target > 0) trim(*list, selection, r.count);
  return M2D_OK;
}
