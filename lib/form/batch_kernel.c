#include "form/lanes.h"

m2d_status batch_kernel_init(struct batch_kernel *k, struct arena *arena, const m2d_form *form,
                             const struct layout *layout, bool loads) {
  const int64_t n = MIN_OF(patch_capacity(layout), MOST_BATCHED_FUNCTIONS);
  TRY(kernel_init(&k->single, arena, form, layout, loads));
  k->all_plans = k->single.term_plan;
  for (int32_t p = 0; p < k->single.plan_count; p++)
    k->graded |= k->single.plans[p].corners != NULL;
  NEW(arena, k->other_plans, form->term_count);
  for (int32_t part = 0; part < 2; part++) NEW(arena, k->lanes[part], (loads ? n : n * n) * LANES);
  return M2D_OK;
}

m2d_status batch_kernel_require_real(const struct batch_kernel *k) {
  if (!k->is_complex) return M2D_OK;
  return FAIL(context_of(k->single.form), M2D_ERROR_UNSUPPORTED,
              "a coefficient is complex where only real ones are expected; if a material has loss "
              "in a small part of a cell alone, make that part a region");
}

static bool needs_grading(const struct kernel *kernel, m2d_shape shape, int32_t cell) {
  bool graded = false;
  for (const struct plan *p = kernel->plans; p < kernel->plans + kernel->plan_count; p++)
    for (int32_t v = 0; p->corners && v < shape; v++)
      graded |= p->corners[p->mesh->cell_vertices[cell][v]] != 0;
  return graded;
}

// Returns whether any is regular.
static bool map_cells(struct batch_kernel *k, const struct batch *batch) {
  static const struct affine_map identity = {.sides = {{1, 0}, {0, 1}}};
  const m2d_mesh *mesh = k->single.form->mesh;
  struct lane_cells *cells = &k->cells;
  lane_values jacobian[2][2], regular;
  cells->batch = batch;
  cells->shape = cell_shape(mesh, batch->patches[0].cell[0]);
  for (int32_t l = 0; l < LANES; l++) {
    const int32_t cell = batch->patches[l].cell[0];
    regular[l] = cells->regular[l] = l < batch->count &&
                                     cell_affine_map(mesh, cell, &cells->maps[l]) &&
                                     !(k->graded && needs_grading(&k->single, cells->shape, cell));
    if (!cells->regular[l]) cells->maps[l] = identity;
    for (int32_t i = 0; i < 4; i++) jacobian[i / 2][i % 2][l] = cells->maps[l].sides[i % 2][i / 2];
  }
  cells->determinant = jacobian[0][0] * jacobian[1][1] - jacobian[0][1] * jacobian[1][0];
  cells->area = regular * cells->determinant;
  const lane_values r = 1 / cells->determinant;
  cells->inverse[0][0] = r * jacobian[1][1];
  cells->inverse[0][1] = -r * jacobian[0][1];
  cells->inverse[1][0] = -r * jacobian[1][0];
  cells->inverse[1][1] = r * jacobian[0][0];
  return memchr(cells->regular, true, sizeof cells->regular) != NULL;
}

static m2d_status add_single(struct batch_kernel *k, const struct batch *batch, int32_t lane) {
  const int64_t entries = batch_result_size(k, batch) / LANES;
  k->single.term_plan = k->cells.regular[lane] ? k->other_plans : k->all_plans;
  const m2d_status status = kernel_compute(&k->single, &batch->patches[lane]);
  k->single.term_plan = k->all_plans;
  TRY(status);
  for (int64_t i = 0; i < entries; i++) k->real[i * LANES + lane] += k->single.real[i];
  for (int64_t i = 0; k->single.is_complex && i < entries; i++)
    k->imaginary[i * LANES + lane] += k->single.imaginary[i];
  k->is_complex |= k->single.is_complex;
  return M2D_OK;
}

static bool touches_boundary(const m2d_mesh *mesh, int32_t cell) {
  bool touches = false;
  for (int32_t side = 0; side < cell_shape(mesh, cell); side++)
    touches |= on_boundary(mesh, mesh->cell_edges[cell][side]);
  return touches;
}

// The imaginary lanes stay clear from one real batch to the next.
static void clear_lanes(struct batch_kernel *k, const struct batch *batch) {
  k->real = k->lanes[0];
  k->imaginary = k->lanes[1];
  k->is_complex = false;
  memset(k->real, 0, (size_t)batch_result_size(k, batch) * sizeof *k->real);
  memset(k->imaginary, 0, (size_t)k->soiled * sizeof *k->imaginary);
  k->soiled = 0;
}

static m2d_status compute_lanes(struct batch_kernel *k, const struct batch *batch) {
  const m2d_form *form = k->single.form;
  const bool any_regular = map_cells(k, batch);
  bool left = false; // a term on cells is left to the single kernel
  clear_lanes(k, batch);
  for (int32_t t = 0; t < form->term_count; t++) {
    bool added = false;
    if (any_regular && k->all_plans[t] >= 0) TRY(lanes_add_term(k, t, &added));
    k->other_plans[t] = added ? -1 : k->all_plans[t];
    left |= k->other_plans[t] >= 0 && form->terms[t].measure == M2D_CELLS;
  }
  for (int32_t l = 0; l < batch->count; l++)
    if (left || !k->cells.regular[l] ||
        (k->single.on_boundary && touches_boundary(form->mesh, batch->patches[l].cell[0])))
      TRY(add_single(k, batch, l));
  if (k->is_complex) k->soiled = batch_result_size(k, batch);
  return M2D_OK;
}

m2d_status batch_kernel_compute(struct batch_kernel *k, const struct batch *batch) {
  if (batch->lanes > 1) return compute_lanes(k, batch);
  TRY(kernel_compute(&k->single, &batch->patches[0]));
  k->real = k->single.real;
  k->imaginary = k->single.imaginary;
  k->is_complex = k->single.is_complex;
  return M2D_OK;
}
