// The modes of an absorbing layer leave the real axis in dense rows, and those that count stay near
// it. So a chain of discs along the axis finds the latter. Each disc takes what converges quickly,
// and is otherwise only shown to be empty: converging even one mode of a row would cost far more.
#include "system/walk.h"

// Up to this share of the distance of the nearest mode that has not converged, a disc has no other.
// It answers for a smaller share of the axis, so that the chain has no narrow waists.
static const double clear_share = 0.75, axis_share = 0.55;
// A step is this much shorter than the mode in the way allows.
static const double caution = 0.9;
// So near a row of the layer, in units of the quest's finest, nothing can be told apart from it: no
// bound mode to its left, in an ordinary layer and in a deep one, and no mode that leaks to its
// right.
static const double least_stride = 5e-3, least_deep_stride = 1e-6, least_leaky_stride = 0.15;
// From one mesh of a walk to the next, a mode moves by less than this share of z - origin.
static const double mesh_drift = 0.05;
// A mode that is bound less than this has a tail too long for an ordinary layer.
static const double weak_binding = 0.1;
enum { MOST_MODES = 64, MOST_DISCS = 200 }; // of one disc; of one walk

struct walker {
  const struct complex_pencil *pencil;
  const struct quest *quest;
  struct trail *trail;
  struct disc **disc;
  int32_t discs; // so far
};

static bool is_targeted(const struct quest *q) { return q->target != 0; }

static int32_t count_up_to(const struct walker *w, double rank) {
  int32_t count = 0;
  for (int32_t k = 0; k < w->trail->count; k++)
    count += quest_rank(w->quest, w->trail->marks[k].z) <= rank;
  return count;
}

static double shortest_stride(const struct quest *q) {
  return (q->deep ? least_deep_stride : least_stride) * q->finest;
}

// How much of the axis on each side the disc answers for. Modes converge in the order of their
// distance, so none is missing before one that has. The edge keeps away from that one, which moves
// with the mesh.
static double half_width(const struct walker *w) {
  const struct disc *disc = *w->disc;
  if (disc->all) return HUGE_VAL;
  const bool leaving = creal(disc->next) < 0 && !is_targeted(w->quest) &&
                       fabs(cimag(disc->next)) < -creal(disc->next) && !w->quest->deep;
  double width = fmax(axis_share * cabs(disc->next),
                      leaving ? least_leaky_stride * w->quest->finest : shortest_stride(w->quest));
  for (int32_t k = 0; k < disc->modes->count; k++) {
    const struct complex_mode *mode = &disc->modes->items[k];
    const double own = (1 + LOCATING_ACCURACY) * fabs(creal(mode->z - disc->centre));
    if (mode->kept) width = fmax(width, own + axis_share * fmax(cabs(disc->next) - own, 0) / 2);
  }
  return width;
}

// Takes in modes while they come quickly, and are still needed or the disc nearly reaches back.
static m2d_status look_around(const struct walker *w, double back) {
  struct disc *disc = *w->disc;
  for (;;) {
    const int32_t found = disc->modes->count, kept = disc->kept;
    const int32_t missing = w->quest->count - w->trail->count - kept;
    TRY(disc_glance(disc, MAX_OF(missing, 1)));
    if (disc->all || disc->modes->count == found || disc->modes->count >= MOST_MODES) return M2D_OK;
    const double width = half_width(w);
    const bool fruitful = disc->kept > kept && disc->kept - kept < missing;
    if (width < back ? width < back / 2 : !fruitful) return M2D_OK;
  }
}

// Whether the walk must begin again with a better layer.
static bool gives_up(const struct walker *w) {
  const struct quest *q = w->quest;
  const struct disc *disc = *w->disc;
  const bool enough = w->trail->count + disc->kept >= q->count && !is_targeted(q);
  double obstacle = disc->all ? HUGE_VAL : cabs(disc->next);
  bool doubt = false;
  for (int32_t k = 0; k < disc->modes->count; k++) {
    const struct complex_mode *mode = &disc->modes->items[k];
    if (!mode->kept) obstacle = fmin(obstacle, cabs(mode->z - disc->centre));
    doubt |= mode->doubtful;
  }
  if (q->may_deepen && !enough && obstacle < weak_binding * q->finest)
    w->trail->want = WANTS_DEEPER;
  else if (q->may_refine && doubt)
    w->trail->want = WANTS_FINER;
  return w->trail->want != WANTS_NOTHING;
}

static m2d_status take_modes(const struct walker *w, const struct complex_modes *modes, double from,
                             double to) {
  for (const struct complex_mode *m = modes->items; m && m < modes->items + modes->count; m++)
    if (m->kept && creal(m->z) > fmin(from, to) && creal(m->z) <= fmax(from, to))
      TRY(trail_add(w->trail, m->z, m->room));
  return M2D_OK;
}

// A mode behind the fronts may have been too slow for the disc that answered for it.
static m2d_status take_stragglers(const struct walker *w) {
  const struct complex_modes *modes = (*w->disc)->modes;
  struct trail *trail = w->trail;
  for (int32_t i = 0; i < modes->count; i++) {
    const struct complex_mode *m = &modes->items[i];
    bool is_new = m->kept && creal(m->z) > trail->fronts[BACKWARD].edge &&
                  creal(m->z) <= trail->fronts[FORWARD].edge;
    for (int32_t k = 0; k < trail->count; k++)
      is_new &= cabs(trail->marks[k].z - m->z) > mesh_drift * cabs(m->z - w->quest->origin);
    if (is_new) TRY(trail_add(trail, m->z, m->room));
  }
  return M2D_OK;
}

// Moves a front to the disc's edge, and plans a step from which the next disc just reaches back.
static void move_front(const struct walker *w, struct front *front, int32_t direction) {
  enum { ITERATIONS = 12 };
  const struct disc *disc = *w->disc;
  front->edge = creal(disc->centre) + direction * half_width(w);
  const double complex obstacle = creal(disc->centre) + disc->next - front->edge;
  front->step = 0;
  for (int32_t k = 0; k < ITERATIONS && !disc->all; k++)
    front->step = caution * axis_share * cabs(direction * front->step - obstacle);
  front->step = fmax(front->step, caution * shortest_stride(w->quest));
}

static m2d_status begin(const struct walker *w) {
  struct front *fronts = w->trail->fronts;
  // A good target needs no second disc.
  TRY(disc_open(w->pencil, w->quest->start,
                is_targeted(w->quest) ? w->quest->accuracy : LOCATING_ACCURACY, false, w->disc));
  TRY(look_around(w, 0));
  w->trail->walking = true;
  if (gives_up(w)) return M2D_OK;
  move_front(w, &fronts[BACKWARD], -1);
  move_front(w, &fronts[FORWARD], 1);
  return take_modes(w, (*w->disc)->modes, fronts[BACKWARD].edge, fronts[FORWARD].edge);
}

// The rank up to which a front has shown all modes.
static double front_rank(const struct walker *w, int32_t side) {
  const struct quest *q = w->quest;
  const double edge = w->trail->fronts[side].edge;
  if (side == FORWARD ? edge - q->origin >= q->limit : !is_targeted(q) || edge <= q->leftmost)
    return HUGE_VAL;
  return quest_rank(q, edge + I * cimag(q->start));
}

static bool has_arrived(const struct walker *w, int32_t side) {
  const double rank = front_rank(w, side);
  return isinf(rank) ||
         (is_targeted(w->quest) ? count_up_to(w, rank) : w->trail->count) >= w->quest->count;
}

// Opens the next disc. `near` receives where its share of the axis begins, and `far` its front.
static m2d_status look_ahead(struct walker *w, const struct front *front, int32_t direction,
                             double *near, struct front *far) {
  if (++w->discs > MOST_DISCS)
    return FAIL(context_of(w->pencil->mass), M2D_ERROR_CONVERGENCE,
                "the wanted modes could not be told from those of the surroundings; give a target "
                "near them, or narrow the window");
  const double complex centre = front->edge + direction * front->step + I * cimag(w->quest->start);
  TRY(disc_open(w->pencil, centre, LOCATING_ACCURACY, false, w->disc));
  const struct disc *disc = *w->disc;
  TRY(look_around(w, fabs(creal(disc->centre) - front->edge)));
  const double reach = fmax(half_width(w), clear_share * cabs(disc->next));
  // Where the pencil can have no shift, there is no better disc to be had.
  *near = creal(disc->centre) == creal(centre) ? creal(centre) - direction * reach : front->edge;
  move_front(w, far, direction);
  return M2D_OK;
}

// What a disc could not converge may be a damped mode, as far from it as the layer's are. A disc at
// that very place tells.
static m2d_status visit(struct walker *w, double complex obstacle) {
  const struct trail *trail = w->trail;
  obstacle = creal(obstacle) - I * fabs(cimag(obstacle));
  bool promising = -cimag(obstacle) < w->quest->cone * creal(obstacle) &&
                   -cimag(obstacle) > mesh_drift * creal(obstacle) &&
                   creal(obstacle) > fmax(trail->fronts[BACKWARD].edge, w->quest->finest) &&
                   creal(obstacle) <= trail->fronts[FORWARD].edge;
  for (int32_t k = 0; k < trail->count; k++)
    promising &= cabs(trail->marks[k].z - obstacle) > mesh_drift * cabs(obstacle);
  if (!promising) return M2D_OK;
  TRY(disc_open(w->pencil, obstacle, LOCATING_ACCURACY, false, w->disc));
  TRY(look_around(w, 0));
  return gives_up(w) ? M2D_OK : take_stragglers(w);
}

// A disc that does not reach back has met something new. Smaller ones then fill the gap.
// NOLINTNEXTLINE(misc-no-recursion): each gap is shorter, and the discs are counted
static m2d_status step(struct walker *w, struct front *front, int32_t direction) {
  struct front far;
  double near = 0;
  TRY(look_ahead(w, front, direction, &near, &far));
  if (gives_up(w)) return M2D_OK;
  TRY(take_stragglers(w));
  const double complex obstacle = (*w->disc)->centre + (*w->disc)->next;
  AUTO struct complex_modes *modes = retain((*w->disc)->modes);
  while (direction * (near - front->edge) > 0) {
    if (has_arrived(w, direction > 0 ? FORWARD : BACKWARD)) return M2D_OK;
    front->step = fmin(front->step, direction * (near - front->edge) / 2);
    TRY(step(w, front, direction));
    if (w->trail->want) return M2D_OK;
  }
  // The front must move, even where the pencil has put the shift behind it.
  if (direction * (far.edge - front->edge) <= 0) {
    front->step *= 2;
    return M2D_OK;
  }
  TRY(take_modes(w, modes, front->edge, far.edge));
  *front = far;
  return visit(w, obstacle);
}

m2d_status quest_walk(const struct complex_pencil *pencil, const struct quest *quest,
                      struct trail *trail, struct disc **disc) {
  struct walker w = {.pencil = pencil, .quest = quest, .trail = trail, .disc = disc};
  if (!trail->walking) TRY(begin(&w));
  for (;;) {
    if (trail->want) return M2D_OK;
    const int32_t side = front_rank(&w, BACKWARD) < front_rank(&w, FORWARD) ? BACKWARD : FORWARD;
    struct front *front = &trail->fronts[side];
    if (has_arrived(&w, side)) break;
    if (!is_targeted(quest) && front->edge + front->step - quest->origin > quest->resolved)
      return M2D_OK;
    TRY(step(&w, front, side == FORWARD ? 1 : -1));
  }
  trail->walking = false;
  return M2D_OK;
}
