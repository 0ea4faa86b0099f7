#include "system/hunt.h"

#include "system/walk.h"

// A shift next to known modes keeps this share of their disc's radius from its middle.
static const double clearance = 0.06;
// Modes are not expected to move by more than this share of their squared wave number.
static const double most_drift = 0.05;
// A shift that approaches the first mode keeps this share of the way.
static const double approach = 0.05;
// A remote shift has come near once the first mode is within so many times its own size.
static const double near_enough = 2;
// The height of the wanted values widens a disc by no more than this factor.
static const double most_widening = 2;
// A probe needs a gap, so a disc reaches at least so many times as far as its last mode.
static const double least_gap = 1.02;
// A disc reaches at most this share of the way from a mode to those of an absorbing layer, and a
// flock of modes this share of the way from its middle.
static const double room_share = 0.4, flock_share = 0.8;
// A mode is alone within this share of the next one's distance, and plain up to this conditioning.
static const double lone_share = 0.7, plain_conditioning = 1.1;
// So many times as far from the shift as the wanted modes, values may be mere rounding.
static const double horizon_factor = 1e4;
// The eigenvalue of a mode errs by about so many times its residual.
static const double residual_gain = 3;
static const double least_residual = 1e-14;
enum { MOST_APPROACHES = 4, MOST_REMOTE_APPROACHES = 16 };
// So many modes that do not count are looked through, beside a few per wanted one.
enum { MOST_STRANGERS = 200, STRANGERS_PER_MODE = 8 };

struct hunt {
  const struct complex_pencil *pencil;
  const struct quest *quest;
  struct disc *disc;
  struct complex_modes *best; // the disc's modes that count, by rank
  bool tracking;              // the disc lies around known modes
};

static void release_hunt(struct hunt *h) {
  release(h->best);
  release(h->disc);
}

static int32_t most_modes(const struct quest *quest) {
  return MOST_STRANGERS + STRANGERS_PER_MODE * quest->count;
}

static double last_rank(const struct hunt *h) {
  const double complex z = h->best->items[MIN_OF(h->quest->count, h->best->count) - 1].z;
  return quest_rank(h->quest, z) + quest_zone(h->quest, z);
}

static m2d_status rank_modes(struct hunt *h, const struct complex_modes *found) {
  release_slot(&h->best);
  TRY(complex_modes_create(context_of(found), &h->best));
  double horizon = HUGE_VAL;
  for (int32_t k = 0; k < found->count; k++) {
    const struct complex_mode *mode = &found->items[k];
    const double distance = cabs(mode->z - mode->centre);
    if (!mode->kept || distance > horizon) continue;
    if (h->best->count + 1 == h->quest->count && found == h->disc->modes)
      horizon = fmax(horizon_factor * distance, most_widening * quest_zone(h->quest, mode->z));
    TRY(complex_modes_add(h->best, mode));
    struct complex_mode *place = &h->best->items[h->best->count - 1];
    for (; place > h->best->items && quest_rank(h->quest, place[-1].z) > quest_rank(h->quest, mode->z);
         place--)
      place[0] = place[-1];
    *place = *mode;
  }
  while (h->best->count > h->quest->count &&
         quest_rank(h->quest, h->best->items[h->best->count - 1].z) > last_rank(h))
    release(h->best->items[--h->best->count].blocks);
  return M2D_OK;
}

// The radius within which every mode lies that could outrank the best.
static double needed_radius(const struct hunt *h) {
  const struct quest *q = h->quest;
  const double complex centre = h->disc->centre;
  const double rank = last_rank(h);
  double own = 0;
  for (const struct complex_mode *m = h->best->items; m < h->best->items + h->best->count; m++)
    own = fmax(own, fmax(cabs(m->z - centre) + fmin(quest_zone(q, m->z), room_share * m->room), least_gap * cabs(m->z - centre)));
  if (h->tracking) return own;
  if (q->ranking == BY_REAL_PART)
    return fmax(own, fmin(hypot(rank - creal(centre), q->height), most_widening * own));
  const double bulge = q->ranking == BY_ROOT_DISTANCE ? rank / (4 * cabs(q->target)) : 0;
  // Seen from the left of all eigenvalues, the far side of the target's disc is empty.
  if (creal(centre) < q->origin && q->target == q->origin)
    return fmax(own, fmin(rank + cabs(centre - q->target), most_widening * own));
  return fmax(own, rank * (1 + bulge) + cabs(centre - q->target));
}

// A copy of a single wanted mode would only offer another polarisation. It is needed where the one
// found is a mixture with complex weights, whose product with itself is small.
static bool stands_alone(const struct hunt *h) {
  return h->quest->count == 1 && h->best->count == 1 &&
         h->best->items[0].judged && h->best->items[0].conditioning < plain_conditioning &&
         needed_radius(h) < lone_share * cabs(h->disc->next);
}

// Takes in modes until enough of them count, and no other could outrank those.
static m2d_status cover(struct hunt *h) {
  struct disc *disc = h->disc;
  const int32_t count = h->quest->count, most = most_modes(h->quest);
  while (disc->kept < count && !disc->all && disc->modes->count < most)
    TRY(disc_extend(disc, MAX_OF(count - disc->kept, (disc->modes->count - disc->kept) / 2), HUGE_VAL,
                    false));
  TRY(rank_modes(h, disc->modes));
  if (stands_alone(h)) return M2D_OK;
  for (double radius = 0; h->best->count >= count && needed_radius(h) > least_gap * radius;) {
    bool filled = false;
    radius = needed_radius(h);
    TRY(disc_fill(disc, radius, 2 * most, &filled));
    if (!filled)
      return FAIL(context_of(disc), M2D_ERROR_CONVERGENCE,
                  "more than %d other modes lie among the wanted ones; ask for fewer, give a nearer "
                  "target, or narrow the window",
                  2 * most);
    TRY(rank_modes(h, disc->modes));
  }
  return M2D_OK;
}

// Where the first modes lie close together, far from the shift, the eigensolver stalls or mixes
// them. By then it knows roughly where they are.
static m2d_status open_first_disc(struct hunt *h, double accuracy) {
  const struct quest *q = h->quest;
  const bool movable = q->ranking == BY_REAL_PART || q->target == q->origin;
  const int32_t most = !movable ? 0 : q->remote ? MOST_REMOTE_APPROACHES : MOST_APPROACHES;
  double complex centre = q->start;
  for (int32_t step = 0;; step++) {
    TRY(disc_open(h->pencil, centre, accuracy, step < most, &h->disc));
    TRY(disc_extend(h->disc, q->remote ? 1 : q->count, HUGE_VAL, false));
    const struct disc *disc = h->disc;
    if (step == most || disc->all) return M2D_OK;
    const double way = disc->stalled_at != 0 ? disc->stalled_at
                                             : creal(disc->modes->items[0].z - disc->centre);
    const double first = creal(disc->centre) + way;
    const bool remote = q->remote && way > near_enough * fmax(fabs(first), fabs(q->origin));
    if (disc->stalled_at == 0 && !remote) return M2D_OK;
    // The eigensolver cannot tell up from down, but the modes lie between the axis and the height.
    const double climb = copysign(cimag(disc->next), q->height / 2 - cimag(disc->centre));
    if (disc->stalled_at != 0 && q->height != 0 && fabs(climb) > fabs(creal(disc->next)))
      centre = disc->centre + I * (1 - approach) * climb;
    else
      centre = first - approach * fabs(way) + I * cimag(disc->centre);
  }
}

static m2d_status leave_trail(const struct complex_modes *modes, struct trail *trail) {
  trail_clear(trail);
  for (int32_t k = 0; k < modes->count; k++)
    TRY(trail_add(trail, modes->items[k].z, modes->items[k].room));
  return M2D_OK;
}

// Keeps the marks that can be wanted. Returns whether the disc around the target that holds them is
// clear of the layer's modes.
static bool prune_trail(const struct quest *q, struct trail *trail) {
  double last = HUGE_VAL;
  bool clear = trail->count >= q->count && q->target != 0;
  for (const struct mark *m = trail->marks; m < trail->marks + trail->count; m++) {
    int32_t ahead = 0;
    for (int32_t k = 0; k < trail->count; k++)
      ahead += quest_rank(q, trail->marks[k].z) <= quest_rank(q, m->z);
    if (ahead >= q->count) last = fmin(last, quest_rank(q, m->z) + quest_zone(q, m->z));
  }
  int32_t kept = 0;
  for (int32_t k = 0; k < trail->count; k++) {
    const struct mark mark = trail->marks[k];
    if (quest_rank(q, mark.z) > last) continue;
    clear &= 2 * last < room_share * mark.room;
    trail->marks[kept++] = mark;
  }
  trail->count = kept;
  return clear;
}

// Whether the walk's last disc has all of the trail, well clear of what it has not converged.
static bool holds_trail(const struct disc *disc, const struct trail *trail) {
  bool holds = disc->kept >= trail->count;
  for (int32_t k = 0; k < trail->count; k++)
    holds &= cabs(trail->marks[k].z - disc->centre) < flock_share * cabs(disc->next);
  return holds;
}

// Afterwards the disc is `useful` if it can be made to cover the wanted modes.
static m2d_status walk(struct hunt *h, struct trail *trail, bool *useful) {
  struct quest q = *h->quest;
  if (q.remote && !trail->walking) {
    TRY(open_first_disc(h, LOCATING_ACCURACY));
    q.start = h->disc->centre;
  }
  TRY(quest_walk(h->pencil, &q, trail, &h->disc));
  *useful = false;
  if (trail->walking) return M2D_OK;
  if (prune_trail(&q, trail)) {
    *useful = true;
    return h->disc->centre == q.start
               ? M2D_OK
               : disc_open(h->pencil, q.start, LOCATING_ACCURACY, false, &h->disc);
  }
  h->tracking = *useful = q.accuracy >= LOCATING_ACCURACY && trail->count >= q.count && h->disc &&
                          holds_trail(h->disc, trail);
  return M2D_OK;
}

// Searches from the start. It leaves `best` NULL if the modes are only on the trail.
static m2d_status locate(struct hunt *h, struct trail *trail) {
  const struct quest *q = h->quest;
  const double accuracy = q->crowded || q->remote ? fmax(q->accuracy, LOCATING_ACCURACY) : q->accuracy;
  bool useful = true;
  h->tracking = false;
  release_slot(&h->best);
  TRY(q->walks ? walk(h, trail, &useful) : open_first_disc(h, accuracy));
  if (!useful) return M2D_OK;
  TRY(cover(h));
  TRY(leave_trail(h->best, trail));
  if (h->disc->accuracy > q->accuracy) release_slot(&h->best);
  return M2D_OK;
}

// Neighbours on the trail.
struct flock {
  const struct mark *marks;
  int32_t count;
};

// The disc that holds the flock's values with their zones.
static double enclose(const struct quest *q, struct flock flock, double complex *centre) {
  double radius = 0;
  *centre = creal(flock.marks[0].z + flock.marks[flock.count - 1].z) / 2;
  for (int32_t k = 0; k < flock.count; k++) *centre += I * cimag(flock.marks[k].z) / flock.count;
  for (const struct mark *m = flock.marks; m < flock.marks + flock.count; m++) {
    const double drift = fmin(q->drift, most_drift * cabs(m->z - q->origin));
    radius = fmax(radius, cabs(m->z - *centre) + fmin(quest_zone(q, m->z) + drift, room_share * m->room));
  }
  radius = fmax(radius, LOCATING_ACCURACY * fmin(q->spacing, cabs(*centre)));
  *centre -= clearance * radius;
  return (1 + clearance) * radius;
}

// As many marks from the first on as one disc can hold, well away from the layer's modes.
static struct flock next_flock(const struct trail *trail, int32_t first) {
  struct flock flock = {.marks = trail->marks + first, .count = 1};
  for (; first + flock.count < trail->count; flock.count++) {
    const struct mark *last = &flock.marks[flock.count];
    const double half = cabs(last->z - flock.marks[0].z) / 2;
    const double beyond = fmax(fmin(last->room, flock.marks[0].room), fmax(last->room, flock.marks[0].room) - 2 * half);
    const bool one_side = 2 * half < fmax(last->room, flock.marks[0].room);
    if (!one_side || half > flock_share * (half + beyond)) break;
  }
  return flock;
}

static int32_t count_within(const struct disc *disc, double radius) {
  int32_t count = 0;
  for (int32_t k = 0; k < disc->modes->count; k++)
    count += disc->modes->items[k].kept && cabs(disc->modes->items[k].z - disc->centre) <= radius;
  return count;
}

// Finds the flock's modes again, from a shift among them. It leaves `best` NULL if some are gone.
static m2d_status track(struct hunt *h, struct flock flock, bool sure) {
  const struct quest *q = h->quest;
  const int32_t wanted = MIN_OF(q->count, flock.count);
  double complex centre = 0;
  double radius = enclose(q, flock, &centre);
  const double accuracy =
      q->precision > 0 ? q->precision / (residual_gain * (radius + fabs(cimag(centre)))) : q->accuracy;
  h->tracking = true;
  release_slot(&h->best);
  TRY(disc_open(h->pencil, centre, fmin(fmax(accuracy, least_residual), LOCATING_ACCURACY), false,
                &h->disc));
  struct disc *disc = h->disc;
  radius += cabs(disc->centre - centre);
  for (int32_t before = -1; disc->modes->count > before && disc->kept < flock.count;) {
    const bool following = h->pencil->start != NULL;
    before = disc->modes->count;
    TRY(disc_extend(disc, flock.count - disc->kept, radius, following));
    if (!following) break;
  }
  bool filled = false;
  if (count_within(disc, radius) < flock.count) {
    sure = false;
    TRY(disc_fill(disc, radius, most_modes(q), &filled));
  }
  if (count_within(disc, most_widening * radius) < wanted) return M2D_OK;
  TRY(rank_modes(h, disc->modes));
  return wanted < q->count || sure || (filled && needed_radius(h) <= radius) ? M2D_OK : cover(h);
}

// Tracks a flock for its own sake, and keeps the modes that lie nearer to it than to the others.
static m2d_status track_apart(struct hunt *h, const struct trail *trail, struct flock flock,
                              bool sure, struct complex_modes *all) {
  const struct quest *whole = h->quest;
  const struct mark *first = flock.marks, *end = first + flock.count;
  const double low = first > trail->marks ? creal(first[-1].z + first->z) / 2 : -HUGE_VAL;
  const double high = end < trail->marks + trail->count ? creal(end[-1].z + end->z) / 2 : HUGE_VAL;
  struct quest part = *whole;
  part.count = flock.count;
  h->quest = &part;
  const m2d_status status = track(h, flock, sure);
  h->quest = whole;
  TRY(status);
  for (int32_t k = 0; h->best && k < h->disc->modes->count; k++) {
    const struct complex_mode *mode = &h->disc->modes->items[k];
    if (creal(mode->z) > low && creal(mode->z) <= high) TRY(complex_modes_add(all, mode));
  }
  return M2D_OK;
}

static m2d_status track_all(struct hunt *h, const struct trail *trail, bool sure) {
  AUTO struct complex_modes *all = NULL;
  if (next_flock(trail, 0).count == trail->count) return track(h, next_flock(trail, 0), sure);
  TRY(complex_modes_create(context_of(h->pencil->mass), &all));
  for (int32_t first = 0; first < trail->count; first += next_flock(trail, first).count) {
    TRY(track_apart(h, trail, next_flock(trail, first), sure, all));
    if (!h->best) return M2D_OK;
  }
  return rank_modes(h, all);
}

// It leaves `best` NULL if the walk pauses, or if the modes that it has seen are not found again.
static m2d_status search(struct hunt *h, struct trail *trail) {
  if (!trail->walking) trail_clear(trail);
  TRY(locate(h, trail));
  return h->best || trail->walking || trail->count == 0 ? M2D_OK : track_all(h, trail, false);
}

m2d_status quest_run(const struct complex_pencil *pencil, const struct quest *quest,
                     struct trail *trail, struct complex_modes **modes) {
  struct hunt h __attribute__((cleanup(release_hunt))) = {.pencil = pencil, .quest = quest};
  const bool resumed = trail->walking;
  if (trail->count >= quest->count && !resumed) TRY(track_all(&h, trail, quest->sure));
  if (!h.best) TRY(search(&h, trail));
  // A walk that has gone over several meshes may have seen a mode twice.
  if (!h.best && resumed && !trail->walking && trail->count >= quest->count) TRY(search(&h, trail));
  if (trail->walking) return M2D_OK;
  if (!h.best) TRY(h.tracking ? rank_modes(&h, h.disc->modes) : complex_modes_create(context_of(pencil->mass), &h.best));
  for (struct complex_mode *m = h.best->items; m && m < h.best->items + h.best->count; m++) {
    if (!m->judged) TRY(pencil->judge(pencil->user, m));
    if (m->quotient != 0) m->z = CMPLX(creal(m->z), cimag(m->quotient));
  }
  TRY(leave_trail(h.best, trail));
  *modes = retain(h.best);
  return M2D_OK;
}
