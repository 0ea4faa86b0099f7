#include "norm/norm.h"

#include "core/sum.h"
#include "field/expression.h"
#include "mesh/group.h"

#include <string.h>

m2d_status plan_for_field(struct plan *plan, m2d_mesh *mesh, const m2d_field *field, int32_t power,
                          int32_t degree) {
  if (degree > 0) return plan_init_fixed(plan, mesh, degree, field->split);
  const int32_t rough_margin = field->rough ? 8 : 0; // degrees added for what is no polynomial
  return plan_init(plan, mesh, power * field->degree + rough_margin, field->split, field->rough);
}

static double sum_of_squares(int32_t count, const double complex *values) {
  double sum = 0;
  for (int32_t c = 0; c < count; c++)
    sum += creal(values[c]) * creal(values[c]) + cimag(values[c]) * cimag(values[c]);
  return sum;
}

m2d_status cell_square(const struct plan *plan, m2d_field *field, m2d_operator op, int32_t cell,
                       double *square) {
  const int32_t components = operator_components(op, field->components);
  struct sweep sweep;
  sample values[BATCH];
  *square = 0;
  TRY(sweep_cell(&sweep, plan, cell));
  while (sweep_next(&sweep)) {
    TRY(field_sample(field, op, &sweep.at, values));
    for (int32_t q = 0; q < sweep.at.count; q++)
      *square += sweep.at.weight[q] * sum_of_squares(components, values[q]);
  }
  return M2D_OK;
}

m2d_status cell_integral(const struct plan *plan, m2d_field *field, int32_t cell, sample integral) {
  struct sweep sweep;
  sample values[BATCH];
  memset(integral, 0, sizeof(sample));
  TRY(sweep_cell(&sweep, plan, cell));
  while (sweep_next(&sweep)) {
    TRY(field_sample(field, M2D_VALUE, &sweep.at, values));
    for (int32_t q = 0; q < sweep.at.count; q++)
      for (int32_t c = 0; c < field->components; c++)
        integral[c] += sweep.at.weight[q] * values[q][c];
  }
  return M2D_OK;
}

m2d_status edge_jump_square(const struct plan *plan, m2d_field *field, m2d_operator op,
                            int32_t edge, double *square) {
  const int32_t components = operator_components(op, field->components),
                *cells = plan->mesh->edge_cells[edge];
  struct sweep own, other;
  sample jump[BATCH], values[BATCH];
  *square = 0;
  TRY(sweep_side(&own, plan, cells[0], side_of_edge(plan->mesh, cells[0], edge)));
  if (cells[1] >= 0)
    TRY(sweep_side(&other, plan, cells[1], side_of_edge(plan->mesh, cells[1], edge)));
  while (sweep_next(&own)) {
    TRY(field_sample(field, op, &own.at, jump));
    const bool paired = cells[1] >= 0 && sweep_next(&other);
    if (paired) TRY(field_sample(field, op, &other.at, values));
    for (int32_t q = 0; q < own.at.count; q++) {
      for (int32_t c = 0; paired && c < components; c++)
        jump[q][c] += op >= M2D_TANGENTIAL ? values[q][c] : -values[q][c];
      *square += own.at.weight[q] * sum_of_squares(components, jump[q]);
    }
  }
  return M2D_OK;
}

struct field_integrand {
  struct plan plan;
  m2d_field *field;
  m2d_norm norm;
  bool per_cell;              // each cell has a sum of its own
  const struct group *region; // or NULL for all cells
};

static const m2d_operator norm_operators[] = {
    [M2D_NORM_L2] = M2D_VALUE, [M2D_NORM_CURL] = M2D_CURL, [M2D_NORM_HCURL] = M2D_CURL,
    [M2D_NORM_DIV] = M2D_DIV,  [M2D_NORM_GRAD] = M2D_GRAD, [M2D_NORM_H1] = M2D_GRAD};

static m2d_status add_square(const void *user, int32_t cell, void *sums) {
  const struct field_integrand *f = user;
  double square = 0, lower = 0;
  TRY(cell_square(&f->plan, f->field, norm_operators[f->norm], cell, &square));
  if (f->norm == M2D_NORM_HCURL || f->norm == M2D_NORM_H1)
    TRY(cell_square(&f->plan, f->field, M2D_VALUE, cell, &lower));
  ((double *)sums)[f->per_cell ? cell : 0] += square + lower;
  return M2D_OK;
}

static m2d_status sum_squares(m2d_field *field, m2d_mesh *mesh, m2d_norm norm, int32_t degree,
                              bool per_cell, double *squares) {
  m2d_context *context = context_of(field);
  REQUIRE(context, norm >= M2D_NORM_L2 && norm <= M2D_NORM_H1, "%d is not a norm", norm);
  struct field_integrand f = {.field = field, .norm = norm, .per_cell = per_cell};
  int32_t components = 0;
  TRY(m2d_field_get_components(field, norm_operators[norm], &components));
  TRY(plan_for_field(&f.plan, mesh, field, 2, degree));
  return sum_over(context, "integrating", mesh->cell_count, add_square, &f,
                  (size_t)(per_cell ? mesh->cell_count : 1) * sizeof *squares, squares);
}

// The squares of a field can underflow or overflow where its norm does not.
m2d_status field_norm(m2d_field *field, m2d_mesh *mesh, m2d_norm norm, double *value) {
  REQUIRE(context_of(field), mesh, "the field lives on no mesh; give one to m2d_field_norm_on");
  TRY(sum_squares(field, mesh, norm, 0, false, value));
  *value = sqrt(*value);
  const double least_safe = 0x1p-480; // its square is still a normal number, with all its digits
  const double rescue = 0x1p600;      // brings the squares back into range, and rounds nothing
  if (*value > least_safe && *value < HUGE_VAL) return M2D_OK;
  AUTO m2d_field *scaled = NULL;
  const double scale = *value < 1 ? rescue : 1 / rescue;
  TRY(field_sum(1, (double complex[]){scale}, &field, &scaled));
  TRY(sum_squares(scaled, mesh, norm, 0, false, value));
  *value = sqrt(*value) / scale;
  return M2D_OK;
}

m2d_status m2d_field_norm(m2d_field *field, m2d_norm norm, double *value) {
  NOT_NULL(NULL, field);
  NOT_NULL(context_of(field), value);
  return COLLECTIVE(context_of(field), field_norm(field, field->mesh, norm, value));
}

m2d_status m2d_field_norm_on(m2d_field *field, m2d_mesh *mesh, m2d_norm norm, double *value) {
  NOT_NULL(NULL, field);
  NOT_NULL(context_of(field), mesh);
  NOT_NULL(context_of(field), value);
  return COLLECTIVE(context_of(field), field_norm(field, mesh, norm, value));
}

static m2d_status error_norm(m2d_field *field, m2d_field *exact, m2d_norm norm, double *value) {
  AUTO m2d_field *difference = NULL;
  TRY(field_sum(2, (double complex[]){1, -1}, (m2d_field *[]){field, exact}, &difference));
  return field_norm(difference, field->mesh ? field->mesh : exact->mesh, norm, value);
}

m2d_status m2d_field_error(m2d_field *field, m2d_field *exact, m2d_norm norm, double *value) {
  NOT_NULL(NULL, field);
  NOT_NULL(context_of(field), exact);
  NOT_NULL(context_of(field), value);
  return COLLECTIVE(context_of(field), error_norm(field, exact, norm, value));
}

m2d_status m2d_field_cell_norms(m2d_field *field, m2d_mesh *mesh, m2d_norm norm, int32_t degree,
                                double *squares) {
  NOT_NULL(NULL, field);
  m2d_context *context = context_of(field);
  NOT_NULL(context, mesh);
  NOT_NULL(context, squares);
  IN_RANGE(context, degree, 0, MAX_RULE_DEGREE);
  return COLLECTIVE(context, sum_squares(field, mesh, norm, degree, true, squares));
}

static m2d_status add_integral(const void *user, int32_t item, void *sums) {
  const struct field_integrand *f = user;
  sample part;
  TRY(cell_integral(&f->plan, f->field, f->region ? f->region->members[item] : item, part));
  for (int32_t c = 0; c < f->field->components; c++) ((double complex *)sums)[c] += part[c];
  return M2D_OK;
}

static m2d_status integrate(m2d_field *field, m2d_mesh *mesh, const char *region,
                            double *integral) {
  struct field_integrand f = {.field = field};
  if (region) TRY(mesh_find_group(mesh, 2, region, &f.region));
  TRY(plan_for_field(&f.plan, mesh, field, 1, 0));
  return sum_over(context_of(field), "integrating", f.region ? f.region->count : mesh->cell_count,
                  add_integral, &f, (size_t)field->components * sizeof(double complex), integral);
}

m2d_status m2d_field_integrate(m2d_field *field, m2d_mesh *mesh, const char *region,
                               double *integral) {
  NOT_NULL(NULL, field);
  NOT_NULL(context_of(field), mesh);
  NOT_NULL(context_of(field), integral);
  return COLLECTIVE(context_of(field), integrate(field, mesh, region, integral));
}
