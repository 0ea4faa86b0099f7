// The modes of an absorbing layer leave the real axis, and those that count stay near it. So a row
// of small discs along the axis finds the latter, where one large disc would hold hundreds of the
// former.
#include "system/walk.h"

// A disc reaches back at least this share of the way to the last centre, so that the two overlap.
static const double overlap = 0.7;
// Where a disc is smaller than this share of the way so far, the next takes more modes.
static const double short_stride = 0.15;
enum { FEW_MODES = 2, MANY_MODES = 32, MOST_MODES = 128 };

// Takes in more modes until the disc reaches back far enough, and has all copies of those that
// count.
static m2d_status widen(struct disc *disc, int32_t more, double least) {
  bool filled = false;
  while (!disc->all && disc->modes->count < MOST_MODES &&
         (disc->modes->count == 0 || disc_reach(disc) < least)) {
    TRY(disc_extend(disc, more, HUGE_VAL, false));
    more = disc->modes->count;
  }
  double radius = 0;
  for (const struct complex_mode *m = disc->modes->items; m < disc->modes->items + disc->modes->count;
       m++)
    if (m->kept) radius = (1 + short_stride) * cabs(m->z - disc->centre);
  return radius > 0 ? disc_fill(disc, radius, MOST_MODES, &filled) : M2D_OK;
}

// Each disc answers for the axis up to half way to the next.
static m2d_status take_share(const struct disc *disc, struct trail *trail) {
  trail->stride = disc->all ? HUGE_VAL : disc_reach(disc);
  const double end = creal(disc->centre) + trail->stride / 2;
  for (const struct complex_mode *m = disc->modes->items; m < disc->modes->items + disc->modes->count;
       m++) {
    if (m->kept && creal(m->z) > trail->walked && creal(m->z) <= end) TRY(trail_add(trail, m->z));
  }
  trail->walked = end;
  return M2D_OK;
}

m2d_status quest_walk(const struct complex_pencil *pencil, const struct quest *quest,
                      struct trail *trail, struct disc **disc) {
  int32_t more = FEW_MODES;
  if (!trail->walking) {
    trail->walking = true;
    trail->walked = -HUGE_VAL;
    TRY(widen(*disc, more, 0));
    TRY(take_share(*disc, trail));
  }
  while (trail->count < quest->count && trail->walked - quest->origin < quest->limit) {
    const double centre = trail->walked + trail->stride / 2;
    if (centre + trail->stride / 2 - quest->origin > quest->resolved) return M2D_OK;
    TRY(disc_open(pencil, centre, LOCATING_ACCURACY, false, disc));
    TRY(widen(*disc, more, overlap * trail->stride + fabs(creal((*disc)->centre) - centre)));
    TRY(take_share(*disc, trail));
    if (trail->stride < short_stride * (centre - quest->origin)) more = MIN_OF(2 * more, MANY_MODES);
  }
  trail->walking = false;
  return M2D_OK;
}
