// Curl-curl has a kernel that an iteration for the lowest eigenvalues would run into. Its hybrid
// form has none, and takes the multigrid of a scalar. Shifted, it is [A B; B^T D] over the
// multipliers and the curls, and both its products and its preconditioner go through S = A - B D^-1
// B^T.
#include "system/hybrid.h"

#include "algebra/preconditioned.h"
#include "core/parallel.h"
#include "system/hybrid_cells.h"
#include "system/missed_curls.h"
#include "system/skeleton.h"

// Vectors hold this rank's multipliers, and then its curls.
struct hybrid {
  struct arena arena;
  const struct pencil *pencil;
  double s;
  struct skeleton *skeleton;            // S
  struct block_rows *extension;         // D^-1 B^T
  struct block_diagonal curls, inverse; // D, D^-1
  int32_t multipliers, size;
  double *work;
};

static void release_hybrid(struct hybrid *h) {
  release(h->extension);
  release(h->skeleton);
  arena_release(&h->arena);
}

static m2d_status add_batch(struct assembler *a, void *user) {
  const struct hybrid *h = user;
  struct hybrid_cells cells;
  TRY(hybrid_cells_compute(a, &cells));
  const int32_t m = cells.multipliers, n = m + cells.curls;
  const int64_t lanes = a->batch.lanes, entries = lanes * n * n;
  const struct dense_batch shifted = {.size = n, .lanes = a->batch.lanes, .values = cells.spare};
  const struct dense_batch condensed = {
      .size = n, .lanes = a->batch.lanes, .values = cells.spare + entries};
  for (int64_t i = 0; i < n; i++) {
    const double *from = cells.matrices.values + i * cells.matrices.size * lanes;
    double *row = shifted.values + i * n * lanes;
    for (int64_t j = 0; j < n * lanes; j++) row[j] = -from[j];
    for (int64_t l = 0; i >= m && l < lanes; l++) row[i * lanes + l] += h->s;
  }
  if (!dense_condense_batch(shifted, a->batch.count, m, condensed.values,
                            condensed.values + entries))
    h->skeleton->unstable = true;
  for (int32_t l = 0; l < a->batch.count; l++) {
    const int32_t k = a->batch.patches[l].number;
    const struct scatter clique = clique_of(&h->skeleton->cliques, k);
    matrix_add(h->skeleton->matrix, 1, dense_view_of(condensed, l, 0, 0), &clique, a->ledger);
    block_rows_set(h->extension, k, dense_view_of(condensed, l, m, 0), NULL, &clique);
    block_diagonal_set(&h->curls, k, dense_view_of(shifted, l, m, m));
    block_diagonal_set(&h->inverse, k, dense_view_of(condensed, l, m, m));
  }
  return M2D_OK;
}

// H vanishes where E is free, on the boundary that is no conductor.
static m2d_status create_skeleton(const m2d_space *edges, struct skeleton **skeleton) {
  m2d_mesh *mesh = edges->mesh;
  SCRATCH(scratch, context_of(mesh));
  AUTO m2d_space *traces = NULL, *hats = NULL;
  AUTO struct layout *layout = NULL;
  bool *open = NULL;
  NEW(&scratch, open, mesh->edge_count);
  for (int32_t e = 0; e < mesh->edge_count; e++) open[e] = edge_is_open(edges, e);
  TRY(space_create_walled(mesh, edges->elements[0]->family, edges->elements[0]->order,
                          M2D_FIX_TRACE, open, &traces));
  TRY(space_create_walled(mesh, M2D_LAGRANGE, 1, M2D_FIX_TRACE, open, &hats));
  TRY(layout_create(1, &traces, false, true, &layout));
  return skeleton_create_for_traces(layout, hats, skeleton);
}

static m2d_status run_on_cells(const struct hybrid *h, batch_visitor visit, void *user) {
  STOPWATCH(h->arena.context->assemble_seconds);
  return assembly_run(&(struct assembly){.layout = h->skeleton->layout,
                                         .forms = {{h->pencil->a, false}, {h->pencil->b, false}},
                                         .unlisted = true,
                                         .visit = visit,
                                         .user = user});
}

static m2d_status reserve(struct hybrid *h) {
  STOPWATCH(h->arena.context->assemble_seconds);
  TRY(create_skeleton(h->pencil->b->spaces[0], &h->skeleton));
  const struct layout *layout = h->skeleton->layout;
  TRY(skeleton_create_rows(h->skeleton, skeleton_curls, &h->extension));
  TRY(block_diagonal_init(&h->curls, &h->arena, layout->patch_count, shape_of_curls, h->skeleton,
                          true));
  TRY(block_diagonal_init(&h->inverse, &h->arena, layout->patch_count, shape_of_curls, h->skeleton,
                          true));
  h->multipliers = layout->skeleton_count;
  h->size = h->multipliers + h->curls.rows;
  NEW(&h->arena, h->work, h->size);
  return M2D_OK;
}

// With z = y + D^-1 B^T m, the product is (S m + B z, D z).
static m2d_status multiply(void *user, const double *x, double *y) {
  const struct hybrid *h = user;
  const int32_t m = h->multipliers;
  TRY(block_rows_multiply(h->extension, x, h->work + m));
  for (int32_t i = m; i < h->size; i++) {
    h->work[i] += x[i];
    y[i] = 0;
  }
  block_diagonal_subtract(&h->curls, h->work + m, y + m);
  TRY(block_rows_multiply_transpose(h->extension, y + m, h->work));
  TRY(matrix_multiply(h->skeleton->matrix, x, y));
  for (int32_t i = 0; i < m; i++) y[i] += h->work[i];
  return M2D_OK;
}

static m2d_status keep_curls(void *user, const double *x, double *y) {
  const struct hybrid *h = user;
  memset(y, 0, (size_t)h->multipliers * sizeof *y);
  memcpy(y + h->multipliers, x + h->multipliers, (size_t)(h->size - h->multipliers) * sizeof *y);
  return M2D_OK;
}

static m2d_status precondition(void *user, const double *x, double *y) {
  const struct hybrid *h = user;
  return skeleton_solve_condensed(h->skeleton, h->extension, &h->inverse, h->work, x, y);
}

// The edge fields of the eigenvectors.
struct recovery {
  const struct hybrid *hybrid;
  int32_t count;
  const double *vectors;
  struct field_list *traces, *fields;
};

// A shared function takes its value from the first cell of its edge.
static void store_field(const struct element *element, int32_t cell, const double *values,
                        struct function *field) {
  const m2d_mesh *mesh = field->space->mesh;
  int32_t dofs[MAX_FUNCTIONS];
  double signs[MAX_FUNCTIONS];
  space_cell_dofs(field->space, cell, dofs, signs);
  for (int32_t i = 0; i < element->size; i++) {
    const int32_t side = i / element->per_side;
    const bool own =
        side >= element->shape || mesh->edge_cells[mesh->cell_edges[cell][side]][0] == cell;
    if (own && field->space->unknown[dofs[i]] >= 0) field->real[dofs[i]] = signs[i] * values[i];
  }
}

static void recover_cell(const struct recovery *r, const struct hybrid_cells *cells,
                         const struct patch *patch, int32_t lane) {
  const struct hybrid *h = r->hybrid;
  const struct element *element = space_element(patch->layout->spaces[0], patch->cell[0]);
  const int32_t kept = cells->multipliers + cells->curls,
                first = h->multipliers + block_place_of(&h->curls, patch->number).row;
  const struct dense_view lift = dense_view_of(cells->matrices, lane, kept, 0);
  for (int64_t k = 0; k < r->count; k++) {
    struct cell_coefficients local;
    double *known = local.values[0], *e = local.values[1];
    function_gather(function_of(r->traces->items[k]), patch->cell[0], &local);
    memcpy(known + cells->multipliers, r->vectors + k * h->size + first,
           (size_t)cells->curls * sizeof *known);
    for (int32_t i = 0; i < element->size; i++) {
      e[i] = 0;
      for (int32_t j = 0; j < kept; j++)
        e[i] += lift.values[i * lift.row_step + j * lift.column_step] * known[j];
    }
    store_field(element, patch->cell[0], e, function_of(r->fields->items[k]));
  }
}

static m2d_status recover_batch(struct assembler *a, void *user) {
  struct hybrid_cells cells;
  TRY(hybrid_cells_compute(a, &cells));
  for (int32_t l = 0; l < a->batch.count; l++)
    if (a->batch.patches[l].owned) recover_cell(user, &cells, &a->batch.patches[l], l);
  return M2D_OK;
}

// A unit y has (M e, e) = lambda.
static m2d_status add_modes(const struct hybrid *h, int32_t count, const double complex *values,
                            const double *vectors, m2d_spectrum **spectrum) {
  m2d_context *context = h->arena.context;
  m2d_space *space = h->pencil->b->spaces[0];
  AUTO struct field_list *traces = NULL, *fields = NULL;
  TRY(field_list_create(context, count, &traces));
  TRY(field_list_create(context, count, &fields));
  double *unknowns = NULL;
  SCRATCH(scratch, context);
  NEW(&scratch, unknowns, h->skeleton->layout->count);
  for (int64_t k = 0; k < count; k++) {
    struct function *field = NULL;
    memcpy(unknowns, vectors + k * h->size, (size_t)h->multipliers * sizeof *unknowns);
    TRY(layout_functions(h->skeleton->layout, unknowns, NULL, NULL, &traces->items[k]));
    TRY(function_create(space, false, &field));
    fields->items[k] = &field->field;
  }
  TRY(run_on_cells(h, recover_batch, &(struct recovery){h, count, vectors, traces, fields}));
  TRY(spectrum_allocate(h->skeleton->layout, count, spectrum));
  for (int32_t k = 0; k < count; k++) {
    double *coefficients = function_of(fields->items[k])->real;
    const double value = creal(values[k]) - h->s, scale = 1 / sqrt(fabs(value));
    TRY(parallel_sum(context, space->size, coefficients));
    for (int32_t d = 0; d < space->size; d++) coefficients[d] *= scale;
    spectrum_add_fields(*spectrum, value, &fields->items[k]);
  }
  return M2D_OK;
}

static m2d_status find_modes(struct hybrid *h, int32_t count, int32_t zeros,
                             m2d_spectrum **spectrum) {
  m2d_context *context = h->arena.context;
  struct eigenpairs pairs;
  TRY(skeleton_factor(h->skeleton, NULL));
  {
    STOPWATCH(context->solve_seconds);
    TRY(block_rows_finish(h->extension));
    const struct definite_pencil pencil = {.context = context,
                                           .size = h->size,
                                           .a = multiply,
                                           .b = keep_curls,
                                           .precondition = precondition,
                                           .user = h};
    TRY(eigen_lowest(&pencil, count + zeros, &h->arena, &pairs));
  }
  if (pairs.count == 0) return M2D_OK;
  return add_modes(h, count, pairs.values + zeros, pairs.real + (int64_t)zeros * h->size, spectrum);
}

m2d_status hybrid_spectrum(const struct pencil *pencil, int32_t count, double shift,
                           m2d_spectrum **spectrum) {
  const m2d_space *space = pencil->b->spaces[0];
  struct hybrid h __attribute__((cleanup(release_hybrid))) = {
      .arena.context = context_of(space), .pencil = pencil, .s = -shift};
  struct curl_constants constants;
  int32_t strips = 0;
  TRY(count_strips(space, &strips));
  TRY(constants_begin(space, NULL, &h.arena, &constants));
  const int64_t curls = (int64_t)space->mesh->cell_count * space->elements[0]->curl_rank;
  if (strips > 0 || !preconditioning_suits(curls, count + constants.closed)) return M2D_OK;
  TRY(reserve(&h));
  TRY(run_on_cells(&h, add_batch, &h));
  double unstable = h.skeleton->unstable;
  TRY(parallel_max(h.arena.context, 1, &unstable));
  return unstable > 0 ? M2D_OK : find_modes(&h, count, constants.closed, spectrum);
}
