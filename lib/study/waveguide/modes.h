// Modes as the eigensolver finds them, before they are scaled and described.
#pragma once

#include "maxwell/curl_free.h"
#include "problem/result.h"

enum { MATERIAL_MARGIN = 6 }; // quadrature degrees added for materials that vary within a cell

struct guided_mode {
  double complex beta2;
  double shift;              // that it was found with
  double residual;           // the eigensolver's, as an error of beta^2
  double blur;               // how far from beta^2 a copy may lie through the discretisation
  double unit;               // 0, or what its error is relative to
  struct field_list *blocks; // the cotree field, the curl-free fields, u, perhaps a constant
  // Expressions in the blocks, so they follow any change of those.
  m2d_field *e; // the transverse E
  m2d_field *p; // -i beta Ez
  m2d_field *h; // (beta^2 E - grad p) / mu = k beta H x z
};

// In descending order of Re beta^2. Released like any handle.
struct mode_list {
  struct object object;
  const struct setting *setting;
  double k, largest_index;
  int64_t unknowns;
  int32_t count, u_block;
  struct guided_mode *modes;
};

struct guide;
m2d_status mode_list_create(const struct guide *guide, double k, struct mode_list **list);
void mode_list_remove(struct mode_list *list, int32_t index);

// Appends a mode, of whose blocks the list keeps a reference.
m2d_status mode_list_add(struct mode_list *list, double complex beta2, double shift,
                         struct field_list *blocks);

// Whether two modes are copies of one, as far as their errors let tell.
bool modes_tie(const struct guided_mode *a, const struct guided_mode *b);

// The root with Im beta >= 0.
double complex mode_beta(const struct guided_mode *mode);

// z x v
m2d_status vector_turn_left(m2d_field *v, m2d_field **turned);

// products[i * columns + j] is the integral of left[i] . right[j] over the mesh, for vector fields
// and without conjugation. `space` is NULL, or that of the modes which they all come from.
// Collective.
m2d_status vector_products(m2d_mesh *mesh, const m2d_space *space, int32_t rows,
                           m2d_field *const *left, int32_t columns, m2d_field *const *right,
                           double complex *products);

// Makes the copies of each multiple mode orthogonal. They become TE and TM where they can, and then
// as like the `models` as they can be or, without any, polarised along x and y. Collective.
m2d_status modes_separate(struct mode_list *list, int32_t model_count, m2d_field *const *models);

// Mode k of the result is modes[chosen[k]]. If `overlaps` are given, of each with the conjugate of
// the field that it continues, it takes its sign from those. Collective.
m2d_status modes_describe(const struct mode_list *list, int32_t count, const int32_t *chosen,
                          const double complex *overlaps, m2d_result **result);
