#include "study/line/voltage.h"

#include "norm/line_integral.h"
#include "norm/norm.h"

// A mode with less voltage than this share of the L2 norm of its E has next to none.
static const double least_share = 0.02;
// A point lies on a side if it is so near, in the reference cell.
static const double on_side = 1e-7;
enum { SIZE_DEGREE = 4 }; // of the quadrature for that norm, which needs one digit

// Whether the end of a piece lies in or on a conductor.
static bool is_grounded(const struct conductors *c, int32_t cell, const double x[2]) {
  struct cell_map map;
  struct jet hats[4];
  double xi[2], off = 0; // the share of the vertices that belong to no conductor
  cell_map_init(&map, c->mesh, cell);
  if (!cell_map_invert(&map, (double[]){x[0] - map.origin[0], x[1] - map.origin[1]}, xi))
    return false;
  vertex_functions(map.shape, xi, hats);
  for (int32_t k = 0; k < map.shape; k++)
    if (c->of_vertex[c->mesh->cell_vertices[cell][k]] < 0) off += fabs(hats[k].v);
  return off < on_side;
}

m2d_status voltage_measure(const struct mode_list *list, const struct guided_mode *mode,
                           struct arena *arena, struct voltage *v) {
  const struct setting *s = list->setting, *plain = setting_plain(s);
  double *squares = NULL, square = 0;
  sample integral;
  TRY(path_cut(plain->mesh, plain->lines.path, arena, &v->pieces, &v->count));
  TRY(integrate_pieces(mode->e, M2D_TANGENTIAL, s->mesh, v->count, v->pieces, integral));
  NEW(arena, squares, s->mesh->cell_count);
  TRY(m2d_field_cell_norms(mode->e, s->mesh, M2D_NORM_L2, SIZE_DEGREE, squares));
  for (int32_t c = 0; c < plain->mesh->cell_count; c++) square += squares[c];
  v->value = integral[0];
  v->scale = cabs(v->value) > least_share * sqrt(square) ? cabs(v->value) : sqrt(square);
  const struct path_piece *first = v->pieces, *last = first + v->count - 1;
  v->loose_ends[0] = is_grounded(list->conductors, first->cell, first->from) ? -1 : first->cell;
  v->loose_ends[1] = is_grounded(list->conductors, last->cell, last->to) ? -1 : last->cell;
  return M2D_OK;
}
