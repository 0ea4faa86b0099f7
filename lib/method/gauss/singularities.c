// A field of Sobolev regularity r converges like h^(r - delta), and not at all for delta >= r.
#include "method/gauss/gauss.h"

#include "mesh/corner.h"

// Below this order a singular mode may not even show among the lowest, on any practical mesh.
static const double slow_order = 0.3;

struct vertex {
  double angle;
  bool electric, magnetic;
  int32_t interfaces; // edges across which eps jumps
  double contrast;    // the largest of these jumps, as a ratio
};

static m2d_status add_cells(const struct setting *s, struct vertex *vertices, double *eps) {
  const m2d_mesh *mesh = s->mesh;
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    sample value;
    TRY(field_at_centre(s->eps, mesh, c, value));
    eps[c] = cabs(s->eps->components == 1 ? value[0] : (value[0] + value[2]) / 2);
    for (int32_t k = 0; k < cell_shape(mesh, c); k++)
      vertices[mesh->cell_vertices[c][k]].angle += cell_angle(mesh, c, k);
  }
  return M2D_OK;
}

// A ratio below 2 may come from a smooth material, and is harmless anyway.
static void add_edges(const struct setting *s, const double *eps, struct vertex *vertices) {
  const m2d_mesh *mesh = s->mesh;
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    const int32_t *cells = mesh->edge_cells[e];
    const double ratio = on_boundary(mesh, e) ? 1 : eps[cells[0]] / eps[cells[1]];
    const double contrast = fmax(ratio, 1 / ratio);
    for (int32_t end = 0; end < 2; end++) {
      struct vertex *v = &vertices[mesh->edge_vertices[e][end]];
      v->electric |= s->electric[e];
      v->magnetic |= s->magnetic[e];
      v->interfaces += contrast > 2;
      v->contrast = fmax(v->contrast, contrast);
    }
  }
}

// pi / angle at a corner, or half that between unlike walls. Where materials cross, which two
// interfaces and their mirror images in a wall do too, Kellogg's exponent of the checkerboard.
static double regularity(const struct vertex *v) {
  const bool on_wall = v->electric || v->magnetic;
  const double corner = on_wall ? PI / v->angle / (v->electric && v->magnetic ? 2 : 1) : HUGE_VAL;
  if (v->interfaces < (on_wall ? 2 : 4)) return corner;
  return fmin(corner, 4 / PI * atan(1 / sqrt(v->contrast)));
}

m2d_status gauss_check_singularities(const struct job *job) {
  const m2d_mesh *mesh = job->setting->mesh;
  SCRATCH(scratch, job->context);
  struct vertex *vertices = NULL;
  double *eps = NULL;
  NEW(&scratch, vertices, mesh->vertex_count);
  NEW(&scratch, eps, mesh->cell_count);
  TRY(add_cells(job->setting, vertices, eps));
  add_edges(job->setting, eps, vertices);
  int32_t worst = 0;
  for (int32_t v = 1; v < mesh->vertex_count; v++)
    if (regularity(&vertices[v]) < regularity(&vertices[worst])) worst = v;
  const double r = regularity(&vertices[worst]), delta = job->parameters[DELTA];
  if (r < 1 - 1e-6 && r - delta < slow_order)
    warn(job->context,
         "fields that are singular at (%g, %g), with regularity %.2g, %s with delta = %g, and such "
         "modes may be missing; lower delta and grade the mesh there, or use the method nedelec",
         mesh->xy[worst][0], mesh->xy[worst][1], r,
         r - delta < 1e-6 ? "do not converge" : "converge very slowly", delta);
  return M2D_OK;
}
