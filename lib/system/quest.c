#include "system/quest.h"

// The zone is this share of a mode's squared wave number, but at most this share of the spacing.
static const double zone_share = 2e-2, spacing_share = 0.5;

void trail_clear(struct trail *trail) {
  arena_release(&trail->arena);
  *trail = (struct trail){.arena = trail->arena};
}

m2d_status trail_add(struct trail *trail, double complex z, double room) {
  GROW(&trail->arena, trail->marks, trail->count);
  struct mark *place = &trail->marks[trail->count++];
  for (; place > trail->marks && creal(place[-1].z) > creal(z); place--) place[0] = place[-1];
  *place = (struct mark){.z = z, .room = room};
  return M2D_OK;
}

double quest_zone(const struct quest *quest, double complex z) {
  return fmin(zone_share * cabs(z - quest->origin), spacing_share * quest->spacing);
}

double zone_stakes(double square, double spacing) {
  return fmax(zone_share * square / (spacing_share * spacing), 1);
}

void quest_sort(const struct quest *quest, struct complex_modes *modes) {
  for (int32_t k = 1; k < modes->count; k++) {
    const struct complex_mode mode = modes->items[k];
    struct complex_mode *place = &modes->items[k];
    for (; place > modes->items && quest_rank(quest, place[-1].z) > quest_rank(quest, mode.z);
         place--)
      place[0] = place[-1];
    *place = mode;
  }
}

// The roots are those of z / target, which stay clear of the branch cut.
double quest_rank(const struct quest *quest, double complex z) {
  if (quest->ranking == BY_REAL_PART) return creal(z);
  if (quest->ranking == BY_DISTANCE) return cabs(z - quest->target);
  return 2 * cabs(quest->target) * cabs(csqrt(z / quest->target) - 1);
}
