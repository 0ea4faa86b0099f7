#include "study/line/voltage.h"

#include "norm/line_integral.h"
#include "norm/norm.h"

// A mode with less voltage than this share of the L2 norm of its E has next to none.
static const double least_share = 0.02;
// A point lies on a side if it is so near, in the reference cell.
static const double on_side = 1e-7;
// A shorter part of a path, relative to its first line, may lie anywhere.
static const double least_gap = 1e-7;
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

// Outside the mesh E counts as 0, which it is only in a conductor.
static m2d_status require_no_gap(const struct mode_list *list, const struct path_piece *piece,
                                 const double x[2], const double next[2]) {
  const struct setting *s = setting_plain(list->setting);
  const double *a = s->lines.path.points[0], *b = s->lines.path.points[1];
  bool leaves = false;
  for (int32_t k = 0; k < cell_shape(s->mesh, piece->cell); k++) {
    const enum wall_kind kind = s->walls.kind[s->mesh->cell_edges[piece->cell][k]];
    leaves |= kind != NO_WALL && kind != WALL_ELECTRIC;
  }
  leaves &= hypot(x[0] - next[0], x[1] - next[1]) > least_gap * hypot(a[0] - b[0], a[1] - b[1]);
  if (!leaves || is_grounded(list->conductors, piece->cell, x)) return M2D_OK;
  return FAIL(context_of(s), M2D_ERROR_UNSUPPORTED,
              "the path of the voltage leaves the mesh at (%g, %g), where there is no conductor",
              x[0], x[1]);
}

static m2d_status require_whole(const struct mode_list *list, const struct voltage *v) {
  const struct path path = setting_plain(list->setting)->lines.path;
  for (int32_t k = 0; k < v->count; k++) {
    const struct path_piece *p = &v->pieces[k];
    TRY(require_no_gap(list, p, p->from, k > 0 ? p[-1].to : path.points[0]));
    TRY(require_no_gap(list, p, p->to, k + 1 < v->count ? p[1].from : path.points[path.count - 1]));
  }
  return M2D_OK;
}

m2d_status voltage_measure(const struct mode_list *list, const struct guided_mode *mode,
                           struct arena *arena, struct voltage *v) {
  const struct setting *s = list->setting, *plain = setting_plain(s);
  double *squares = NULL, square = 0;
  sample integral;
  TRY(path_cut(plain->mesh, plain->lines.path, arena, &v->pieces, &v->count));
  TRY(require_whole(list, v));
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
