#include "system/hunt.h"

#include "system/track.h"
#include "system/walk.h"

// A shift that approaches the first mode keeps this share of the way.
static const double approach = 0.05;
// A remote shift has come near once the first mode is within so many times its own size.
static const double near_enough = 2;
enum { MOST_APPROACHES = 4, MOST_REMOTE_APPROACHES = 16 };

static void release_hunt(struct hunt *h) {
  release(h->best);
  release(h->disc);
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
    const double way =
        disc->stalled_at != 0 ? disc->stalled_at : creal(disc->modes->items[0].z - disc->centre);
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
    clear &= 2 * last < ROOM_SHARE * mark.room;
    trail->marks[kept++] = mark;
  }
  trail->count = kept;
  return clear;
}

// Whether the walk's last disc has all of the trail, well clear of what it has not converged.
static bool holds_trail(const struct disc *disc, const struct trail *trail) {
  bool holds = disc->kept >= trail->count;
  for (int32_t k = 0; k < trail->count; k++)
    holds &= cabs(trail->marks[k].z - disc->centre) < FLOCK_SHARE * cabs(disc->next);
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
  const double accuracy =
      q->crowded || q->remote ? fmax(q->accuracy, LOCATING_ACCURACY) : q->accuracy;
  bool useful = true;
  h->tracking = false;
  release_slot(&h->best);
  TRY(q->walks ? walk(h, trail, &useful) : open_first_disc(h, accuracy));
  if (!useful) return M2D_OK;
  TRY(hunt_cover(h));
  TRY(leave_trail(h->best, trail));
  if (h->disc->accuracy > q->accuracy) release_slot(&h->best);
  return M2D_OK;
}

// It leaves `best` NULL if the walk pauses, or if the modes that it has seen are not found again.
static m2d_status search(struct hunt *h, struct trail *trail) {
  if (!trail->walking) trail_clear(trail);
  TRY(locate(h, trail));
  return h->best || trail->walking || trail->count == 0 ? M2D_OK : hunt_track(h, trail, false);
}

static m2d_status judge_finally(const struct complex_pencil *pencil,
                                const struct complex_modes *best, struct complex_modes **judged) {
  TRY(complex_modes_create(context_of(best), judged));
  for (int32_t k = 0; k < best->count; k++) {
    struct complex_mode mode = best->items[k];
    if (!mode.judged) TRY(pencil->judge(pencil->user, &mode));
    if (mode.quotient != 0) mode.z = creal(mode.z) + I * cimag(mode.quotient);
    if (mode.kept) TRY(complex_modes_add(*judged, &mode));
  }
  return M2D_OK;
}

m2d_status quest_run(const struct complex_pencil *pencil, const struct quest *quest,
                     struct trail *trail, struct complex_modes **modes) {
  struct hunt h __attribute__((cleanup(release_hunt))) = {.pencil = pencil, .quest = quest};
  const bool resumed = trail->walking;
  if (trail->count >= quest->count && !resumed) TRY(hunt_track(&h, trail, quest->sure));
  if (!h.best) TRY(search(&h, trail));
  // A walk that has gone over several meshes may have seen a mode twice.
  if (!h.best && resumed && !trail->walking && trail->count >= quest->count) TRY(search(&h, trail));
  if (trail->walking) return M2D_OK;
  if (!h.best)
    TRY(h.tracking ? hunt_rank(&h, h.disc->modes)
                   : complex_modes_create(context_of(pencil->mass), &h.best));
  AUTO struct complex_modes *judged = NULL;
  TRY(judge_finally(pencil, h.best, &judged));
  TRY(leave_trail(judged, trail));
  if (pencil->keep && h.disc)
    pencil->keep(pencil->user, h.disc->system, h.disc->mass, h.disc->centre);
  *modes = retain(judged);
  return M2D_OK;
}
