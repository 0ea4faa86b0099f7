#include "system/track.h"

// A shift next to known modes keeps this share of their disc's radius from its middle.
static const double clearance = 0.06;
// Modes are not expected to move by more than this share of their squared wave number.
static const double most_drift = 0.05;
// Within this share of their distance from an absorbing layer's modes, values are near each other.
static const double near_share = 0.15;
// The eigenvalue of a mode errs by about so many times its residual.
static const double residual_gain = 3;
static const double least_residual = 1e-14;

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
    radius = fmax(radius,
                  cabs(m->z - *centre) + fmin(quest_zone(q, m->z) + drift, ROOM_SHARE * m->room));
  }
  radius = fmax(radius, LOCATING_ACCURACY * fmin(q->spacing, cabs(*centre)));
  *centre -= clearance * radius;
  return (1 + clearance) * radius;
}

// As many marks from the first on as one disc can hold, well away from the layer's modes. Those
// may pass between damped ones, which therefore join only their near neighbours, as all do if
// `tight`.
static struct flock next_flock(const struct trail *trail, int32_t first, bool tight) {
  struct flock flock = {.marks = trail->marks + first, .count = 1};
  for (; first + flock.count < trail->count; flock.count++) {
    const struct mark *last = &flock.marks[flock.count];
    const double half = cabs(last->z - flock.marks[0].z) / 2;
    const double beyond = fmax(fmin(last->room, flock.marks[0].room),
                               fmax(last->room, flock.marks[0].room) - 2 * half);
    const bool one_side = 2 * half < fmax(last->room, flock.marks[0].room);
    const double room = fmin(last->room, flock.marks[0].room);
    const bool damped = fabs(cimag(last->z)) > near_share * last->room ||
                        fabs(cimag(flock.marks[0].z)) > near_share * flock.marks[0].room;
    if (tight || damped ? half > near_share * room
                        : !one_side || half > FLOCK_SHARE * (half + beyond))
      break;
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
  const double accuracy = q->precision > 0
                              ? q->precision / (residual_gain * (radius + fabs(cimag(centre))))
                              : q->accuracy;
  h->tracking = true;
  release_slot(&h->best);
  TRY(disc_open(h->pencil, centre, fmin(fmax(accuracy, least_residual), LOCATING_ACCURACY), false,
                &h->disc));
  struct disc *disc = h->disc;
  radius += cabs(disc->centre - centre);
  // A mere guess may lie in a row of the layer's modes, where none would converge.
  const bool guessed = q->walks && isinf(q->drift) && !sure;
  for (int32_t before = -1; disc->modes->count > before && disc->kept < flock.count;) {
    before = disc->modes->count;
    if (guessed)
      TRY(disc_glance(disc, flock.count - disc->kept));
    else
      TRY(disc_extend(disc, flock.count - disc->kept, radius, h->pencil->start != NULL));
    if (!guessed && !h->pencil->start) break;
  }
  if (guessed && disc->kept < wanted) return M2D_OK;
  bool filled = false;
  if (count_within(disc, radius) < flock.count) {
    sure = false;
    TRY(disc_fill(disc, radius, hunt_most_modes(q), &filled));
  }
  if (count_within(disc, MOST_WIDENING * radius) < wanted) return M2D_OK;
  TRY(hunt_rank(h, disc->modes));
  return wanted < q->count || sure || (filled && hunt_radius(h) <= radius) ? M2D_OK : hunt_cover(h);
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

static m2d_status track_flocks(struct hunt *h, const struct trail *trail, bool sure, bool tight) {
  AUTO struct complex_modes *all = NULL;
  struct flock flock = next_flock(trail, 0, tight);
  if (flock.count == trail->count) return track(h, flock, sure);
  TRY(complex_modes_create(context_of(h->pencil->mass), &all));
  for (int32_t first = 0; first < trail->count; first += flock.count) {
    flock = next_flock(trail, first, tight);
    TRY(track_apart(h, trail, flock, sure, all));
    if (!h->best) return M2D_OK;
  }
  return hunt_rank(h, all);
}

m2d_status hunt_track(struct hunt *h, const struct trail *trail, bool sure) {
  bool spread = false;
  for (int32_t first = 0; first < trail->count; first++)
    spread |= next_flock(trail, first, true).count < next_flock(trail, first, false).count;
  TRY(track_flocks(h, trail, sure, false));
  return h->best || !spread ? M2D_OK : track_flocks(h, trail, sure, true);
}
