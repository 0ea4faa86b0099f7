#include "space/space.h"

#include "field/data.h"
#include "space/constraint.h"

#include <string.h>

static void finalize(void *self) { release(((m2d_space *)self)->mesh); }

static m2d_status choose_elements(m2d_space *space, m2d_family family, int32_t order) {
  const m2d_mesh *mesh = space->mesh;
  for (int32_t c = 0; c < mesh->cell_count; c++)
    if (!space->elements[cell_shape(mesh, c) - 3])
      TRY(element_get(context_of(mesh), family, order, cell_shape(mesh, c),
                      &space->elements[cell_shape(mesh, c) - 3]));
  for (int32_t k = 0; k < 2; k++)
    if (!space->elements[k]) space->elements[k] = space->elements[1 - k];
  const struct element *element = space->elements[0];
  if (!element) return FAIL(context_of(mesh), M2D_ERROR_MESH, "the mesh has no cells");
  space->per_vertex = element->broken ? 0 : element->per_vertex;
  space->per_edge = element->broken ? 0 : element->per_side;
  return M2D_OK;
}

// Order 2 is the least that follows a curved cell.
static m2d_status taper_elements(m2d_space *space, const uint8_t *taper) {
  const m2d_mesh *mesh = space->mesh;
  const struct element *highest = space->elements[0];
  NEW(arena_of(space), space->tapered, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    TRY(element_get(context_of(mesh), highest->family, MAX_OF(highest->order - taper[c], 2),
                    cell_shape(mesh, c), &space->tapered[c]));
  return M2D_OK;
}

// An edge keeps only the modes that both of its cells have.
static void fix_unshared_modes(m2d_space *space) {
  int32_t *on_edges = space->unknown + space->first_edge_dof;
  for (int32_t c = 0; c < space->mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(space->mesh, c); k++)
      for (int32_t m = space->tapered[c]->per_side; m < space->per_edge; m++)
        on_edges[space->mesh->cell_edges[c][k] * space->per_edge + m] = -1;
}

// A lower bound on a cell's entries in the condensed upper triangle: pairs not on a common side.
static double least_entries(const struct element *element) {
  const double shared = element->size - element->interior;
  const double on_side = 2 * element->per_vertex + element->per_side;
  return element->broken ? 0 : fmax(shared * shared - element->shape * on_side * on_side, 0) / 2;
}

static m2d_status number_dofs(m2d_space *space) {
  const m2d_mesh *mesh = space->mesh;
  const int64_t on_vertices = (int64_t)space->per_vertex * mesh->vertex_count;
  int64_t size = on_vertices + (int64_t)space->per_edge * mesh->edge_count;
  double entries = 0;
  NEW(arena_of(space), space->first_cell_dof, mesh->cell_count + 1);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    const struct element *element = space_element(space, c);
    space->first_cell_dof[c] = (int32_t)MIN_OF(size, INT32_MAX);
    size += element->broken ? element->size : element->interior;
    entries += least_entries(element);
  }
  if (entries / context_of(mesh)->size > INT32_MAX)
    return FAIL(context_of(mesh), M2D_ERROR_LIMIT,
                "a matrix with over %.3g entries would overflow PETSc's 32-bit indices; lower the "
                "order, coarsen the mesh or use more ranks",
                entries);
  if (size > MAX_UNKNOWNS)
    return FAIL(
        context_of(mesh), M2D_ERROR_LIMIT,
        "%.3g unknowns overflow PETSc's 32-bit indices; lower the order or coarsen the mesh",
        (double)size);
  space->first_edge_dof = (int32_t)on_vertices;
  space->size = space->first_cell_dof[mesh->cell_count] = (int32_t)size;
  return M2D_OK;
}

// Every degree of freedom is its own unknown, but those of unused vertices.
static m2d_status free_all(m2d_space *space) {
  NEW(arena_of(space), space->unknown, space->size);
  for (int32_t d = 0; d < space->size; d++) space->unknown[d] = d < space->first_edge_dof ? -1 : d;
  for (int32_t k = 0; space->per_vertex && k < 2 * space->mesh->edge_count; k++)
    for (int32_t i = 0; i < space->per_vertex; i++) {
      const int32_t dof = space->per_vertex * space->mesh->edge_vertices[k / 2][k % 2] + i;
      space->unknown[dof] = dof;
    }
  return M2D_OK;
}

// Turns the representatives that the constraints leave in `unknown` into consecutive numbers.
static void number_unknowns(m2d_space *space) {
  for (int32_t d = 0; d < space->size; d++) {
    const int32_t leader = space->unknown[d];
    if (leader >= 0)
      space->unknown[d] = leader == d ? space->unknown_count++ : space->unknown[leader];
  }
}

void space_renumber(m2d_space *space) {
  space->unknown_count = 0;
  for (int32_t d = 0; d < space->size; d++)
    if (space->unknown[d] >= 0) space->unknown[d] = space->unknown_count++;
}

static m2d_status begin(m2d_mesh *mesh, m2d_family family, int32_t order, const uint8_t *taper,
                        m2d_space **out) {
  NEW_OBJECT(context_of(mesh), *out, finalize);
  (*out)->mesh = retain(mesh);
  TRY(choose_elements(*out, family, order));
  if (taper && order >= 2) TRY(taper_elements(*out, taper));
  TRY(number_dofs(*out));
  TRY(free_all(*out));
  if ((*out)->tapered) fix_unshared_modes(*out);
  return M2D_OK;
}

m2d_status space_create_tapered(m2d_mesh *mesh, m2d_family family, int32_t order,
                                const uint8_t *taper, m2d_constraint constraint, const bool *walls,
                                m2d_space **out) {
  AUTO m2d_space *space = NULL;
  TRY(begin(mesh, family, order, taper, &space));
  if (walls && !space->elements[0]->broken) {
    space->constraint = constraint;
    NEW(arena_of(space), space->walls, mesh->edge_count);
    memcpy(space->walls, walls, (size_t)mesh->edge_count * sizeof *walls);
    TRY(constrain(space));
  }
  number_unknowns(space);
  *out = retain(space);
  return M2D_OK;
}

m2d_status space_create_walled(m2d_mesh *mesh, m2d_family family, int32_t order,
                               m2d_constraint constraint, const bool *walls, m2d_space **space) {
  return space_create_tapered(mesh, family, order, NULL, constraint, walls, space);
}

m2d_status space_create_tied(m2d_mesh *mesh, int32_t order, const int32_t *leaders,
                             const bool *edges, m2d_space **out) {
  AUTO m2d_space *space = NULL;
  TRY(begin(mesh, M2D_LAGRANGE, order, NULL, &space));
  for (int32_t v = 0; v < mesh->vertex_count; v++)
    if (space->unknown[v] >= 0) space->unknown[v] = leaders[v];
  for (int32_t k = 0; k < mesh->edge_count * space->per_edge; k++)
    if (edges[k / space->per_edge]) space->unknown[space->first_edge_dof + k] = -1;
  number_unknowns(space);
  *out = retain(space);
  return M2D_OK;
}

m2d_status space_create_span(m2d_mesh *mesh, const double *coefficients, m2d_space **out) {
  AUTO m2d_space *space = NULL;
  TRY(begin(mesh, M2D_NEDELEC1, 1, NULL, &space));
  NEW(arena_of(space), space->weight, space->size);
  for (int32_t d = 0; d < space->size; d++) {
    space->weight[d] = coefficients[d];
    space->unknown[d] = coefficients[d] != 0 ? 0 : -1;
  }
  space->unknown_count = 1;
  *out = retain(space);
  return M2D_OK;
}

m2d_status m2d_space_create(m2d_mesh *mesh, m2d_family family, int32_t order, m2d_space **space) {
  HAND_OUT(mesh, space);
  TRY(require_order_within_limit(context_of(mesh), order));
  return space_create_walled(mesh, family, order, M2D_FIX_TRACE, NULL, space);
}

m2d_status m2d_space_create_constrained(m2d_mesh *mesh, m2d_family family, int32_t order,
                                        m2d_constraint constraint, m2d_field *walls,
                                        m2d_space **space) {
  HAND_OUT(mesh, space);
  m2d_context *context = context_of(mesh);
  TRY(require_order_within_limit(context, order));
  IN_RANGE(context, constraint, M2D_FIX_TRACE, M2D_FIX_TRACE_PINNED_CORNERS);
  REQUIRE(context, constraint != M2D_FIX_FLOATING || family == M2D_LAGRANGE,
          "only a scalar Lagrange space can float on the walls");
  if (walls) TRY(field_require(walls, 1, "the indicator of the walls"));
  SCRATCH(scratch, context);
  bool *marked = NULL;
  TRY(field_support(walls, mesh, &scratch, &marked));
  return space_create_walled(mesh, family, order, constraint, marked, space);
}

void m2d_space_destroy(m2d_space **space) { release_slot(space); }

m2d_status m2d_space_get_size(const m2d_space *space, int64_t *functions, int64_t *unknowns) {
  NOT_NULL(NULL, space);
  if (functions) *functions = space->size;
  if (unknowns) *unknowns = space->unknown_count;
  return M2D_OK;
}
