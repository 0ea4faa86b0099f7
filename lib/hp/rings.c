#include "hp/rings.h"

// From this order on, rings reflect so little that their own modes stand out.
enum { LEAST_FIRST_ORDER = 4, UNKNOWN_WAVE_ORDER = 3 };
// The energy of a wave loses so many digits per radian of depth, and a digit saves an order.
static const double digits_per_radian = 0.6;
enum { SLOT_OF_RADIUS = 9 }; // that of a ring as deep as the window's radius

static int32_t slot_of(const struct setting *setting, int32_t ring) {
  const double depth = setting->stretch->depths[ring] / setting_layer(setting)->rim.radius;
  return (int32_t)fmin(fmax(round(log(depth) / log(RING_GROWTH)) + SLOT_OF_RADIUS, 0),
                       RING_SLOTS - 1);
}

int32_t ring_place(const struct hp_mesh *hp, const struct setting *setting, int32_t cell) {
  const struct ring_cell *own = ring_cell_of(setting_layer(setting), cell);
  return RING_SLOTS * hp->origin[own->cell] + slot_of(setting, own->ring);
}

int32_t ring_order(const struct hp_mesh *hp, const struct setting *setting, int32_t cell,
                   double slowest) {
  const struct ring_cell *own = ring_cell_of(setting_layer(setting), cell);
  const struct hp_triangle *triangle = &hp->cells[hp->origin[own->cell]];
  const double depth = own->spans[0].near + own->spans[1].near;
  const double saved = slowest > 0 ? digits_per_radian * slowest * depth : own->ring;
  const double needed = fmax(ceil(MAX_OF(triangle->order, LEAST_FIRST_ORDER) - saved),
                             slowest > 0 ? LOWEST_ORDER : UNKNOWN_WAVE_ORDER);
  return MAX_OF((int32_t)needed, triangle->ring_orders[slot_of(setting, own->ring)]);
}
