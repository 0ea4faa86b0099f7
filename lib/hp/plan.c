// The cheapest way to an error gives every triangle and vertex the same error per cost of its next
// step. Bisection finds that price.
#include "hp/plan.h"

#include "hp/shapes.h"
#include "mesh/grade.h"

// Rates are measured over a few orders, and are trusted for no more than so many further ones.
enum { LONGEST_STEP = 6 };
// The shells of a smooth field fall ever faster, but near a singular vertex no faster than this.
static const double steady_rate = 0.05;
// A slower rate in an inner layer is the scatter of a few shells.
static const double slowest_inner_rate = 0.2;
// A triangle is halved if it would need an order above FAIR_ORDER at a rate above `fair_rate`, or
// if its shells still fall more slowly than `slow_rate` at SLOW_ORDER.
static const double slow_rate = 0.35, fair_rate = 0.15;
enum { SLOW_ORDER = 7, FAIR_ORDER = 11 };
// Halving a triangle divides its rate by about this, and makes about so many of it.
static const double halving_gain = 3;
enum { HALVES = 5 };
// Costs are in squared orders of a triangle. A deep layer costs about this, for all its cells.
static const double layer_cost = 150;
// The first layer costs so many of its triangles' own.
enum { FAN = 8 };
// One level halves the triangles at a vertex at most so many further times.
enum { MOST_RINGS = 16 };
// If some triangles leave so many times the aim, the next level is not the last, and the others
// need only keep pace with them.
static const double out_of_reach = 30;
// Each layer holds about this share of the last one's error and cost, since its order is lower.
static const double layer_echo = 0.7;
// A plan fills this share of a budget, since it counts its unknowns roughly.
static const double budget_share = 0.7;
// Within a budget, a step is worth taking if it leaves at most this share of the error.
static const double worthwhile = 0.5;

// The absorbing layer is deepened if its end causes this share of the aim, and twice if it causes
// so many times the aim.
static const double truncation_share = 0.1, far_too_thin = 1e6;

struct step {
  int32_t order;
  bool halve;
  double error;
  double excess; // the part of it that is more than the price allows
};

struct planner {
  struct hp_mesh *hp;
  const struct error_map *map;
  struct step *outer, *inner; // per triangle: for its outermost cell, and for its other layers
  struct step *rings;         // like those of the map
  int32_t *layers;            // per vertex
  int32_t *holder;            // a triangle at each singular vertex, or -1
  double error, excess;       // of all steps and layers
};

static double order_cost(int32_t order) { return (double)order * order; }

// The shells of an analytic function fall by about (c / order)^2 per order.
static double later_rate(double rate, int32_t measured_at, int32_t order) {
  return fmax(rate * order_cost(measured_at) / order_cost(order), fmin(rate, steady_rate));
}

// Those of r^a on a layer approach the rate of its Bernstein ellipse from below, by a power of the
// order.
static double layer_rate(int32_t order) {
  const double root = sqrt(GRADING_RATIO);
  return pow((1 - root) / (1 + root), 2) * pow(1 - 1.0 / order, 3);
}

// So large a share of the error is `singular`, and falls no faster than on a layer.
static struct step raise_order(int32_t order, struct cell_error now, double singular, double price,
                               int32_t longest) {
  struct step step = {.order = order, .error = now.error};
  double parts[2] = {(1 - singular) * now.error, singular * now.error};
  while (step.order < MIN_OF(order + longest, HIGHEST_ORDER) &&
         step.error > price * order_cost(step.order + 1)) {
    const double rate = later_rate(now.rate, order, ++step.order);
    parts[0] *= rate;
    parts[1] *= fmax(rate, layer_rate(step.order));
    step.error = parts[0] + parts[1];
  }
  step.excess = fmax(step.error - price * order_cost(step.order + 1), 0);
  return step;
}

static struct step choose_outer(int32_t order, struct cell_error now, double singular,
                                double price) {
  const struct step raised = raise_order(order, now, singular, price, LONGEST_STEP);
  const double rate = later_rate(now.rate, order, raised.order);
  const bool dear =
      raised.order + (raised.excess > 0) > MAX_OF(order, FAIR_ORDER) && rate > fair_rate;
  const bool slow =
      raised.order > order && later_rate(now.rate, order, MAX_OF(order, SLOW_ORDER)) > slow_rate;
  if (!dear && !slow && !(raised.order == HIGHEST_ORDER && raised.excess > 0)) return raised;
  now = (struct cell_error){.error = now.error * pow(halving_gain, 1 - order),
                            .rate = now.rate / halving_gain};
  struct step halved = raise_order(order, now, singular, HALVES * price, LONGEST_STEP / 3);
  halved.halve = true;
  return halved;
}

// The sum over the layers within the outermost, relative to the first of them.
static double inner_weight(const struct hp_mesh *hp, int32_t v, int32_t layers) {
  const double echo = fmax(layer_echo, layer_share(hp, v));
  return (1 - pow(echo, MAX_OF(layers - 1, 1))) / (1 - echo);
}

// The share of the outermost layer's error that the singularity causes. It is at most what the next
// layer has, scaled to the size and the order of this one.
static double singular_share(const struct hp_mesh *hp, const struct triangle_error *now,
                             int32_t cell) {
  const int32_t v = layered_corner(hp, hp->layers, cell);
  if (v < 0 || now->inner.error == 0) return 1;
  double error = now->inner.error / layer_share(hp, v);
  for (int32_t order = hp->cells[cell].inner_order + 1; order <= hp->cells[cell].order; order++)
    error *= layer_rate(order);
  return error < now->outer.error ? error / now->outer.error : 1;
}

// Until inner layers have been measured, they follow the outermost one.
static struct step choose_inner(const struct planner *p, int32_t cell, double price) {
  const struct hp_mesh *hp = p->hp;
  const int32_t v = layered_corner(hp, p->layers, cell), order = hp->cells[cell].inner_order;
  if (v < 0 || p->map->triangles[cell].inner.error == 0)
    return (struct step){.order = MAX_OF(p->outer[cell].order - 1, MIN_OF(order, LOWEST_ORDER))};
  struct cell_error now = p->map->triangles[cell].inner;
  const double weight = inner_weight(hp, v, p->layers[v]);
  now.error *= weight / inner_weight(hp, v, hp->layers[v]);
  now.rate = fmin(now.rate, slowest_inner_rate);
  return raise_order(order, now, 1, 2 * weight * price, HIGHEST_ORDER);
}

// The innermost cells miss what lies within their size over their order squared.
static double vertex_error(const struct planner *p, int32_t v, int32_t layers) {
  const struct hp_mesh *hp = p->hp;
  const int32_t cell = p->holder[v];
  const struct hp_triangle planned = {.order = p->outer[cell].order,
                                      .inner_order = p->inner[cell].order};
  const double before = layer_order(hp, v, &hp->cells[cell], hp->layers[v]) + 0.5;
  const double after = layer_order(hp, v, &planned, layers) + 0.5;
  const double shrinks = pow(GRADING_RATIO, layers - hp->layers[v]) * pow(before / after, 2);
  return p->map->vertices[v] * pow(shrinks, 2 * hp->singular[v].exponent);
}

static void choose_layers(struct planner *p, int32_t v, double price) {
  const int32_t most = most_layers(p->hp, p->holder[v]);
  const double first = FAN * order_cost(p->outer[p->holder[v]].order) / 4;
  int32_t layers = p->hp->layers[v];
  while (layers < most && vertex_error(p, v, layers) * (1 - layer_share(p->hp, v)) >
                              price * (layers ? layer_cost : first))
    layers++;
  p->layers[v] = layers;
  p->error += vertex_error(p, v, layers);
}

// A ring that needs a high order is too long or too thick, and the next level halves it.
static void choose_rings(struct planner *p, double price) {
  for (int32_t k = 0; k < RING_SLOTS * p->hp->triangles->cell_count; k++) {
    const struct ring_error *now = &p->map->rings[k];
    if (now->cells == 0) continue;
    struct step *step = &p->rings[k];
    *step = raise_order(now->order, now->sum, 0, 2 * now->cells * price, LONGEST_STEP);
    step->halve = now->order >= FAIR_ORDER && step->order + (step->excess > 0) > HIGHEST_ORDER - 2;
    p->error += step->error;
    p->excess += step->excess;
  }
}

// Fills in the steps and layers at a price. Inner orders and layers depend on each other, and take
// each other from the last call, so that they settle as the price does.
static void choose_all(struct planner *p, double price) {
  const struct hp_mesh *hp = p->hp;
  p->error = p->excess = 0;
  for (int32_t c = 0; c < hp->triangles->cell_count; c++) {
    const bool layer = layered_corner(hp, p->layers, c) >= 0; // a quadrilateral, for two triangles
    const struct triangle_error *now = &p->map->triangles[c];
    p->outer[c] = choose_outer(hp->cells[c].order, now->outer,
                               layer ? singular_share(hp, now, c) : 0, (1 + layer) * price);
    p->inner[c] = choose_inner(p, c, price);
    p->error += p->outer[c].error + p->inner[c].error;
    p->excess += p->outer[c].excess + p->inner[c].excess;
  }
  for (int32_t v = 0; v < hp->vertex_count; v++)
    if (p->holder[v] >= 0 && p->map->vertices[v] > 0) choose_layers(p, v, price);
  if (p->rings) choose_rings(p, price);
}

// Triangles that cannot keep up count as if they did.
static void choose_for(struct planner *p, double aim) {
  const double precision = 0.05;
  double high = log(aim),
         low = high - log(FAN * order_cost(HIGHEST_ORDER) * p->hp->triangles->cell_count);
  while (high - low > precision) {
    const double middle = (low + high) / 2;
    choose_all(p, exp(middle));
    *(p->error - p->excess > aim ? &high : &low) = middle;
  }
  choose_all(p, exp(low));
}

static m2d_status begin(struct planner *p, struct arena *arena) {
  const struct hp_mesh *hp = p->hp;
  NEW(arena, p->outer, hp->triangles->cell_count);
  NEW(arena, p->inner, hp->triangles->cell_count);
  if (p->map->rings) NEW(arena, p->rings, (int64_t)RING_SLOTS * hp->triangles->cell_count);
  NEW(arena, p->layers, hp->vertex_count);
  NEW(arena, p->holder, hp->vertex_count);
  for (int32_t v = 0; v < hp->vertex_count; v++) {
    p->layers[v] = hp->layers[v];
    p->holder[v] = -1;
  }
  for (int32_t c = 0; c < hp->triangles->cell_count; c++)
    for (int32_t k = 0; k < 3; k++)
      if (singular_corner(hp, hp->triangles, c, k) >= 0)
        p->holder[hp->triangles->cell_vertices[c][k]] = c;
  return M2D_OK;
}

// Of the steps and layers as they stand, or of the present state.
static double count_unknowns(const struct planner *p, bool planned) {
  const struct hp_mesh *hp = p->hp;
  const int32_t *layers = planned ? p->layers : hp->layers;
  double sum = 0;
  for (int32_t c = 0; c < hp->triangles->cell_count; c++) {
    const int32_t v = layered_corner(hp, layers, c);
    struct hp_triangle t = hp->cells[c];
    if (planned)
      t = (struct hp_triangle){.order = p->outer[c].order, .inner_order = p->inner[c].order};
    sum += (planned && p->outer[c].halve ? HALVES : 1) * order_unknowns(hp, t.order);
    for (int32_t layer = 1; v >= 0 && layer <= layers[v]; layer++)
      sum += 2 * order_unknowns(hp, layer_order(hp, v, &t, layer));
  }
  for (int32_t k = 0; p->rings && k < RING_SLOTS * hp->triangles->cell_count; k++)
    sum += 2 * p->map->rings[k].cells *
           order_unknowns(hp, planned ? p->rings[k].order : p->map->rings[k].order);
  return sum;
}

// Gives up on the aim, a little at a time, until the plan fits.
static bool fit_budget(struct planner *p, double aim, double most_unknowns) {
  const double present = count_unknowns(p, false);
  const double most = budget_share * most_unknowns * present / hp_mesh_unknowns(p->hp);
  if (most > 0 && count_unknowns(p, true) <= fmax(most, present)) return true;
  choose_all(p, HUGE_VAL);
  const double worthless = worthwhile * p->error;
  for (int32_t doublings = 1; ldexp(aim, doublings) < worthless; doublings++) {
    choose_for(p, ldexp(aim, doublings));
    if (count_unknowns(p, true) <= most) return p->error < worthless;
  }
  return false;
}

// Layers converge too slowly for the last digits of a field. Where they have the highest order,
// halved triangles take their place, each ring with 2^(-2a) of the last one's energy.
static m2d_status count_rings(const struct planner *p, double aim, struct arena *arena,
                              int32_t **rings) {
  const struct hp_mesh *hp = p->hp;
  NEW(arena, *rings, hp->vertex_count);
  for (int32_t c = 0; c < hp->triangles->cell_count; c++) {
    const int32_t v = layered_corner(hp, hp->layers, c);
    if (v < 0 || !p->outer[c].halve || hp->cells[c].order < HIGHEST_ORDER) continue;
    const struct triangle_error *now = &p->map->triangles[c];
    const double needed = log2(2 * FAN * (now->outer.error + now->inner.error) / aim) /
                          (2 * hp->singular[v].exponent);
    (*rings)[v] = (int32_t)fmax((*rings)[v], fmin(needed, MOST_RINGS));
  }
  return M2D_OK;
}

static m2d_status add_rings(struct hp_mesh *hp, const int32_t *rings) {
  for (int32_t ring = 0; ring < MOST_RINGS; ring++) {
    SCRATCH(scratch, hp->arena.context);
    bool *marked = NULL;
    NEW(&scratch, marked, hp->triangles->cell_count);
    for (int32_t c = 0; c < hp->triangles->cell_count; c++) {
      const int32_t v = layered_corner(hp, rings, c);
      marked[c] = v >= 0 && ring < rings[v];
    }
    TRY(hp_mesh_refine(hp, marked));
  }
  return M2D_OK;
}

static void change_layer(const struct planner *p, double aim, bool *halved) {
  struct hp_mesh *hp = p->hp;
  bool thinner = false;
  for (int32_t k = 0; k < RING_SLOTS * hp->triangles->cell_count; k++) {
    const struct ring_error *now = &p->map->rings[k];
    if (now->cells == 0) continue;
    if (p->rings[k].order > now->order)
      hp->cells[k / RING_SLOTS].ring_orders[k % RING_SLOTS] = (uint8_t)p->rings[k].order;
    halved[k / RING_SLOTS] |= p->rings[k].halve;
    thinner |= p->rings[k].halve && now->first;
  }
  hp->thinnings += thinner;
  hp->deepenings +=
      (p->map->truncation > truncation_share * aim) + (p->map->truncation > far_too_thin * aim);
}

static m2d_status carry_out(const struct planner *p, double aim, struct arena *arena) {
  struct hp_mesh *hp = p->hp;
  bool *halved = NULL;
  int32_t *rings = NULL;
  NEW(arena, halved, hp->triangles->cell_count);
  TRY(count_rings(p, aim, arena, &rings));
  for (int32_t v = 0; v < hp->vertex_count; v++) hp->layers[v] = p->layers[v];
  for (int32_t c = 0; c < hp->triangles->cell_count; c++) {
    hp->cells[c].order = p->outer[c].order;
    hp->cells[c].inner_order = p->inner[c].order;
    hp->cells[c].density = p->map->triangles[c].energy / cell_area(hp->triangles, c);
    halved[c] = p->outer[c].halve;
  }
  if (p->rings) change_layer(p, aim, halved);
  TRY(hp_mesh_refine(hp, halved));
  return add_rings(hp, rings);
}

m2d_status plan_level(struct hp_mesh *hp, const struct error_map *map, double aim,
                      double most_unknowns, double *expected, bool *cramped) {
  SCRATCH(scratch, hp->arena.context);
  struct planner p = {.hp = hp, .map = map};
  TRY(begin(&p, &scratch));
  choose_for(&p, aim);
  const bool last = p.excess < out_of_reach * aim;
  if (!last) choose_for(&p, p.excess);
  *cramped = !fit_budget(&p, aim, most_unknowns);
  *expected = last && p.error < 2 * out_of_reach * aim ? aim : p.error;
  return *cramped ? M2D_OK : carry_out(&p, aim, &scratch);
}
