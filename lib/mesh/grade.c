#include "mesh/grade.h"

#include "mesh/bisect.h"
#include "mesh/corner.h"
#include "mesh/geometry.h"

// The diagonal halves the widest angle.
static struct pattern halve(const m2d_mesh *mesh, int32_t cell, const void *user) {
  (void)user;
  const double tie = 1e-6; // angles this close count as equal, so that rounding does not choose
  if (cell_shape(mesh, cell) == M2D_TRIANGLE) return pattern_unchanged(mesh, cell);
  const double even = fmax(cell_angle(mesh, cell, 0), cell_angle(mesh, cell, 2));
  const double odd = fmax(cell_angle(mesh, cell, 1), cell_angle(mesh, cell, 3));
  return odd > even + tie
             ? (struct pattern){.count = 2, .children = {{0, 1, 3, -1}, {1, 2, 3, -1}}}
             : (struct pattern){.count = 2, .children = {{0, 1, 2, -1}, {0, 2, 3, -1}}};
}

m2d_status mesh_triangulate(m2d_mesh *mesh, m2d_mesh **triangles) {
  int64_t quadrilaterals = 0;
  TRY(m2d_mesh_get_count(mesh, M2D_COUNT_QUADRILATERALS, &quadrilaterals));
  if (quadrilaterals > 0) return mesh_subdivide(mesh, NULL, halve, NULL, false, triangles);
  *triangles = retain(mesh);
  return M2D_OK;
}

struct marks {
  int32_t count;
  const bool *marked;
};

static bool is_marked(struct marks marks, int32_t vertex) {
  return vertex < marks.count && marks.marked[vertex];
}

static bool cut_between_marks(const m2d_mesh *mesh, struct marks marks, double *cuts) {
  bool any = false;
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (is_marked(marks, mesh->edge_vertices[e][0]) &&
        is_marked(marks, mesh->edge_vertices[e][1])) {
      cuts[e] = 0.5;
      any = true;
    }
  return any;
}

// Polynomials along the far side converge like rho^-p, where (rho + 1/rho) / 2 is the sum of the
// other two sides over the far one. A cell with a smaller ratio than `narrow` is bisected.
static bool cut_wide_cells(const m2d_mesh *mesh, struct marks marks, double narrow, double *cuts) {
  const double margin = 0.25; // keeps a cut from the ends of its side, where it would make slivers
  bool any = false;
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < 3; k++) {
      if (!is_marked(marks, mesh->cell_vertices[c][k])) continue;
      const int32_t *edges = mesh->cell_edges[c], far = (k + 1) % 3;
      const double a = edge_length(mesh, edges[k]), b = edge_length(mesh, edges[(k + 2) % 3]);
      if (a + b >= narrow * edge_length(mesh, edges[far])) continue;
      const double bisector = (side_reversed(mesh, c, far) ? b : a) / (a + b);
      cuts[edges[far]] = cuts[edges[far]] != 0 ? 0.5 : fmin(fmax(bisector, margin), 1 - margin);
      any = true;
    }
  return any;
}

void mesh_skip_generation(m2d_mesh *mesh, const m2d_mesh *parent, const m2d_mesh *ancestor) {
  mesh->parent_id = ancestor->cells_id;
  for (int32_t c = 0; parent != ancestor && c < mesh->cell_count; c++)
    mesh->cell_parent[c] = parent->cell_parent[mesh->cell_parent[c]];
}

m2d_status mesh_isolate(m2d_mesh *mesh, const bool *marked, double detour, m2d_mesh **isolated) {
  enum { MAX_PASSES = 6 }; // bounds the bisections of a cell that stays wide
  const struct marks marks = {.count = mesh->vertex_count, .marked = marked};
  AUTO m2d_mesh *current = retain(mesh);
  for (int32_t pass = 0; pass < MAX_PASSES; pass++) {
    SCRATCH(scratch, context_of(mesh));
    double *cuts = NULL;
    NEW(&scratch, cuts, current->edge_count);
    if (!cut_between_marks(current, marks, cuts) && !cut_wide_cells(current, marks, detour, cuts))
      break;
    AUTO m2d_mesh *coarse = current;
    current = NULL;
    TRY(mesh_cut_edges(coarse, cuts, false, &current));
    mesh_skip_generation(current, coarse, mesh);
  }
  *isolated = retain(current);
  return M2D_OK;
}

// Splits a triangle into a small one at its marked vertex and a trapezoid.
static struct pattern peel(const m2d_mesh *mesh, int32_t cell, const void *user) {
  static const struct pattern layer = {.count = 2, .children = {{0, 4, 6, -1}, {4, 1, 2, 6}}};
  for (int32_t k = 2; k >= 0; k--)
    if (is_marked(*(const struct marks *)user, mesh->cell_vertices[cell][k]))
      return pattern_turned(layer, M2D_TRIANGLE, k);
  return pattern_unchanged(mesh, cell);
}

static m2d_status add_layer(const m2d_mesh *mesh, struct marks marks, m2d_mesh **graded) {
  SCRATCH(scratch, context_of(mesh));
  double *cuts = NULL;
  NEW(&scratch, cuts, mesh->edge_count);
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (is_marked(marks, mesh->edge_vertices[e][0]))
      cuts[e] = GRADING_RATIO;
    else if (is_marked(marks, mesh->edge_vertices[e][1]))
      cuts[e] = 1 - GRADING_RATIO;
  return mesh_subdivide(mesh, cuts, peel, &marks, true, graded);
}

m2d_status mesh_grade(m2d_mesh *mesh, int32_t count, const int32_t *layers, m2d_mesh **graded) {
  SCRATCH(scratch, context_of(mesh));
  AUTO m2d_mesh *current = retain(mesh);
  bool *marked = NULL;
  int32_t deepest = 0;
  NEW(&scratch, marked, count);
  for (int32_t v = 0; v < count; v++) deepest = MAX_OF(deepest, layers[v]);
  for (int32_t layer = 0; layer < deepest; layer++) {
    for (int32_t v = 0; v < count; v++) marked[v] = layers[v] > layer;
    AUTO m2d_mesh *coarse = current;
    current = NULL;
    TRY(progress(context_of(mesh), "grading the mesh", (double)layer / deepest));
    TRY(add_layer(coarse, (struct marks){.count = count, .marked = marked}, &current));
    mesh_skip_generation(current, coarse, mesh);
  }
  *graded = retain(current);
  return M2D_OK;
}
