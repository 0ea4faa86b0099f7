// Modes as the eigensolver finds them, before they are scaled and described.
#pragma once

#include "maxwell/curl_free.h"
#include "problem/result.h"

enum { MATERIAL_MARGIN = 6 }; // quadrature degrees added for materials that vary within a cell

struct guided_mode {
  double complex beta2;
  double shift;              // that it was found with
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
  double k;
  int64_t unknowns;
  int32_t count;
  bool apart; // the next mode is far from being a copy of the last
  struct guided_mode *modes;
};

m2d_status mode_list_create(const struct setting *setting, double k, struct mode_list **list);

// Appends a mode, of whose blocks the list keeps a reference.
m2d_status mode_list_add(struct mode_list *list, double complex beta2, double shift,
                         struct field_list *blocks, int32_t u_block);

// Whether two modes are copies of one, as far as the eigensolver can tell.
bool modes_tie(const struct guided_mode *a, const struct guided_mode *b);

// The root with Im beta >= 0.
double complex mode_beta(const struct guided_mode *mode);

// z x v
m2d_status vector_turn_left(m2d_field *v, m2d_field **turned);

// products[i * columns + j] is the integral of left[i] . right[j] over the mesh, for vector fields
// and without conjugation. Collective.
m2d_status vector_products(m2d_mesh *mesh, int32_t rows, m2d_field *const *left, int32_t columns,
                           m2d_field *const *right, double complex *products);

// Makes the copies of each multiple mode orthogonal. They become TE and TM where they can, and then
// as like the `models` as they can be or, without any, polarised along x and y. Collective.
m2d_status modes_separate(struct mode_list *list, int32_t model_count, m2d_field *const *models);

// Mode k of the result is modes[chosen[k]], with the sign of models[k] if given. Collective.
m2d_status modes_describe(const struct mode_list *list, int32_t count, const int32_t *chosen,
                          m2d_field *const *models, m2d_result **result);
