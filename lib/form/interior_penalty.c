// The symmetric interior penalty form of curl (curl u / mu), and a penalty that makes it stable.
#include "field/data.h"
#include "field/gauss_law.h"
#include "form/material_term.h"
#include <maxwell2d/terms.h>

static m2d_status require_edge_elements(const m2d_space *space, const m2d_field *inverse_mu) {
  REQUIRE(context_of(space), space->elements[0]->mapping == MAP_COVARIANT,
          "the interior penalty needs edge elements: M2D_NEDELEC1, M2D_NEDELEC2, M2D_DG1 or "
          "M2D_DG2");
  return require_datum(context_of(space), inverse_mu, 1, "the inverse permeability");
}

// On the reference cell, the mean of w^2 along a side is at most this times its integral over the
// cell, for every curl w of the element (Warburton and Hesthaven).
static double trace_constant(const struct element *element) {
  const double l = element->order;
  if (element->shape == M2D_TRIANGLE) return l * (l + 1);
  return element->family == M2D_NEDELEC1 || element->family == M2D_DG1 ? l * l : (l + 1) * (l + 1);
}

// The length of the image of a reference side, if the map were everywhere as at point q.
static double stretch(const struct points *at, int32_t q) {
  const m2d_shape shape = at->map->shape;
  const double *a = reference_vertices[shape - 3][at->side];
  const double *b = reference_vertices[shape - 3][next_side(shape, at->side)];
  const double(*j)[2] = at->frame[q].jacobian, d[2] = {b[0] - a[0], b[1] - a[1]};
  return hypot(j[0][0] * d[0] + j[0][1] * d[1], j[1][0] * d[0] + j[1][1] * d[1]);
}

// The curl is w / det, so its energy has the density w^2 / (mu det) in the reference cell, and
// w^2 stretch / (mu det^2) along a side. Finds the largest mu det, or the largest factor on a side.
static m2d_status largest_factor(struct sweep *sweep, m2d_field *inverse_mu, double *largest) {
  const struct points *at = &sweep->at;
  *largest = 0;
  while (sweep_next(sweep)) {
    sample value[BATCH];
    TRY(field_sample(inverse_mu, M2D_VALUE, at, value));
    for (int32_t q = 0; q < at->count; q++) {
      const double det = at->frame[q].determinant, nu = cabs(value[q][0]);
      if (!(nu > 0))
        return FAIL(context_of(inverse_mu), M2D_ERROR_MATERIAL,
                    "the inverse permeability is zero at (%g, %g); it must be positive",
                    at->frame[q].x[0], at->frame[q].x[1]);
      *largest = fmax(*largest, at->side < 0 ? det / nu : stretch(at, q) / det * nu / det);
    }
  }
  return M2D_OK;
}

static m2d_status cell_bound(const m2d_space *space, const struct plan *plan, m2d_field *inverse_mu,
                             int32_t cell, double *bound) {
  const m2d_mesh *mesh = space->mesh;
  struct sweep sweep;
  double inside = 0, along = 0, sum = 0;
  TRY(sweep_cell(&sweep, plan, cell));
  TRY(largest_factor(&sweep, inverse_mu, &inside));
  for (int32_t k = 0; k < cell_shape(mesh, cell); k++) {
    TRY(sweep_side(&sweep, plan, cell, k));
    TRY(largest_factor(&sweep, inverse_mu, &along));
    sum += edge_length(mesh, mesh->cell_edges[cell][k]) * along;
  }
  *bound = trace_constant(space_element(space, cell)) * inside * sum;
  return M2D_OK;
}

m2d_status m2d_space_get_penalty_bound(m2d_space *space, m2d_field *inverse_mu, double *alpha) {
  NOT_NULL(NULL, space);
  NOT_NULL(context_of(space), inverse_mu);
  NOT_NULL(context_of(space), alpha);
  TRY(require_edge_elements(space, inverse_mu));
  struct plan plan;
  // Radon's rule is symmetric, so the bound does not depend on a cell's first vertex.
  TRY(plan_init_fixed(&plan, space->mesh, RADON_DEGREE, SPLIT_NONE));
  *alpha = 0;
  for (int32_t cell = 0; cell < space->mesh->cell_count; cell++) {
    double bound = 0;
    TRY(cell_bound(space, &plan, inverse_mu, cell, &bound));
    *alpha = fmax(*alpha, bound);
  }
  return M2D_OK;
}

struct penalty {
  m2d_form *form;
  int32_t block;
  double alpha;
  m2d_field *inverse_mu, *weight; // the latter is 1 / (h_F mu_F)
};

// `where` is NULL or an indicator, and `weight` the penalty's weight times it.
static m2d_status add_edge_terms(const struct penalty *p, m2d_measure edges, m2d_field *where,
                                 m2d_field *weight) {
  const struct operand jump = {.block = p->block, .op = M2D_TANGENTIAL};
  const struct operand mean_curl = {.block = p->block, .op = M2D_CURL, .factor = p->inverse_mu};
  const struct term consistency = {
      .measure = edges, .scale = -1, .weight = where, .trial = mean_curl, .test = jump};
  TRY(form_add_pair(p->form, consistency));
  return m2d_form_add(p->form, edges, p->alpha, weight, p->block, jump.op, p->block, jump.op);
}

// The terms with [u.t], in which the data stand for u.
static m2d_status add_wall_load(const struct penalty *p, m2d_field *walls, m2d_field *data) {
  AUTO m2d_field *trace = NULL, *on_walls = NULL, *against_curl = NULL, *against_trace = NULL;
  TRY(m2d_field_derive(data, M2D_TANGENTIAL, &trace));
  TRY(m2d_field_multiply(walls, trace, &on_walls));
  TRY(m2d_field_multiply(p->inverse_mu, on_walls, &against_curl));
  TRY(m2d_field_multiply(p->weight, on_walls, &against_trace));
  TRY(m2d_form_add_load(p->form, M2D_BOUNDARY_EDGES, -1, against_curl, p->block, M2D_CURL));
  return m2d_form_add_load(p->form, M2D_BOUNDARY_EDGES, p->alpha, against_trace, p->block,
                           M2D_TANGENTIAL);
}

m2d_status m2d_form_add_interior_penalty(m2d_form *form, int32_t block, m2d_field *inverse_mu,
                                         m2d_field *electric, double alpha, m2d_field *data) {
  NOT_NULL(NULL, form);
  m2d_context *context = context_of(form);
  NOT_NULL(context, inverse_mu);
  REQUIRE(context, isfinite(alpha) && alpha >= 0,
          "the penalty alpha must be positive, or 0 for a safe one, not %g", alpha);
  TRY(form_require_block(form, block));
  TRY(require_edge_elements(form->spaces[block], inverse_mu));
  TRY(require_datum(context, electric, 1, "the indicator of the walls"));
  TRY(require_datum(context, data, 2, "the tangential data"));

  m2d_space *space = form->spaces[block];
  const bool broken = space->elements[0]->broken;
  AUTO m2d_field *walls = NULL, *weight = NULL, *wall_weight = NULL;
  TRY(wall_indicator(form->mesh, electric, broken ? NULL : space->walls, &walls));
  TRY(m2d_form_add(form, M2D_CELLS, 1, inverse_mu, block, M2D_CURL, block, M2D_CURL));
  if (!broken && !walls) return M2D_OK;
  if (alpha == 0) {
    const double safety = 2; // keeps the form clear of the limit of its stability
    TRY(m2d_space_get_penalty_bound(space, inverse_mu, &alpha));
    alpha *= safety;
  }
  TRY(length_times(context, M2D_EDGE_LENGTH, -1, inverse_mu, &weight));
  const struct penalty penalty = {
      .form = form, .block = block, .alpha = alpha, .inverse_mu = inverse_mu, .weight = weight};
  if (broken) TRY(add_edge_terms(&penalty, M2D_INTERIOR_EDGES, NULL, weight));
  if (!walls) return M2D_OK;
  TRY(m2d_field_multiply(walls, weight, &wall_weight));
  TRY(add_edge_terms(&penalty, M2D_BOUNDARY_EDGES, walls, wall_weight));
  return data && !field_is_zero(data) ? add_wall_load(&penalty, walls, data) : M2D_OK;
}
