#include "singular/plain_medium.h"

static const double rounding = 1e-12; // values that differ by a smaller share are one material

static bool agree(double complex a, double complex b) { return cabs(a - b) <= rounding * cabs(a); }

// Samples the centre and, for materials that may vary, a point near each vertex.
m2d_status cell_medium(const struct setting *s, int32_t cell, struct plain_medium *medium) {
  struct cell_map map;
  struct points at;
  sample eps[5], mu[5];
  const double out = 0.9, in = 0.1; // keeps the points off the sides, where materials may jump
  double centre[2];
  cell_map_init(&map, s->mesh, cell);
  points_begin(&at, s->mesh, &map, cell);
  reference_centre(map.shape, centre);
  points_add(&at, centre, 0);
  at.inside = true;
  for (int32_t k = 0; !medium_is_uniform(&s->medium) && k < map.shape; k++) {
    const double *v = reference_vertices[map.shape - 3][k];
    points_add(&at, (double[]){in * centre[0] + out * v[0], in * centre[1] + out * v[1]}, 0);
  }
  TRY(field_sample(s->medium.eps, M2D_VALUE, &at, eps));
  TRY(field_sample(s->medium.mu_z, M2D_VALUE, &at, mu));
  *medium = (struct plain_medium){.eps = eps[0][0], .mu = mu[0][0], .plain = true};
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
