#include "mesh/gmsh/outline.h"

#include "mesh/box_tree.h"
#include "mesh/gmsh/draft.h"

#include <string.h>

// The least distance between sides that Gmsh is trusted with, in standard coordinates.
static const double CLEARANCE = 1e-7;

static m2d_status count_vertices(m2d_context *context, int32_t loop_count,
                                 const int32_t *loop_sizes, int32_t *count) {
  int64_t total = 0;
  for (int32_t k = 0; k < loop_count; k++) {
    REQUIRE(context, loop_sizes[k] >= 3, "loop %d has %d vertices; a loop needs 3 at least", k,
            loop_sizes[k]);
    total += loop_sizes[k];
    if (total + loop_count >= MAX_GROUPS)
      return FAIL(context, M2D_ERROR_LIMIT,
                  "the polygon's vertices and loops together reach the limit of %d", MAX_GROUPS);
  }
  *count = (int32_t)total;
  return M2D_OK;
}

static m2d_status add_loop(m2d_context *context, struct outline *o, int32_t first, int32_t size) {
  const int32_t first_side = o->side_count;
  for (int32_t k = 0; k < size; k++) {
    const int32_t a = first + k, b = first + (k + 1) % size;
    REQUIRE(context, fabs(o->xy[a][0]) < MAX_COORDINATE && fabs(o->xy[a][1]) < MAX_COORDINATE,
            "vertex %d lies at (%g, %g); coordinates must be finite and below %g", a, o->xy[a][0],
            o->xy[a][1], MAX_COORDINATE);
    if (o->xy[a][0] == o->xy[b][0] && o->xy[a][1] == o->xy[b][1]) continue;
    o->sides[o->side_count] =
        (struct outline_side){.loop = o->loop_count, .ends = {a, b}, .next = o->side_count + 1};
    o->side_count++;
  }
  if (o->side_count - first_side < 3)
    return FAIL(context, M2D_ERROR_MESH, "loop %d is degenerate: it needs 3 distinct vertices",
                o->loop_count);
  o->sides[o->side_count - 1].next = first_side;
  o->loop_count++;
  return M2D_OK;
}

// Rounding gives similar polygons the very same coordinates, and so the same mesh.
static void standardise(struct outline *o, int32_t vertex_count) {
  const double *a = o->xy[o->sides[0].ends[0]], *b = o->xy[o->sides[0].ends[1]];
  const double length = hypot(b[0] - a[0], b[1] - a[1]);
  const double c = (b[0] - a[0]) / length, s = (b[1] - a[1]) / length;
  const double steps = 0x1p32; // per unit: coarser than rounding errors, finer than CLEARANCE
  double reach = 0;
  for (int32_t v = 0; v < vertex_count; v++)
    reach = fmax(reach, hypot(o->xy[v][0] - a[0], o->xy[v][1] - a[1]));
  for (int32_t v = 0; v < vertex_count; v++) {
    const double x = (o->xy[v][0] - a[0]) / reach, y = (o->xy[v][1] - a[1]) / reach;
    o->uv[v][0] = round((c * x + s * y) * steps) / steps;
    o->uv[v][1] = round((c * y - s * x) * steps) / steps;
  }
  memcpy(o->origin, a, sizeof o->origin);
  o->axis[0] = reach * c;
  o->axis[1] = reach * s;
}

// Twice the area of the triangle from a side to the point p.
static double turn(const struct outline *o, const struct outline_side *side, const double p[2]) {
  const double *a = o->uv[side->ends[0]], *b = o->uv[side->ends[1]];
  return (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);
}

static bool touches(const struct outline *o, const struct outline_side *side, const double p[2]) {
  const double *a = o->uv[side->ends[0]], *b = o->uv[side->ends[1]];
  const double x = b[0] - a[0], y = b[1] - a[1];
  const double s = fmin(fmax(((p[0] - a[0]) * x + (p[1] - a[1]) * y) / (x * x + y * y), 0), 1);
  return hypot(a[0] + s * x - p[0], a[1] + s * y - p[1]) < CLEARANCE;
}

static bool straddles(const struct outline *o, const struct outline_side *a,
                      const struct outline_side *b) {
  return turn(o, a, o->uv[b->ends[0]]) * turn(o, a, o->uv[b->ends[1]]) < 0;
}

struct side_search {
  const struct outline *outline;
  int32_t side, found;
  bool *inside; // by loop: a ray from the side's start has met it an odd number of times
};

static bool test_side(int32_t item, void *user) {
  struct side_search *s = user;
  const struct outline *o = s->outline;
  const struct outline_side *a = &o->sides[s->side], *b = &o->sides[item];
  if (item == s->side) return true;
  if ((a->next != item && touches(o, a, o->uv[b->ends[0]])) ||
      (straddles(o, a, b) && straddles(o, b, a)))
    s->found = item;
  return s->found < 0;
}

static bool cast_ray(int32_t item, void *user) {
  struct side_search *s = user;
  const struct outline *o = s->outline;
  const struct outline_side *side = &o->sides[item];
  const double *p = o->uv[o->sides[s->side].ends[0]];
  const bool above[2] = {o->uv[side->ends[0]][1] > p[1], o->uv[side->ends[1]][1] > p[1]};
  if (above[0] != above[1] && (turn(o, side, p) > 0) == above[1]) s->inside[side->loop] ^= true;
  return true;
}

// A hole is inside the outer loop and no other.
static m2d_status check_hole(m2d_context *context, const struct box_tree *tree,
                             struct side_search *s) {
  const struct outline *o = s->outline;
  const int32_t hole = o->sides[s->side].loop;
  const double *p = o->uv[o->sides[s->side].ends[0]];
  memset(s->inside, 0, (size_t)o->loop_count * sizeof *s->inside);
  box_tree_search(tree, (const double[]){p[0], p[1], 2, p[1]}, cast_ray, s);
  if (!s->inside[0])
    return FAIL(context, M2D_ERROR_MESH,
                "hole %d lies outside the outer loop, which must be the first", hole);
  for (int32_t k = 1; k < o->loop_count; k++)
    if (k != hole && s->inside[k])
      return FAIL(context, M2D_ERROR_MESH, "hole %d lies inside hole %d; remove it", hole, k);
  return M2D_OK;
}

static m2d_status check_loops(m2d_context *context, const struct outline *o) {
  SCRATCH(scratch, context);
  struct side_search s = {.outline = o, .found = -1};
  double(*boxes)[4] = NULL;
  struct box_tree *tree = NULL;
  NEW(&scratch, boxes, o->side_count);
  NEW(&scratch, s.inside, o->loop_count);
  for (int32_t k = 0; k < o->side_count; k++)
    for (int32_t d = 0; d < 2; d++) {
      const double a = o->uv[o->sides[k].ends[0]][d], b = o->uv[o->sides[k].ends[1]][d];
      boxes[k][d] = fmin(a, b) - CLEARANCE;
      boxes[k][d + 2] = fmax(a, b) + CLEARANCE;
    }
  TRY(box_tree_create(&scratch, o->side_count, (const double(*)[4])boxes, &tree));
  for (s.side = 0; s.side < o->side_count; s.side++) {
    box_tree_search(tree, boxes[s.side], test_side, &s);
    if (s.found >= 0)
      return FAIL(context, M2D_ERROR_MESH,
                  "the sides from vertices %d and %d cross, or come within %g of the polygon's "
                  "size of each other; move or merge their vertices",
                  o->sides[s.side].ends[0], o->sides[s.found].ends[0], CLEARANCE);
  }
  for (s.side = 1; s.side < o->side_count; s.side++)
    if (o->sides[s.side].loop != o->sides[s.side - 1].loop) TRY(check_hole(context, tree, &s));
  return M2D_OK;
}

m2d_status outline_create(struct arena *arena, int32_t loop_count, const int32_t *loop_sizes,
                          const double *xy, struct outline *outline) {
  int32_t vertex_count = 0;
  *outline = (struct outline){.xy = (const double(*)[2])xy};
  TRY(count_vertices(arena->context, loop_count, loop_sizes, &vertex_count));
  NEW(arena, outline->sides, vertex_count);
  NEW(arena, outline->uv, vertex_count);
  for (int32_t k = 0, first = 0; k < loop_count; first += loop_sizes[k++])
    TRY(add_loop(arena->context, outline, first, loop_sizes[k]));
  standardise(outline, vertex_count);
  return check_loops(arena->context, outline);
}
