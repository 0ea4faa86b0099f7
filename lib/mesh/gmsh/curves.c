#include "mesh/gmsh/curves.h"

#include "mesh/geometry.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

// Where a fit is compared with the curve, and a bound on the points evaluated at once.
enum { SAMPLES = 47 };

// A gap that is worth a warning, relative to the domain. OpenCASCADE itself leaves smaller ones.
static const double NOTABLE_GAP = 1e-6;

struct curve {
  struct curve_fit *fit;
  double bounds[2], ends[2][2];
  double gaps[2][2];  // from each end to its node
  double first_inner; // the least parameter of a node
};

struct following {
  struct session *session;
  const struct draft *draft;
  m2d_mesh *mesh;
  struct tag_map curve_index; // only those that are not straight
  struct curve *curves;
  double *parameters; // of each node inside a curve; else NaN
};

// The part of a curve along one edge, in the edge's direction.
struct arc {
  const struct curve *curve;
  int32_t edge;
  double t[2], ends[2][2], chord[2];
  bool by_chord; // s measures the distance along the chord, not the curve's parameter
};

// The gaps at the ends are spread along the whole curve, which so stays smooth.
static m2d_status evaluate(struct following *f, const struct curve *curve, int32_t count, double *t,
                           double (*xy)[2]) {
  double xyz[SAMPLES][3];
  TRY(model_curve_points(f->session, curve->fit->tag, count, t, xyz));
  for (int32_t k = 0; k < count; k++) {
    const double s = (t[k] - curve->bounds[0]) / (curve->bounds[1] - curve->bounds[0]);
    draft_project(f->draft, xyz[k], xy[k]);
    for (int32_t d = 0; d < 2; d++) xy[k][d] += (1 - s) * curve->gaps[0][d] + s * curve->gaps[1][d];
  }
  return M2D_OK;
}

static double distance(const double a[2], const double b[2]) {
  return hypot(a[0] - b[0], a[1] - b[1]);
}

static m2d_status read_parameters(struct following *f, struct curve *curve) {
  FROM_GMSH size_t *tags = NULL;
  FROM_GMSH double *xyz = NULL, *t = NULL;
  size_t count = 0, size = 0;
  TRY(GMSH(f->session, ModelMeshGetNodes, &tags, &count, &xyz, &size, &t, &size, 1, curve->fit->tag,
           0, 1));
  curve->first_inner = HUGE_VAL;
  if (size != count)
    return FAIL(context_of(f->mesh), M2D_ERROR_EXTERNAL,
                "Gmsh has no parameters for the nodes of curve %d", curve->fit->tag);
  for (size_t k = 0; k < count; k++) {
    const int32_t vertex = f->draft->node_vertex[tags[k]];
    if (vertex < 0) continue;
    f->parameters[tags[k]] = t[k];
    curve->first_inner = MIN_OF(curve->first_inner, t[k]);
  }
  return M2D_OK;
}

static m2d_status add_curve(struct following *f, struct arena *arena, int32_t tag,
                            struct curve_fits *fits) {
  FROM_GMSH char *type = NULL;
  TRY(GMSH(f->session, ModelGetEntityType, 1, tag, &type));
  if (!strcmp(type, "Line") || strstr(type, "Discrete") || strstr(type, "Partition")) return M2D_OK;
  const int32_t index = fits->count++;
  struct curve *curve = &f->curves[index];
  *curve = (struct curve){.fit = &fits->items[index]};
  curve->fit->tag = tag;
  TRY(model_curve_bounds(f->session, tag, curve->bounds));
  TRY(evaluate(f, curve, 2, curve->bounds, curve->ends));
  TRY(read_parameters(f, curve));
  return tag_map_insert(arena, &f->curve_index, tag, index);
}

// A node that ends a closed curve has both bounds, so its neighbour on the edge decides.
static double node_parameter(const struct following *f, const struct curve *curve, int32_t node,
                             int32_t neighbour) {
  if (!isnan(f->parameters[node])) return f->parameters[node];
  const double closed = 1e-3; // ends this close, relative to the edge, are one point
  const double *x = f->draft->xy[node];
  if (distance(curve->ends[0], curve->ends[1]) < closed * distance(x, f->draft->xy[neighbour]))
    return curve->bounds[f->parameters[neighbour] != curve->first_inner];
  return curve->bounds[distance(x, curve->ends[1]) < distance(x, curve->ends[0])];
}

static m2d_status measure_gaps(struct following *f, struct curve *curve, int32_t element) {
  const int32_t *nodes = f->draft->elements[element].nodes;
  if (draft_find_edge(f->draft, f->mesh, element) < 0) return M2D_OK;
  for (int32_t k = 0; k < 2; k++) {
    if (!isnan(f->parameters[nodes[k]])) continue;
    const int32_t end = node_parameter(f, curve, nodes[k], nodes[1 - k]) == curve->bounds[1];
    const double *x = f->draft->xy[nodes[k]], gap = distance(x, curve->ends[end]);
    if (gap <= EXACT_GEOMETRY * f->draft->diameter) continue;
    for (int32_t d = 0; d < 2; d++) curve->gaps[end][d] = x[d] - curve->ends[end][d];
    curve->fit->gap = fmax(curve->fit->gap, gap);
  }
  return M2D_OK;
}

// Nodes that were copied from a periodic partner are only near the curve.
static m2d_status place_nodes(struct following *f, struct curve *curve, int32_t element) {
  for (int32_t k = 0; k < 2; k++) {
    const int32_t node = f->draft->elements[element].nodes[k];
    if (!isnan(f->parameters[node]))
      TRY(evaluate(f, curve, 1, &f->parameters[node], &f->mesh->xy[f->draft->node_vertex[node]]));
  }
  return M2D_OK;
}

// Bisection for the parameters whose points lie over the fractions s of the chord.
static m2d_status invert_chord(struct following *f, const struct arc *arc, int32_t count,
                               const double *s, double *t) {
  const double chord[2] = {arc->ends[1][0] - arc->ends[0][0], arc->ends[1][1] - arc->ends[0][1]};
  double step = (arc->t[1] - arc->t[0]) / 2, x[SAMPLES][2];
  for (int32_t k = 0; k < count; k++) t[k] = arc->t[0] + step;
  for (int32_t bit = 0; bit < DBL_MANT_DIG - 3; bit++) { // the last bits are rounding
    TRY(evaluate(f, arc->curve, count, t, x));
    step /= 2;
    for (int32_t k = 0; k < count; k++) {
      double excess = 0;
      for (int32_t d = 0; d < 2; d++)
        excess += (x[k][d] - arc->ends[0][d] - s[k] * chord[d]) * chord[d];
      t[k] += excess > 0 ? -step : step;
    }
  }
  return M2D_OK;
}

// Offsets from the edge's first vertex. Any gap between the curve's ends and the vertices is spread
// along the edge.
static m2d_status sample(struct following *f, const struct arc *arc, int32_t count, const double *s,
                         double (*offsets)[2]) {
  double t[SAMPLES];
  for (int32_t k = 0; k < count; k++) t[k] = arc->t[0] + s[k] * (arc->t[1] - arc->t[0]);
  if (arc->by_chord) TRY(invert_chord(f, arc, count, s, t));
  TRY(evaluate(f, arc->curve, count, t, offsets));
  for (int32_t k = 0; k < count; k++)
    for (int32_t d = 0; d < 2; d++)
      offsets[k][d] = (offsets[k][d] - arc->ends[0][d]) +
                      s[k] * (arc->chord[d] - (arc->ends[1][d] - arc->ends[0][d]));
  return M2D_OK;
}

// The largest distance of the samples from the edge, along its normal.
static double misfit(const m2d_mesh *mesh, int32_t edge, const double *s, double (*offsets)[2]) {
  double largest = 0;
  for (int32_t k = 0; k < SAMPLES; k++) {
    double x[2], u[2];
    edge_point(mesh, edge, s[k], x, u);
    const double area = (offsets[k][0] - x[0]) * u[1] - (offsets[k][1] - x[1]) * u[0];
    largest = fmax(largest, fabs(area) / hypot(u[0], u[1]));
  }
  return largest;
}

// Whether the speed varies so much along the samples that it would distort the cells.
static bool uneven(double (*offsets)[2]) {
  double least = HUGE_VAL, greatest = 0;
  for (int32_t k = 1; k < SAMPLES; k++) {
    least = fmin(least, distance(offsets[k - 1], offsets[k]));
    greatest = fmax(greatest, distance(offsets[k - 1], offsets[k]));
  }
  const double tolerated = 2; // the ratio of speeds up to which the curve's parameter is kept
  return greatest > tolerated * least;
}

static m2d_status fit(struct following *f, struct arc *arc, double *error) {
  double s[SAMPLES], samples[SAMPLES][2], nodes[MAX_BEND_DEGREE], offsets[MAX_BEND_DEGREE][2];
  for (int32_t k = 0; k < SAMPLES; k++) s[k] = (k + 0.5) / SAMPLES;
  TRY(sample(f, arc, SAMPLES, s, samples));
  arc->by_chord = uneven(samples);
  if (arc->by_chord) TRY(sample(f, arc, SAMPLES, s, samples));
  const double noise = edge_noise(f->mesh, arc->edge) + COORDINATE_ROUNDING * f->draft->diameter;
  *error = misfit(f->mesh, arc->edge, s, samples);
  for (int32_t degree = 2; degree <= MAX_BEND_DEGREE && *error > noise; degree++) {
    lobatto_points(degree, nodes);
    TRY(sample(f, arc, degree - 1, nodes, offsets));
    TRY(mesh_bend_edge(f->mesh, arc->edge, degree - 1, nodes, (const double(*)[2])offsets, 0));
    *error = misfit(f->mesh, arc->edge, s, samples);
  }
  return M2D_OK;
}

static m2d_status follow_line(struct following *f, struct curve *curve, int32_t element) {
  m2d_mesh *mesh = f->mesh;
  struct arc arc = {.curve = curve, .edge = draft_find_edge(f->draft, mesh, element)};
  if (arc.edge < 0) return M2D_OK;
  const int32_t *nodes = f->draft->elements[element].nodes, *ends = mesh->edge_vertices[arc.edge];
  const bool reversed = f->draft->node_vertex[nodes[0]] != ends[0];
  for (int32_t k = 0; k < 2; k++)
    arc.t[k ^ reversed] = node_parameter(f, curve, nodes[k], nodes[1 - k]);
  edge_chord(mesh, arc.edge, arc.chord);
  double error = 0;
  TRY(evaluate(f, curve, 2, arc.t, arc.ends));
  TRY(fit(f, &arc, &error));
  error += fmax(distance(arc.ends[0], mesh->xy[ends[0]]), distance(arc.ends[1], mesh->xy[ends[1]]));
  curve->fit->edge_count++;
  if (error <= EXACT_GEOMETRY * f->draft->diameter) return M2D_OK;
  curve->fit->error = fmax(curve->fit->error, error);
  mesh_add_stray(mesh, arc.edge, error);
  return M2D_OK;
}

typedef m2d_status (*line_visitor)(struct following *f, struct curve *curve, int32_t element);

static m2d_status visit_lines(struct following *f, line_visitor visit) {
  for (int32_t e = 0; e < f->draft->element_end; e++) {
    if (f->draft->elements[e].kind.shape != SHAPE_LINE) continue;
    const int32_t index = tag_map_find(&f->curve_index, f->draft->elements[e].entity);
    if (index >= 0) TRY(visit(f, &f->curves[index], e));
  }
  return M2D_OK;
}

void curves_note_gaps(const struct curve_fits *fits, double diameter, struct notes *notes) {
  char tags[128] = "", item[16];
  double widest = 0;
  for (const struct curve_fit *fit = fits->items; fit < fits->items + fits->count; fit++) {
    if (fit->gap <= NOTABLE_GAP * diameter) continue;
    (void)snprintf(item, sizeof item, "%d", fit->tag);
    list_append(tags, sizeof tags, item);
    widest = fmax(widest, fit->gap);
  }
  if (*tags)
    note(notes,
         "curve%s %s would miss an end point by up to %.2g, as arcs do whose points were typed to "
         "a few digits; the result is for arcs that are bent to meet their points",
         strchr(tags, ',') ? "s" : "", tags, widest);
}

m2d_status curves_follow(struct session *session, const struct draft *draft, m2d_mesh *mesh,
                         struct curve_fits *fits) {
  SCRATCH(scratch, context_of(mesh));
  struct following f = {.session = session, .draft = draft, .mesh = mesh};
  struct entities curves;
  TRY(model_entities(session, &scratch, 1, &curves));
  NEW(&scratch, f.curves, curves.count);
  NEW(&scratch, f.parameters, draft->node_end);
  for (int32_t n = 0; n < draft->node_end; n++) f.parameters[n] = NAN;
  fits->count = 0;
  NEW(draft->arena, fits->items, curves.count);
  for (int32_t k = 0; k < curves.count; k++) TRY(add_curve(&f, &scratch, curves.tags[k], fits));
  TRY(visit_lines(&f, measure_gaps));
  TRY(visit_lines(&f, place_nodes));
  return visit_lines(&f, follow_line);
}
