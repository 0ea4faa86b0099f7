// Gmsh does not tell a spline's knots. They are found as the ends of the longest stretches on which
// the curve is a polynomial to within rounding.
#include "mesh/gmsh/knots.h"

#include "core/polynomial.h"

#include <float.h>
#include <stdlib.h>

enum {
  PROBE_DEGREE = 12, // below that of an edge, which can then follow whatever passes
  BISECTIONS = 44,   // place a knot to 6e-14 of the parameter's range
  MAX_KNOTS = 4000   // a curve with more is taken as one piece
};

// Rounding in a curve's evaluation, relative to its size and position.
static const double NOISE = 256 * DBL_EPSILON;

// The mesh size at a knot, over the distance to the next.
static const double SIZE_PER_SPAN = 0.8;

struct curve_probe {
  struct session *session;
  int32_t curve;
  double diameter;
};

// The top two Chebyshev coefficients of the interpolant from a to b tell what it misses.
static m2d_status is_one_piece(const struct curve_probe *p, double a, double b, bool *smooth) {
  double t[PROBE_DEGREE + 1], xyz[PROBE_DEGREE + 1][3];
  for (int32_t k = 0; k <= PROBE_DEGREE; k++)
    t[k] = a + (b - a) * (1 - cos(PI * k / PROBE_DEGREE)) / 2;
  TRY(model_curve_points(p->session, p->curve, PROBE_DEGREE + 1, t, xyz));
  *smooth = true;
  for (int32_t degree = PROBE_DEGREE - 1; degree <= PROBE_DEGREE; degree++)
    for (int32_t d = 0; d < 3; d++) {
      double sum = 0;
      for (int32_t k = 1; k <= PROBE_DEGREE; k++)
        sum += (k < PROBE_DEGREE ? 2 : 1) * cos(PI * k * degree / PROBE_DEGREE) *
               (xyz[k][d] - xyz[0][d]);
      *smooth &= fabs(sum) / PROBE_DEGREE <= NOISE * (p->diameter + fabs(xyz[0][d]));
    }
  return M2D_OK;
}

// Moves `end` back to the end of the piece that begins at `start`.
static m2d_status end_of_piece(const struct curve_probe *p, double start, double *end) {
  double good = start;
  bool smooth = false;
  TRY(is_one_piece(p, start, *end, &smooth));
  if (smooth) return M2D_OK;
  for (int32_t k = 0; k < BISECTIONS; k++) {
    const double middle = (good + *end) / 2;
    TRY(is_one_piece(p, start, middle, &smooth));
    *(smooth ? &good : end) = middle;
  }
  return M2D_OK;
}

m2d_status knots_find(struct session *session, struct arena *arena, int32_t curve, double diameter,
                      struct knots *knots) {
  const struct curve_probe probe = {.session = session, .curve = curve, .diameter = diameter};
  double bounds[2];
  TRY(model_curve_bounds(session, curve, bounds));
  *knots = (struct knots){.curve = curve};
  for (double t = bounds[0];; knots->count++) {
    GROW(arena, knots->t, knots->count);
    knots->t[knots->count] = t;
    if (t == bounds[1] || knots->count == MAX_KNOTS) break;
    t = bounds[1];
    TRY(end_of_piece(&probe, knots->t[knots->count], &t));
  }
  knots->count = knots->count == MAX_KNOTS ? 2 : knots->count + 1;
  knots->t[knots->count - 1] = bounds[1];
  return M2D_OK;
}

m2d_status knots_size(const struct knots *knots, struct session *session, const struct draft *draft,
                      struct sizing *sizing) {
  for (int32_t k = 0; knots->count > 2 && k + 1 < knots->count; k++) {
    double t[3] = {knots->t[k], (knots->t[k] + knots->t[k + 1]) / 2, knots->t[k + 1]};
    double xyz[3][3], xy[3][2], span = 0;
    TRY(model_curve_points(session, knots->curve, 3, t, xyz));
    for (int32_t i = 0; i < 3; i++) draft_project(draft, xyz[i], xy[i]);
    for (int32_t i = 0; i < 2; i++) span += hypot(xy[i + 1][0] - xy[i][0], xy[i + 1][1] - xy[i][1]);
    for (int32_t i = 0; i < 3; i++)
      TRY(sizing_add(sizing, xy[i], (const double[]){0, 0}, SIZE_PER_SPAN * span));
  }
  return M2D_OK;
}

struct curve_node {
  double t;
  size_t tag;
};

static int compare_nodes(const void *first, const void *second) {
  const struct curve_node *a = first, *b = second;
  return (a->t > b->t) - (a->t < b->t);
}

// The nodes in order, between one without a tag at each end of the curve.
static m2d_status list_nodes(const struct knots *knots, struct session *session,
                             struct arena *arena, struct curve_node **nodes, int32_t *count) {
  FROM_GMSH size_t *tags = NULL;
  FROM_GMSH double *xyz = NULL, *t = NULL;
  size_t inner = 0, size = 0;
  TRY(GMSH(session, ModelMeshGetNodes, &tags, &inner, &xyz, &size, &t, &size, 1, knots->curve, 0,
           1));
  *count = size == inner ? (int32_t)inner + 2 : 2;
  NEW(arena, *nodes, *count);
  for (int32_t k = 1; k + 1 < *count; k++)
    (*nodes)[k] = (struct curve_node){.t = t[k - 1], .tag = tags[k - 1]};
  (*nodes)[0].t = knots->t[0];
  (*nodes)[*count - 1].t = knots->t[knots->count - 1];
  qsort(*nodes + 1, (size_t)*count - 2, sizeof **nodes, compare_nodes);
  return M2D_OK;
}

// Stretches the nodes after `from`, up to `to`, over the span that begins at the parameter t[0].
static m2d_status stretch(struct session *session, int32_t curve, const struct curve_node *from,
                          const struct curve_node *to, const double t[2]) {
  for (const struct curve_node *node = from + 1; node <= to && node->tag; node++) {
    double moved = t[1] - (t[1] - t[0]) * (to->t - node->t) / (to->t - from->t), xyz[1][3];
    TRY(model_curve_points(session, curve, 1, &moved, xyz));
    TRY(GMSH(session, ModelMeshSetNode, node->tag, xyz[0], 3, &moved, 1));
  }
  return M2D_OK;
}

m2d_status knots_take_nodes(const struct knots *knots, struct session *session) {
  SCRATCH(scratch, session->arena.context);
  struct curve_node *nodes = NULL;
  int32_t count = 0;
  TRY(list_nodes(knots, session, &scratch, &nodes, &count));
  if (count < knots->count) return M2D_OK;
  for (int32_t k = 1, taken = 0; k < knots->count; k++) {
    const int32_t latest = count - (knots->count - k); // which leaves a node for each later knot
    int32_t nearest = k + 1 == knots->count ? latest : taken + 1;
    while (nearest < latest && nodes[nearest].t + nodes[nearest + 1].t < 2 * knots->t[k]) nearest++;
    TRY(stretch(session, knots->curve, &nodes[taken], &nodes[nearest], &knots->t[k - 1]));
    taken = nearest;
  }
  return M2D_OK;
}
