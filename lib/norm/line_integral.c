#include "norm/line_integral.h"

#include "mesh/curve.h"
#include "mesh/group.h"
#include "norm/norm.h"

#include <string.h>

// Along a straight line a field of a quadrilateral has twice its degree; the rest is for curved
// cells and rough fields.
enum { DEGREE_MARGIN = 16, MOST_POINTS = 1000000 };

static int32_t degree_for(const m2d_field *field) {
  return MIN_OF(2 * field->degree + DEGREE_MARGIN, MAX_RULE_DEGREE);
}

// `step` is the element of the line, as a vector.
static void add_value(m2d_operator op, int32_t components, const sample v, const double step[2],
                      sample integral) {
  if (op == M2D_TANGENTIAL) integral[0] += v[0] * step[0] + v[1] * step[1];
  if (op == M2D_NORMAL) integral[0] += v[0] * step[1] - v[1] * step[0];
  for (int32_t c = 0; op == M2D_VALUE && c < components; c++)
    integral[c] += v[c] * hypot(step[0], step[1]);
}

// A point that rounding puts far outside a tiny cell is left out.
static m2d_status add_piece(m2d_field *field, m2d_operator op, const m2d_mesh *mesh,
                            const struct rule *rule, const struct path_piece *piece,
                            sample integral) {
  const double along[2] = {piece->to[0] - piece->from[0], piece->to[1] - piece->from[1]};
  struct cell_map map;
  struct points at;
  sample values[BATCH];
  cell_map_init(&map, mesh, piece->cell);
  points_begin(&at, mesh, &map, piece->cell);
  for (int32_t q = 0; q < rule->count; q++) {
    double offset[2], xi[2];
    for (int32_t d = 0; d < 2; d++)
      offset[d] = piece->from[d] - map.origin[d] + rule->xi[q][0] * along[d];
    if (cell_map_invert(&map, offset, xi) && reference_distance(map.shape, xi) < 1)
      points_add(&at, xi, 0);
    else
      return M2D_OK;
  }
  TRY(field_sample(field, M2D_VALUE, &at, values));
  for (int32_t q = 0; q < at.count; q++)
    add_value(op, field->components, values[q],
              (double[]){rule->weight[q] * along[0], rule->weight[q] * along[1]}, integral);
  return M2D_OK;
}

m2d_status integrate_pieces(m2d_field *field, m2d_operator op, const m2d_mesh *mesh, int32_t count,
                            const struct path_piece *pieces, sample integral) {
  struct rule_book *book = NULL;
  const struct rule *rule = NULL;
  memset(integral, 0, sizeof(sample));
  TRY(rule_book_open(context_of(mesh), &book));
  TRY(rule_on_interval(book, degree_for(field), &rule));
  for (int32_t k = 0; k < count; k++) TRY(add_piece(field, op, mesh, rule, &pieces[k], integral));
  return M2D_OK;
}

static m2d_status check_operator(const m2d_field *field, const m2d_mesh *mesh, m2d_operator op) {
  REQUIRE(context_of(field), context_of(mesh) == context_of(field),
          "the field and the mesh belong to different contexts");
  REQUIRE(context_of(field),
          op == M2D_VALUE || (field->components == 2 && (op == M2D_TANGENTIAL || op == M2D_NORMAL)),
          "a line integral is of the value of a field, or of a vector's tangential or normal part");
  return M2D_OK;
}

static void copy_out(const m2d_field *field, m2d_operator op, const sample sum, double *integral) {
  memcpy(integral, sum, (size_t)(op == M2D_VALUE ? field->components : 1) * sizeof *sum);
}

m2d_status m2d_field_integrate_path(m2d_field *field, m2d_operator op, m2d_mesh *mesh,
                                    int32_t count, const double *xy, double *integral) {
  NOT_NULL(NULL, field);
  m2d_context *context = context_of(field);
  NOT_NULL(context, mesh);
  IN_RANGE(context, count, 2, MOST_POINTS);
  NOT_NULL(context, xy);
  NOT_NULL(context, integral);
  TRY(check_operator(field, mesh, op));
  for (int32_t k = 0; k < 2 * count; k++) FINITE(context, xy[k]);
  SCRATCH(scratch, context);
  struct path_piece *pieces = NULL;
  sample sum;
  TRY(path_cut(mesh, (struct path){count, (double(*)[2])xy}, &scratch, &pieces, &count));
  TRY(integrate_pieces(field, op, mesh, count, pieces, sum));
  copy_out(field, op, sum, integral);
  return M2D_OK;
}

// In the edge's own direction, or against it.
static m2d_status add_edge(m2d_field *field, m2d_operator op, const struct plan *plan, int32_t edge,
                           bool backwards, sample integral) {
  const m2d_mesh *mesh = plan->mesh;
  const int32_t cell = mesh->edge_cells[edge][0], side = side_of_edge(mesh, cell, edge);
  const double sign = side_reversed(mesh, cell, side) == backwards ? 1 : -1;
  struct sweep sweep;
  sample values[BATCH];
  TRY(sweep_side(&sweep, plan, cell, side));
  while (sweep_next(&sweep)) {
    TRY(field_sample(field, M2D_VALUE, &sweep.at, values));
    for (int32_t q = 0; q < sweep.at.count; q++) {
      const double *n = sweep.at.normal[q], length = sign * sweep.at.weight[q];
      add_value(op, field->components, values[q], (double[]){-n[1] * length, n[0] * length},
                integral);
    }
  }
  return M2D_OK;
}

m2d_status m2d_field_integrate_curve(m2d_field *field, m2d_operator op, m2d_mesh *mesh,
                                     const char *curve, double *integral) {
  NOT_NULL(NULL, field);
  m2d_context *context = context_of(field);
  NOT_NULL(context, mesh);
  NOT_NULL(context, curve);
  NOT_NULL(context, integral);
  TRY(check_operator(field, mesh, op));
  SCRATCH(scratch, context);
  const struct group *group = NULL;
  bool *backwards = NULL;
  struct plan plan;
  sample sum = {0};
  TRY(mesh_find_group(mesh, 1, curve, &group));
  if (op != M2D_VALUE) TRY(curve_orient(mesh, group, &scratch, &backwards));
  TRY(plan_init(&plan, mesh, degree_for(field), field->split, false));
  for (int32_t k = 0; k < group->count; k++)
    TRY(add_edge(field, op, &plan, group->members[k], backwards && backwards[k], sum));
  copy_out(field, op, sum, integral);
  return M2D_OK;
}
