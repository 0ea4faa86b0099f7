#include "maxwell/wall_checks.h"

#include "mesh/corner.h"
#include "mesh/curve.h"
#include "mesh/geometry.h"

// A wedge that is sharper than this angle has no thickness.
static const double least_wedge = 1e-3;
// The loss errs by about the skin depth over the radius of a wire, and at the corners of a strip by
// a few times that over its thickness.
static const double most_skin_share = 0.01;
// A sweep is warned again once the share has grown by this factor.
static const double renewed_warning = 3;
// A chain of walls that encloses less than this share of its squared length is a flat one.
static const double flat_share = 1e-9;
// What lies behind so many skin depths of metal changes its loss by less than 1e-3.
static const double opaque_depths = 4;

// H grows like r^(-1/2) at the tip of a strip, and where one goes on as a wall of the other kind.
m2d_status refuse_sharp_edges(const struct setting *s) {
  const m2d_mesh *mesh = s->mesh;
  SCRATCH(scratch, context_of(s));
  struct junction {
    double angle;
    enum wall_kind kind;
    bool lossy, mixed, open;
  } *vertices = NULL;
  if (!s->walls.surface) return M2D_OK;
  NEW(&scratch, vertices, mesh->vertex_count);
  for (int32_t k = 0; k < 2 * mesh->edge_count; k++) {
    const enum wall_kind kind = s->walls.kind[k / 2];
    struct junction *v = &vertices[mesh->edge_vertices[k / 2][k % 2]];
    if (kind == NO_WALL) continue;
    v->lossy |= s->walls.surface[k / 2] != NULL;
    v->open |= kind == WALL_OPEN;
    v->mixed = v->kind != NO_WALL && v->kind != kind;
    v->kind = kind;
  }
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++) {
      const int32_t number = mesh->cell_vertices[c][k];
      struct junction *v = &vertices[number];
      if (!v->lossy || v->open) continue;
      v->angle += cell_angle(mesh, c, k);
      if (v->angle > (v->mixed ? PI : 2 * PI) - least_wedge)
        return FAIL(scratch.context, M2D_ERROR_UNSUPPORTED,
                    "a lossy wall ends at (%g, %g) in an edge of no thickness, where the current "
                    "crowds so much that its loss has no finite value; draw the conductor with its "
                    "thickness, or make it perfect",
                    mesh->xy[number][0], mesh->xy[number][1]);
    }
  return M2D_OK;
}

struct outline {
  int32_t origin; // 1 + a vertex of it: an end, if it has any
  double area, length, depth;
  int32_t deepest; // the edge with that skin depth
};

static m2d_status choose_origins(const struct setting *s, const bool *metal, const int32_t *chain,
                                 struct outline *outlines) {
  const m2d_mesh *mesh = s->mesh;
  SCRATCH(scratch, context_of(s));
  int32_t *edges = NULL;
  NEW(&scratch, edges, mesh->vertex_count);
  for (int32_t k = 0; k < 2 * mesh->edge_count; k++)
    edges[mesh->edge_vertices[k / 2][k % 2]] += metal[k / 2];
  for (int32_t v = 0; v < mesh->vertex_count; v++)
    if (chain[v] >= 0 && (outlines[chain[v]].origin == 0 || edges[v] == 1))
      outlines[chain[v]].origin = 1 + v;
  return M2D_OK;
}

static void add_to_outline(const struct setting *s, int32_t edge, double omega, struct outline *o) {
  const m2d_mesh *mesh = s->mesh;
  const struct surface *surface = s->walls.surface[edge];
  const int32_t cell = mesh->edge_cells[edge][0];
  const bool reversed = side_reversed(mesh, cell, side_of_edge(mesh, cell, edge));
  const double depth =
      surface && surface->conductivity > 0 ? sqrt(2 / (omega * surface->conductivity)) : 0;
  o->area += (reversed ? -0.5 : 0.5) * edge_swept_area(mesh, o->origin - 1, edge);
  o->length += edge_length(mesh, edge);
  if (depth > o->depth) o->deepest = edge;
  o->depth = fmax(o->depth, depth);
}

// Twice the area over the length is the radius of a wire and the thickness of a strip.
static double skin_share(const struct outline *o) {
  const bool flat = fabs(o->area) < flat_share * o->length * o->length;
  return o->depth / (flat ? o->length / 2 : 2 * fabs(o->area) / o->length);
}

m2d_status check_skin_depth(const struct setting *s, double omega, double *warned) {
  const m2d_mesh *mesh = s->mesh;
  const bool *metal = s->conduction.dual ? s->walls.magnetic : s->walls.electric;
  SCRATCH(scratch, context_of(s));
  struct outline *outlines = NULL;
  int32_t *chain = NULL, count = 0;
  if (!s->walls.surface) return M2D_OK;
  TRY(mesh_chains(mesh, metal, &scratch, &chain, &count));
  NEW(&scratch, outlines, count);
  TRY(choose_origins(s, metal, chain, outlines));
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (metal[e]) add_to_outline(s, e, omega, &outlines[chain[mesh->edge_vertices[e][0]]]);
  const struct outline *worst = outlines;
  for (const struct outline *o = outlines; o < outlines + count; o++)
    if (skin_share(o) > skin_share(worst)) worst = o;
  if (count == 0 || !(skin_share(worst) > fmax(most_skin_share, renewed_warning * *warned)))
    return M2D_OK;
  *warned = skin_share(worst);
  const double *x = mesh->xy[mesh->edge_vertices[worst->deepest][0]];
  warn(scratch.context,
       "the skin depth of %.3g is %.3g%% of the thickness of the conductor at (%g, %g), whose loss "
       "may be wrong by twice that share; no estimate includes this, so mesh the conductor as a "
       "region with a conductivity",
       worst->depth, 100 * skin_share(worst), x[0], x[1]);
  return M2D_OK;
}

m2d_status check_backing(const struct setting *setting, const struct conductors *conductors,
                         double omega, bool *warned) {
  const struct setting *s = setting_plain(setting);
  SCRATCH(scratch, context_of(s));
  struct conductor_body *bodies = NULL;
  if (!conductors->cells || *warned) return M2D_OK;
  TRY(conductors_measure(conductors, setting, &scratch, &bodies));
  for (const struct conductor_body *b = bodies; b < bodies + conductors->count && !*warned; b++) {
    *warned = b->backing > 0 &&
              b->area / b->backing < opaque_depths * sqrt(2 * b->area / b->conductance) / omega;
    if (*warned)
      warn(scratch.context,
           "the current passes through the conductor at (%g, %g) into the outer wall, which is "
           "perfect by default and takes its loss away; if there is none, make it magnetic (--pmc)",
           s->mesh->xy[b->backed][0], s->mesh->xy[b->backed][1]);
  }
  return M2D_OK;
}
