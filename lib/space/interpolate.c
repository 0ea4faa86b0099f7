#include "space/interpolate.h"

#include "core/blas.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

m2d_status trace_series(const struct plan *plan, m2d_field *field, int32_t edge, int32_t count,
                        double complex *series) {
  const m2d_mesh *mesh = plan->mesh;
  const int32_t cell = mesh->edge_cells[edge][0], side = side_of_edge(mesh, cell, edge);
  const bool vector = field->components == 2;
  const double sign = vector && side_reversed(mesh, cell, side) ? -1 : 1;
  struct sweep sweep;
  sample values[BATCH];
  memset(series, 0, (size_t)count * sizeof *series);
  TRY(sweep_side(&sweep, plan, cell, side));
  while (sweep_next(&sweep)) {
    TRY(field_sample(field, vector ? M2D_TANGENTIAL : M2D_VALUE, &sweep.at, values));
    for (int32_t q = 0; q < sweep.at.count; q++) {
      double p[MAX_DEGREE], tangent[2] = {1, 0};
      legendre(count - 1, sweep.at.s[q], p);
      if (!vector) edge_point(mesh, edge, sweep.at.s[q], NULL, tangent);
      const double weight = sign * sweep.at.weight[q] / hypot(tangent[0], tangent[1]);
      for (int32_t k = 0; k < count; k++) series[k] += (2 * k + 1) * weight * p[k] * values[q][0];
    }
  }
  return M2D_OK;
}

double edge_node(const m2d_space *space, int32_t edge, int32_t i) {
  const struct element *element = space->elements[0];
  if (element->split != SPLIT_POWELL_SABIN) return element->side_nodes[i];
  const int32_t cell = space->mesh->edge_cells[edge][0],
                side = side_of_edge(space->mesh, cell, edge);
  struct split split;
  split_cell(element->split, space->mesh, cell, &split);
  return side_reversed(space->mesh, cell, side) ? 1 - split.cuts[side] : split.cuts[side];
}

// Values at the two vertices, and for nodal vectors at the nodes between them.
static m2d_status set_nodes(struct function *f, m2d_field *field, int32_t edge) {
  const m2d_space *space = f->space;
  const int32_t cell = space->mesh->edge_cells[edge][0], n = space->per_vertex;
  const int32_t inner = n == 2 ? space->per_edge / 2 : 0;
  struct cell_map map;
  struct points at;
  sample values[BATCH];
  cell_map_init(&map, space->mesh, cell);
  points_begin(&at, space->mesh, &map, cell);
  at.side = side_of_edge(space->mesh, cell, edge);
  for (int32_t q = 0; q < 2 + inner; q++)
    points_add_on_side(&at, q < 2 ? q : edge_node(space, edge, q - 2), 0);
  TRY(field_sample(field, M2D_VALUE, &at, values));
  for (int32_t q = 0; q < at.count; q++) {
    const int32_t dof = q < 2 ? n * space->mesh->edge_vertices[edge][q]
                              : space->first_edge_dof + edge * space->per_edge + n * (q - 2);
    for (int32_t c = 0; c < n; c++) function_set(f, dof + c, values[q][c]);
  }
  return M2D_OK;
}

// Edge elements take the moments of the trace. Scalars take those of its derivative, which follow
// by parts: P_k' is the sum of (4j + 2) P_j over j = k - 1, k - 3, ...
static m2d_status set_moments(struct function *f, m2d_field *field, const struct plan *plan,
                              int32_t edge) {
  const m2d_space *space = f->space;
  const int32_t n = space->per_edge, *ends = space->mesh->edge_vertices[edge];
  double complex series[MAX_DEGREE], sums[2] = {0, 0};
  TRY(trace_series(plan, field, edge, n, series));
  for (int32_t m = 0; m < n; m++) {
    double complex value = series[m];
    if (space->per_vertex) {
      sums[m % 2] += series[m];
      value = (2 * m + 3) * (function_get(f, ends[1]) +
                             (m % 2 ? -1 : 1) * function_get(f, ends[0]) - 2 * sums[m % 2]);
    }
    function_set(f, space->first_edge_dof + edge * n + m, value);
  }
  return M2D_OK;
}

static m2d_status plan_for(const m2d_space *space, const m2d_field *field, struct plan *plan) {
  const struct element *element = space->elements[0];
  const int32_t rough_margin = field->rough ? 6 : 0; // degrees added for what is no polynomial
  const int32_t degree = element->order + MAX_OF(element->order, field->degree) + rough_margin;
  return plan_init(plan, space->mesh, degree, MAX_OF(element->split, field->split), field->rough);
}

m2d_status interpolate_edges(struct function *f, m2d_field *field, const bool *marked) {
  const m2d_space *space = f->space;
  const bool moments = space->per_edge && space->elements[0]->mapping != MAP_NODAL;
  struct plan plan;
  TRY(plan_for(space, field, &plan));
  for (int32_t e = 0; e < space->mesh->edge_count; e++) {
    if (marked && !marked[e]) continue;
    if (space->per_vertex) TRY(set_nodes(f, field, e));
    if (moments) TRY(set_moments(f, field, &plan, e));
  }
  return M2D_OK;
}

// The L2 projection of what the vertices and edges leave, on the interior functions of one cell.
struct projection {
  double *table, *basis; // of a batch; basis[row][function] holds values times root weights
  double *mass, *load;   // the load has a real and an imaginary column
};

static m2d_status add_batch(const struct projection *p, struct function *f, m2d_field *field,
                            const struct points *at) {
  struct element *element = space_element(f->space, at->cell);
  const int64_t n = space_interior(f->space, at->cell), size = element->size;
  const double *table = NULL;
  sample wanted[BATCH], given[BATCH];
  TRY(field_sample(field, M2D_VALUE, at, wanted));
  TRY(field_sample(&f->field, M2D_VALUE, at, given));
  TRY(element_tabulate(element, at, p->table, &table));
  double *row = p->basis;
  for (int32_t q = 0; q < at->count; q++, table += element->entries * size) {
    struct pullback pullback;
    pullback_init(&pullback, element->mapping, M2D_VALUE, &at->frame[q], NULL);
    const double root = sqrt(at->weight[q]);
    for (int32_t r = 0; r < pullback.rows; r++, row += n)
      for (int64_t i = 0; i < n; i++) {
        row[i] = 0;
        for (int32_t e = pullback.first; e < pullback.end; e++)
          row[i] += root * pullback.matrix[r][e] * table[(e + 1) * size - n + i];
        p->load[i] += root * row[i] * creal(wanted[q][r] - given[q][r]);
        p->load[n + i] += root * row[i] * cimag(wanted[q][r] - given[q][r]);
      }
  }
  cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, (int)n, at->count * field->components, 1,
              p->basis, (int)n, 1, p->mass, (int)n);
  return M2D_OK;
}

static m2d_status project_cell(const struct projection *p, const struct plan *plan,
                               struct function *f, m2d_field *field, int32_t cell) {
  const int32_t n = space_interior(f->space, cell);
  struct sweep sweep;
  memset(p->mass, 0, (size_t)n * n * sizeof *p->mass);
  memset(p->load, 0, 2 * (size_t)n * sizeof *p->load);
  TRY(sweep_cell(&sweep, plan, cell));
  while (sweep_next(&sweep)) TRY(add_batch(p, f, field, &sweep.at));
  if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', n, 2, p->mass, n, p->load, n) != 0)
    return FAIL(context_of(f), M2D_ERROR_MESH, "cell %d is too distorted to interpolate on", cell);
  for (int32_t i = 0; i < n; i++)
    function_set(f, f->space->first_cell_dof[cell] + i, p->load[i] + p->load[n + i] * I);
  return M2D_OK;
}

static m2d_status interpolate_cells(struct function *f, m2d_field *field) {
  const m2d_space *space = f->space;
  SCRATCH(scratch, context_of(f));
  const int64_t size = space->elements[1]->size;
  struct projection p;
  struct plan plan;
  NEW(&scratch, p.table, size * BATCH * VECTOR_ENTRIES);
  NEW(&scratch, p.basis, size * BATCH * 2);
  NEW(&scratch, p.mass, size * size);
  NEW(&scratch, p.load, 2 * size);
  TRY(plan_for(space, field, &plan));
  for (int32_t c = 0; c < space->mesh->cell_count; c++)
    if (space_interior(space, c) > 0) TRY(project_cell(&p, &plan, f, field, c));
  return M2D_OK;
}

m2d_status m2d_space_interpolate(m2d_space *space, m2d_field *field, m2d_field **interpolant) {
  HAND_OUT(space, interpolant);
  NOT_NULL(context_of(space), field);
  TRY(field_require(field, space_components(space), "the field to interpolate"));
  AUTO struct function *f = NULL;
  TRY(function_create(space, true, &f));
  TRY(interpolate_edges(f, field, NULL));
  blas_serial_begin();
  const m2d_status status = interpolate_cells(f, field);
  blas_serial_end();
  TRY(status);
  function_drop_zero_part(f);
  *interpolant = retain(f);
  return M2D_OK;
}
