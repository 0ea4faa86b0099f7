#include "system/cover.h"

// A probe needs a gap, so a disc reaches at least so many times as far as its last mode.
static const double least_gap = 1.02;
// A mode is alone within this share of the next one's distance, and plain up to this conditioning.
static const double lone_share = 0.7, plain_conditioning = 1.1;
// So many times as far from the shift as the wanted modes, values may be mere rounding.
static const double horizon_factor = 1e4;
// So many modes that do not count are looked through, beside a few per wanted one.
enum { MOST_STRANGERS = 200, STRANGERS_PER_MODE = 8 };

int32_t hunt_most_modes(const struct quest *quest) {
  return MOST_STRANGERS + STRANGERS_PER_MODE * quest->count;
}

static double last_rank(const struct hunt *h) {
  const double complex z = h->best->items[MIN_OF(h->quest->count, h->best->count) - 1].z;
  return quest_rank(h->quest, z) + quest_zone(h->quest, z);
}

m2d_status hunt_rank(struct hunt *h, const struct complex_modes *found) {
  release_slot(&h->best);
  TRY(complex_modes_create(context_of(found), &h->best));
  double horizon = HUGE_VAL;
  for (int32_t k = 0; k < found->count; k++) {
    const struct complex_mode *mode = &found->items[k];
    const double distance = cabs(mode->z - mode->centre);
    if (!mode->kept || distance > horizon) continue;
    if (h->best->count + 1 == h->quest->count && found == h->disc->modes)
      horizon = fmax(horizon_factor * distance, MOST_WIDENING * quest_zone(h->quest, mode->z));
    TRY(complex_modes_add(h->best, mode));
  }
  quest_sort(h->quest, h->best);
  while (h->best->count > h->quest->count &&
         quest_rank(h->quest, h->best->items[h->best->count - 1].z) > last_rank(h))
    release(h->best->items[--h->best->count].blocks);
  return M2D_OK;
}

double hunt_radius(const struct hunt *h) {
  const struct quest *q = h->quest;
  const double complex centre = h->disc->centre;
  const double rank = last_rank(h);
  double own = 0;
  for (const struct complex_mode *m = h->best->items; m < h->best->items + h->best->count; m++)
    own = fmax(own, fmax(cabs(m->z - centre) + fmin(quest_zone(q, m->z), ROOM_SHARE * m->room),
                         least_gap * cabs(m->z - centre)));
  if (h->tracking) return own;
  if (q->ranking == BY_REAL_PART)
    return fmax(own, fmin(hypot(rank - creal(centre), q->height), MOST_WIDENING * own));
  const double bulge = q->ranking == BY_ROOT_DISTANCE ? rank / (4 * cabs(q->target)) : 0;
  // Seen from the left of all eigenvalues, the far side of the target's disc is empty.
  if (creal(centre) < q->origin && q->target == q->origin)
    return fmax(own, fmin(rank + cabs(centre - q->target), MOST_WIDENING * own));
  return fmax(own, rank * (1 + bulge) + cabs(centre - q->target));
}

// A copy of a single wanted mode would only offer another polarisation. It is needed where the one
// found is a mixture with complex weights, whose product with itself is small.
static bool stands_alone(const struct hunt *h) {
  return h->quest->count == 1 && h->best->count == 1 && h->best->items[0].judged &&
         h->best->items[0].conditioning < plain_conditioning &&
         hunt_radius(h) < lone_share * cabs(h->disc->next);
}

m2d_status hunt_cover(struct hunt *h) {
  struct disc *disc = h->disc;
  const int32_t count = h->quest->count, most = hunt_most_modes(h->quest);
  while (disc->kept < count && !disc->all && disc->modes->count < most)
    TRY(disc_extend(disc, MAX_OF(count - disc->kept, (disc->modes->count - disc->kept) / 2),
                    HUGE_VAL, false));
  TRY(hunt_rank(h, disc->modes));
  if (stands_alone(h)) return M2D_OK;
  for (double radius = 0; h->best->count >= count && hunt_radius(h) > least_gap * radius;) {
    bool filled = false;
    radius = hunt_radius(h);
    TRY(disc_fill(disc, radius, 2 * most, &filled));
    if (!filled)
      return FAIL(
          context_of(disc), M2D_ERROR_CONVERGENCE,
          "more than %d other modes lie among the wanted ones; ask for fewer, give a nearer "
          "target, or narrow the window",
          2 * most);
    TRY(hunt_rank(h, disc->modes));
  }
  return M2D_OK;
}
