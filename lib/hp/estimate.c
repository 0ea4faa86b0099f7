#include "hp/estimate.h"

#include "hp/rings.h"
#include "hp/shapes.h"

#include <string.h>

// The factor from the continued shells to the estimate. It covers their scatter, and that a
// conforming solution is not the best one in each cell.
static const double safety = 4;
// A further one for a forced field's squared error, which is not the energy that a solve minimises.
static const double forced_safety = 2;
// And one where a material has this squared misfit, since shells are weighed by its central value.
static const double steep_safety = 2.5, steep_misfit = 1e-22;
// And one where the last shell still has this share of the largest, so that the field is far from
// resolved.
static const double rising_safety = 5, rising_share = 0.5;
// Shells that fall faster than this per order may be a smooth part that hides a slower one.
static const double fastest_rate = 0.03;
// Slower rates cannot be told apart by a few shells.
static const double slowest_rate = 0.7;
// The rate of the layers around a vertex, which those of its cells approach once it has layers.
static const double layered_rate = 0.12;
// The factor on the two bounds for the cells at a singular vertex.
static const double vertex_safety = 5;
// Below this exponent the innermost cells act as a short circuit, so that their own field is much
// too weak; the last layer tells what they should hold.
static const double shorting_exponent = 0.6, shorting_safety = 12;
// A singularity is dormant if the shells at its vertex fall so many times faster over two orders
// than its own would. Those of r^2 log r show only from the given order on.
static const double dormant_gain = 8;
enum { LOGARITHM_SHOWS = 7 };
// A guard may err by this share of its margin.
static const double guard_share = 0.25;

// The error of an imaginary part need not fall below so many times what rounding leaves of it.
static const double rounding_clearance = 4;

double mode_goal(const struct level *level, int32_t mode) {
  return fmax(level->job.goal.tolerance, guard_share * level->margins[mode]);
}

static double ratio(double a, double b) { return a > 0 ? a / fmax(b, a) : 0; }

// The ratio of the next shell to the last. Symmetry can empty every other shell, so the last ratio
// is held against those of shells two orders apart. These are older, and rates fall like 1 / p^2.
// The first shell also holds any constant, which makes a ratio to it too small but never too large.
static double shell_rate(const double *s, int32_t p) {
  double rate = ratio(s[p], s[p - 1]);
  if (p > 2) {
    const double two_step = sqrt(ratio(s[p], s[p - 2]));
    rate = fmin(sqrt(rate * two_step), p > 3 ? 2 * two_step : fmax(two_step, layered_rate));
    rate = fmax(rate, pow(1 - 1.5 / p, 2) *
                          (p > 3 ? sqrt(ratio(s[p - 1], s[p - 3])) : ratio(s[2], s[1])));
  }
  return fmin(fmax(rate, fastest_rate), slowest_rate);
}

// The sum of all shells beyond p. The last one counts as no less than the rate lets expect.
static double shells_beyond(const double *s, int32_t p, double rate) {
  double peak = 0;
  if (p == 1) return s[1];
  for (int32_t q = 1; q < p; q++) peak = fmax(peak, s[q]);
  return (s[p] > rising_share * peak ? rising_safety : 1) * safety *
         fmax(s[p], p > 2 ? rate * s[p - 1] : 0) * rate / (1 - rate);
}

static double shell_sum(const double *s, int32_t p) {
  double sum = 0;
  for (int32_t q = 1; q <= p; q++) sum += s[q];
  return sum;
}

// The cells at a singular vertex, for one mode.
struct tip {
  double by_energy, by_shell; // two bounds for the error that the singularity leaves in them
  double ring;                // the energy of the last layer around them
  double regular;             // their error by the rule for any cell, if the vertex has layers
  double last, earlier;       // their last shells, and those two orders before
  int32_t order, triangle;
};

// One mode on its way into the map.
struct tally {
  const struct hp_mesh *hp;
  const struct level *level;
  const struct roughness *roughness;
  struct mode_profile profile;
  struct tip *tips;
  double weight;        // from a cell's error to units of the goal
  double error, stuck;  // of the discretisation; the part at vertices that can take no more layers
  double floor;         // the error that no refinement removes
  double shift, direct; // from the data: like an eigenvalue's error, and a field's squared error
  double worst, sum;    // of the errors of all profiles so far, in units of their goals
  struct error_map *map;
};

// Data that end or bend at a vertex leave a field like log r.
static double felt_exponent(const struct hp_mesh *hp, int32_t v) {
  return hp->task->forced ? fmin(hp->singular[v].exponent, 1) : hp->singular[v].exponent;
}

// Order p misses the part of r^a within h / (2 p^2), and the shells of r^a fall like p^(-4a - 1).
static void add_to_tip(struct tally *t, int32_t cell, int32_t v) {
  const struct hp_mesh *hp = t->hp;
  const struct singularity singular = hp->singular[v];
  const double *s = t->profile.cells[cell].shells;
  const int32_t p = hp->orders[cell];
  const double a = felt_exponent(hp, v);
  struct tip *tip = &t->tips[v];
  tip->by_energy += singular.weight * shell_sum(s, p) * pow(2.0 * p * p, -2 * a);
  tip->by_shell += s[p] / (pow((p + 0.5) / (p - 0.5), 4 * a) - 1);
  tip->last += s[p];
  tip->earlier += p > 3 ? s[p - 2] : 0;
  tip->order = p;
  tip->triangle = hp->origin[cell];
  for (int32_t k = 0; a < shorting_exponent && k < cell_shape(hp->graded, cell); k++) {
    const int32_t ring = cell_neighbour(hp->graded, cell, k);
    if (ring >= 0 && hp->layers[v] > 0 && hp->origin[ring] == hp->origin[cell])
      tip->ring += shell_sum(t->profile.cells[ring].shells, hp->orders[ring]);
  }
}

static double tip_error(const struct tally *t, int32_t v) {
  const struct tip *tip = &t->tips[v];
  const double a = t->hp->singular[v].exponent, share = layer_share(t->hp, v);
  if (a >= shorting_exponent)
    return vertex_safety *
           (t->hp->task->forced ? tip->by_shell : fmin(tip->by_energy, tip->by_shell));
  const double within = tip->ring * share / (1 - share);
  return shorting_safety *
         fmax(tip->by_energy, within * pow(2.0 * tip->order * tip->order, -2 * a));
}

// The estimate allows for a dormant singularity too, but the remedy is a higher order, not layers.
static bool is_dormant(const struct tally *t, int32_t v) {
  const struct tip *tip = &t->tips[v];
  const double a = felt_exponent(t->hp, v);
  if (t->hp->layers[v] > 0 || tip->last == 0) return false;
  return (a == 2 && tip->order < LOGARITHM_SHOWS) ||
         (t->hp->singular[v].exponent > 1 &&
          dormant_gain * tip->last < tip->earlier * pow(1 - 2.0 / tip->order, 4 * a + 1));
}

static void add_data(struct tally *t, int32_t cell) {
  const struct roughness *r = &t->roughness[cell];
  const double energy = t->profile.cells[cell].energy;
  t->shift += r->material * energy;
  t->direct +=
      r->material_square * energy + r->source + (r->wall > 0 ? r->wall / t->profile.square : 0);
}

// A field converges no faster than the material does. And on a layer, where the rate does not fall
// with the order, no faster than over the last two orders.
static double least_rate(const struct tally *t, int32_t cell) {
  const struct hp_mesh *hp = t->hp;
  const double *s = t->profile.cells[cell].shells;
  const int32_t p = hp->orders[cell];
  const double misfit = t->roughness ? t->roughness[cell].material_square : 0;
  const double rate = fmin(pow(misfit, 1.0 / (p + MATERIAL_DEGREES)), slowest_rate);
  if (p <= 3 || layered_corner(hp, hp->layers, hp->origin[cell]) < 0) return rate;
  return fmax(rate, fmin(sqrt(ratio(s[p], s[p - 2])), layered_rate));
}

// Once a vertex takes the blame for the slow shells of its cells, they converge as layers do.
static void add_cell(struct tally *t, int32_t cell) {
  const struct hp_mesh *hp = t->hp;
  const double *s = t->profile.cells[cell].shells;
  const int32_t p = hp->orders[cell];
  double rate = p > 1 ? shell_rate(s, p) : slowest_rate;
  double dormant = 0; // the cell's share in the error of such vertices
  int32_t layered = -1;
  for (int32_t k = 0; k < cell_shape(hp->graded, cell); k++) {
    const int32_t v = singular_corner(hp, hp->graded, cell, k);
    if (v < 0) continue;
    if (hp->layers[v] > 0) layered = v;
    if (is_dormant(t, v)) dormant += tip_error(t, v) * s[p] / t->tips[v].last;
    if (2 * tip_error(t, v) >= t->tips[v].by_shell) rate = fmin(rate, layered_rate);
  }
  rate = fmax(rate, least_rate(t, cell));
  const bool steep = t->roughness && t->roughness[cell].material_square > steep_misfit;
  const double error = (steep ? steep_safety : 1) * shells_beyond(s, p, rate);
  struct triangle_error *triangle = &t->map->triangles[hp->origin[cell]];
  if (!t->profile.imaginary) triangle->energy += t->weight * t->profile.cells[cell].energy;
  if (t->roughness) add_data(t, cell);
  if (layered >= 0) {
    t->tips[layered].regular += error;
    return;
  }
  t->error += error;
  struct cell_error *part = hp->rings[cell] > 0 ? &triangle->inner : &triangle->outer;
  part->error += t->weight * (error + dormant);
  part->rate += t->weight * (error + dormant) * rate;
}

// What is left of the field in the last ring is more than the wall behind it can reflect.
static void add_ring_cell(struct tally *t, int32_t cell) {
  const struct setting *setting = t->level->job.setting;
  const struct ring_cell *own = ring_cell_of(setting_layer(setting), cell);
  const struct profile *profile = &t->profile.cells[cell];
  const int32_t p = t->level->job.order - setting->taper[cell];
  const double rate = shell_rate(profile->shells, p);
  const double error = shells_beyond(profile->shells, p, rate);
  t->error += error;
  if (own->ring == setting_layer(setting)->rings - 1) {
    t->error += shell_sum(profile->shells, p);
    t->map->truncation += t->weight * (error + shell_sum(profile->shells, p));
    return;
  }
  struct ring_error *ring = &t->map->rings[ring_place(t->hp, setting, cell)];
  ring->sum.error += t->weight * error;
  ring->sum.rate += t->weight * error * rate;
}

static m2d_status list_rings(const struct hp_mesh *hp, const struct level *level,
                             struct arena *arena, struct error_map *map) {
  const struct setting *setting = level->job.setting;
  NEW(arena, map->rings, (int64_t)RING_SLOTS * hp->triangles->cell_count);
  for (int32_t c = hp->graded->cell_count; c < setting->mesh->cell_count; c++) {
    struct ring_error *ring = &map->rings[ring_place(hp, setting, c)];
    const int32_t order = level->job.order - setting->taper[c];
    ring->order = ring->cells++ ? MAX_OF(ring->order, order) : order;
    ring->first |= ring_cell_of(setting_layer(setting), c)->ring == 0;
  }
  return M2D_OK;
}

static void add_vertex(struct tally *t, int32_t v) {
  const double error = fmax(tip_error(t, v), t->tips[v].regular);
  t->error += error;
  if (is_dormant(t, v)) return;
  if (t->hp->layers[v] >= most_layers(t->hp, t->tips[v].triangle))
    t->stuck += error;
  else
    t->map->vertices[v] += t->weight * error;
}

// A wall that is displaced by d changes an eigenvalue by about d times the wave number.
static double geometry_floor(const struct level *level, int32_t mode) {
  const struct survey *survey = &level->job.survey;
  const double wave =
      fmax(sqrt(cabs(level->result->modes[mode].omega2) * survey->eps_max * survey->mu_max),
           1 / survey->diameter);
  const double walls = 4; // both sides of a mode, in both directions
  return walls * felt_stray(level->result->mesh, wave) * wave;
}

// A forced field errs by the root of its squared error, and by the errors of the nearest
// eigenvalue over the distance to it.
static double total_error(const struct tally *t, double error, double shift, double direct) {
  if (!t->hp->task->forced) return error + shift;
  return sqrt(forced_safety * error + direct) + (error + shift) / t->level->detuning;
}

// Adds the profile to the map, in units of its goal.
static void tally_profile(struct tally *t, double goal) {
  const struct hp_mesh *hp = t->hp;
  memset(t->tips, 0, (size_t)hp->vertex_count * sizeof *t->tips);
  t->error = t->stuck = t->shift = t->direct = 0;
  t->weight = hp->task->forced ? (forced_safety / goal + 1 / t->level->detuning) / goal : 1 / goal;
  for (int32_t c = 0; c < hp->graded->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(hp->graded, c); k++)
      if (singular_corner(hp, hp->graded, c, k) >= 0)
        add_to_tip(t, c, hp->graded->cell_vertices[c][k]);
  for (int32_t c = 0; c < hp->graded->cell_count; c++) add_cell(t, c);
  for (int32_t v = 0; v < hp->vertex_count; v++)
    if (t->tips[v].order > 0) add_vertex(t, v);
  for (int32_t c = hp->graded->cell_count; c < t->level->job.setting->mesh->cell_count; c++)
    add_ring_cell(t, c);
  t->worst = fmax(t->worst, t->weight * t->error);
  t->sum += t->weight * t->error;
}

static m2d_status tally_loss(struct tally *t, int32_t mode) {
  struct mode *own = &t->level->result->modes[mode];
  const double share = goal_for_loss(&t->level->job.goal);
  if (own->loss.absent) return M2D_OK;
  t->profile.imaginary = true;
  TRY(t->hp->task->profile(t->hp->task->user, t->level, mode, &t->profile));
  const double floor =
      t->profile.floor + t->level->solver_error + t->level->exhausted * t->profile.algebraic;
  if (share < 1 && t->level->margins[mode] == 0)
    own->loss.goal = fmax(share * own->loss.size, rounding_clearance * floor);
  tally_profile(t, own->loss.goal > 0 ? own->loss.goal : HUGE_VAL);
  const double error = t->error + t->shift + t->profile.layer + t->profile.algebraic +
                       t->profile.floor + t->level->solver_error;
  own->loss.error = isnan(error) ? own->error : fmin(error, own->error);
  return M2D_OK;
}

// The profile of a linear one holds the shares in its squared error.
static m2d_status tally_derived(struct tally *t, int32_t mode, int32_t number) {
  struct derived *own = &t->level->result->modes[mode].derived[number];
  if (!own->estimated) return M2D_OK;
  t->profile.imaginary = false;
  t->profile.derived = 1 + number;
  TRY(t->hp->task->profile(t->hp->task->user, t->level, mode, &t->profile));
  t->profile.derived = 0;
  const double floor = t->profile.floor + t->level->solver_error;
  const double stuck = floor + t->level->exhausted * t->profile.algebraic;
  if (t->profile.imaginary && own->goal > 0)
    own->goal = fmax(own->goal, rounding_clearance * stuck);
  tally_profile(t, own->goal > 0 ? pow(own->goal, 1 + own->linear) : HUGE_VAL);
  const double error = own->linear ? sqrt(t->error)
                                   : t->error + t->shift + t->profile.layer + t->profile.algebraic +
                                         (t->profile.imaginary ? floor : t->floor);
  own->error = isnan(error) ? HUGE_VAL : error;
  return M2D_OK;
}

static m2d_status tally_mode(struct tally *t, int32_t mode) {
  const struct hp_mesh *hp = t->hp;
  t->profile.imaginary = false;
  TRY(hp->task->profile(hp->task->user, t->level, mode, &t->profile));
  tally_profile(t, mode_goal(t->level, mode));
  const double floor = t->profile.floor + t->level->solver_error +
                       geometry_floor(t->level, mode) / (hp->task->forced ? t->level->detuning : 1);
  const double error = total_error(t, t->error, t->shift, t->direct) + t->profile.layer +
                       t->profile.algebraic + floor;
  t->level->result->modes[mode].error = isnan(error) ? HUGE_VAL : error;
  if (t->level->margins[mode] == 0)
    t->map->floor = fmax(t->map->floor, floor + total_error(t, t->stuck, 0, 0) +
                                            t->level->exhausted * t->profile.algebraic);
  t->floor = floor;
  t->map->square = t->profile.square;
  return M2D_OK;
}

// Until now the rate has been weighed by the errors.
static void finish_sum(struct cell_error *sum, double scale) {
  sum->rate = sum->error > 0 ? sum->rate / sum->error : fastest_rate;
  sum->error *= scale;
}

// Modes that lie in different cells do not share a goal, and those that lie in the same ones need
// the same refinement. So their errors are summed, and scaled to add up to the worst mode's.
static void scale_to_worst(const struct hp_mesh *hp, double worst, double sum,
                           struct error_map *map) {
  const double scale = sum > 0 ? worst / sum : 0;
  for (int32_t c = 0; c < hp->triangles->cell_count; c++) {
    struct triangle_error *t = &map->triangles[c];
    struct cell_error *const parts[] = {&t->outer, &t->inner};
    for (int32_t k = 0; k < COUNT_OF(parts); k++) finish_sum(parts[k], sqrt(scale));
    t->energy *= sqrt(scale);
  }
  for (int32_t k = 0; map->rings && k < RING_SLOTS * hp->triangles->cell_count; k++)
    finish_sum(&map->rings[k].sum, sqrt(scale));
  for (int32_t v = 0; v < hp->vertex_count; v++) map->vertices[v] *= sqrt(scale);
}

// An eigenvalue and its error from the discretisation, which is `unit` times the relative one.
struct interval {
  double complex value;
  double radius, unit;
};

// Where the error of one mode reaches past another, the two may have changed places.
static void allow_for_swaps(const struct interval *intervals, m2d_result *result) {
  for (int32_t k = 0; result->count > 1 && k < result->count; k++)
    for (const struct interval *other = intervals; other < intervals + result->count; other++)
      result->modes[k].error =
          fmax(result->modes[k].error,
               (other->radius - cabs(other->value - intervals[k].value)) / intervals[k].unit);
}

m2d_status estimate_level(const struct hp_mesh *hp, const struct level *level, struct arena *arena,
                          struct error_map *map) {
  SCRATCH(scratch, arena->context);
  struct tally t = {.hp = hp, .level = level, .roughness = level->roughness, .map = map};
  struct interval *intervals = NULL;
  *map = (struct error_map){0};
  NEW(&scratch, intervals, level->result->count);
  NEW(arena, map->triangles, hp->triangles->cell_count);
  NEW(arena, map->vertices, hp->vertex_count);
  NEW(&scratch, t.tips, hp->vertex_count);
  NEW(&scratch, t.profile.cells, level->job.setting->mesh->cell_count + 1);
  if (setting_layer(level->job.setting)) TRY(list_rings(hp, level, arena, map));
  for (int32_t mode = 0; mode < level->result->count; mode++) {
    TRY(tally_mode(&t, mode));
    intervals[mode] =
        (struct interval){.value = t.profile.value,
                          .radius = (level->result->modes[mode].error - t.floor) * t.profile.unit,
                          .unit = t.profile.unit};
    if (level->lossy) TRY(tally_loss(&t, mode));
    for (int32_t k = 0; k < MOST_DERIVED; k++) TRY(tally_derived(&t, mode, k));
  }
  allow_for_swaps(intervals, level->result);
  scale_to_worst(hp, t.worst, t.sum, map);
  return M2D_OK;
}

double data_error(const struct hp_mesh *hp, const struct roughness *r, double energy, double square,
                  double detuning) {
  if (!hp->task->forced) return r->material * energy;
  const double goal = hp->job->goal.tolerance;
  const double direct = r->source + (r->wall > 0 && square > 0 ? r->wall / square : 0);
  return energy * (r->material_square + r->material * goal / detuning) + direct / (goal * goal);
}
