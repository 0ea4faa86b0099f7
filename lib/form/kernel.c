#include "form/kernel.h"

// Terms with the same quadrature share a plan, and so their points and shape functions.
static m2d_status choose_plans(struct kernel *kernel) {
  const m2d_form *form = kernel->form;
  const struct quadrature own = form_quadrature(form, kernel->loads);
  struct quadrature *known = NULL;
  NEW(kernel->arena, known, form->term_count);
  NEW(kernel->arena, kernel->plans, form->term_count);
  NEW(kernel->arena, kernel->term_plan, form->term_count);
  for (int32_t t = 0; t < form->term_count; t++) {
    const struct term *term = &form->terms[t];
    kernel->term_plan[t] = -1;
    if (term->load != kernel->loads) continue;
    kernel->on_boundary |= (term->measure & M2D_BOUNDARY_EDGES) != 0;
    known[kernel->plan_count] = term->borrowed ? term->quadrature : own;
    int32_t p = 0;
    while (!same_quadrature(known[p], known[kernel->plan_count])) p++;
    kernel->term_plan[t] = p;
    if (p < kernel->plan_count) continue;
    TRY(plan_init(&kernel->plans[p], form->mesh, known[p].degree, known[p].split, known[p].graded));
    kernel->plans[kernel->plan_count++].fixed = known[p].fixed;
  }
  return M2D_OK;
}

m2d_status kernel_init(struct kernel *kernel, struct arena *arena, const m2d_form *form,
                       const struct layout *layout, bool loads) {
  const int64_t n = patch_capacity(layout);
  *kernel = (struct kernel){.form = form, .arena = arena, .loads = loads};
  NEW_RAW(arena, kernel->real, loads ? n : n * n);
  NEW_RAW(arena, kernel->imaginary, loads ? n : n * n);
  NEW(arena, kernel->sweeps, 2);
  NEW(arena, kernel->tables, 2 * (int64_t)form->block_count);
  NEW(arena, kernel->buffers, 2 * (int64_t)form->block_count);
  for (int32_t k = 0; k < (layout->coupled ? 2 : 1) * form->block_count; k++)
    NEW_RAW(arena, kernel->buffers[k],
            (int64_t)BATCH * VECTOR_ENTRIES *
                form->spaces[k % form->block_count]->elements[1]->size);
  NEW(arena, kernel->weight, 1);
  NEW_RAW(arena, kernel->weighted, n * BATCH * 4);
  NEW(arena, kernel->views, 4 * (int64_t)form->term_count); // two operands on two sides
  if (!loads) {
    NEW(arena, kernel->tensors,
        REFERENCE_CELLS * (int64_t)form->term_count * (MAX_ELEMENT_ORDER + 1));
    NEW(arena, kernel->sums, 2 * (int64_t)form->term_count);
  }
  return choose_plans(kernel);
}

// Whether term t needs plan p on a cell, an interior edge or a boundary edge.
static bool needs_quadrature(const struct kernel *kernel, int32_t t, int32_t p,
                             m2d_measure measure) {
  const struct term *term = &kernel->form->terms[t];
  if (kernel->term_plan[t] != p) return false;
  if (measure != M2D_CELLS) return term->measure & measure;
  return term->measure == M2D_CELLS && !tensor_applies(kernel, t);
}

// A tapered cell needs fewer points, but polynomial data keep their own degree.
struct plan kernel_plan_on(const struct kernel *kernel, int32_t index, int32_t cell) {
  const m2d_space *space = kernel->form->spaces[0];
  struct plan plan = space_plan_on(space, kernel->plans[index], cell);
  if (!space->tapered || plan.fixed || !kernel->loads) return plan;
  for (const struct term *t = kernel->form->terms;
       t < kernel->form->terms + kernel->form->term_count; t++)
    if (t->load && t->weight->pointwise)
      plan.degree = MAX_OF(plan.degree, space->tapered[cell]->order + t->weight->degree);
  return plan;
}

// `sides` holds the side of each of the patch's cells; it is NULL for the cell itself.
static m2d_status integrate(struct kernel *kernel, const struct patch *patch, m2d_measure measure,
                            const int32_t *sides) {
  const m2d_form *form = kernel->form;
  for (int32_t p = 0; p < kernel->plan_count; p++) {
    bool needed = false;
    for (int32_t t = 0; t < form->term_count; t++)
      needed |= needs_quadrature(kernel, t, p, measure);
    if (!needed) continue;
    const struct plan plan = kernel_plan_on(kernel, p, patch->cell[0]);
    for (int32_t s = 0; s < patch->sides; s++)
      TRY(sides ? sweep_side(&kernel->sweeps[s], &kernel->plans[p], patch->cell[s], sides[s])
                : sweep_cell(&kernel->sweeps[s], &plan, patch->cell[s]));
    while (sweep_next(&kernel->sweeps[0])) {
      if (patch->sides == 2) sweep_next(&kernel->sweeps[1]);
      kernel->batch++;
      memset(kernel->tables, 0, 2 * (size_t)form->block_count * sizeof *kernel->tables);
      for (int32_t t = 0; t < form->term_count; t++)
        if (needs_quadrature(kernel, t, p, measure))
          TRY(integrate_term(kernel, patch, &form->terms[t]));
    }
  }
  return M2D_OK;
}

m2d_status kernel_compute(struct kernel *kernel, const struct patch *patch) {
  const m2d_mesh *mesh = kernel->form->mesh;
  memset(kernel->real, 0, kernel_result_bytes(kernel, patch));
  kernel->is_complex = false;
  if (patch->sides == 2) return integrate(kernel, patch, M2D_INTERIOR_EDGES, patch->side);
  struct cell_map *map = &kernel->sweeps[0].map;
  cell_map_init(map, mesh, patch->cell[0]);
  const m2d_shape shape = map->shape;
  if (!kernel->loads) TRY(tensor_add_terms(kernel, patch, map));
  TRY(integrate(kernel, patch, M2D_CELLS, NULL));
  for (int32_t k = 0; kernel->on_boundary && k < shape; k++)
    if (on_boundary(mesh, mesh->cell_edges[patch->cell[0]][k]))
      TRY(integrate(kernel, patch, M2D_BOUNDARY_EDGES, &k));
  return M2D_OK;
}
