#include "singular/plain_medium.h"

static bool agree(double complex a, double complex b) { return cabs(a - b) <= 1e-12 * cabs(a); }

// The centre and, for materials that may vary, a point towards each vertex.
static void probe(const struct setting *s, const struct cell_map *map, struct points *at) {
  double centre[2];
  reference_centre(map->shape, centre);
  points_add(at, centre, 0);
  at->inside = true;
  for (int32_t k = 0; !medium_is_uniform(&s->medium) && k < map->shape; k++) {
    const double *vertex = reference_vertices[map->shape - 3][k];
    points_add(at, (double[]){0.1 * centre[0] + 0.9 * vertex[0], 0.1 * centre[1] + 0.9 * vertex[1]},
               0);
  }
}

m2d_status cell_medium(const struct setting *s, int32_t cell, struct plain_medium *medium) {
  struct cell_map map;
  struct points at;
  sample eps[5], mu[5];
  cell_map_init(&map, s->mesh, cell);
  points_begin(&at, s->mesh, &map, cell);
  probe(s, &map, &at);
  TRY(field_sample(s->medium.eps, M2D_VALUE, &at, eps));
  TRY(field_sample(s->medium.mu_z, M2D_VALUE, &at, mu));
  *medium = (struct plain_medium){eps[0][0], mu[0][0], true};
  for (int32_t q = 0; q < at.count; q++) {
    medium->plain &= agree(medium->eps, eps[q][0]) && agree(medium->mu, mu[q][0]);
    if (s->medium.eps->components == 3)
      medium->plain &= agree(medium->eps, eps[q][2]) && agree(medium->eps, eps[q][2] + eps[q][1]);
  }
  return M2D_OK;
}

bool same_medium(const struct plain_medium *a, const struct plain_medium *b) {
  return a->plain && b->plain && agree(a->eps, b->eps) && agree(a->mu, b->mu);
}
