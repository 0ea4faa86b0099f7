#include "hp/tail.h"

#include "core/sum.h"

#include <string.h>

// The orthogonal polynomials of one shape at the points of its rule.
struct projector {
  const struct rule *rule;
  struct element *element;
  const double *table;
};

// Subtracts from `values` their projection on each polynomial in turn.
static void remove_projection(const struct projector *p, double complex *values) {
  const int64_t n = p->element->size, stride = n * p->element->entries;
  for (int64_t i = 0; i < n; i++) {
    double complex moment = 0;
    double square = 0;
    for (int64_t q = 0; q < p->rule->count; q++) {
      const double basis = p->table[q * stride + i];
      moment += p->rule->weight[q] * basis * values[q];
      square += p->rule->weight[q] * basis * basis;
    }
    for (int64_t q = 0; q < p->rule->count; q++)
      values[q] -= moment / square * p->table[q * stride + i];
  }
}

static double squared_norm(int32_t count, const double *weights, const double complex *values) {
  double sum = 0;
  for (int32_t q = 0; q < count; q++) sum += weights[q] * creal(values[q] * conj(values[q]));
  return sum;
}

struct tail_job {
  struct plan plan;
  struct projector projectors[2];
  m2d_field *field;
  double *weights;
  double complex *values; // [component][point]
};

// The sums are the tail of each cell, and then the field's squared norm.
static m2d_status measure_cell(const void *user, int32_t cell, void *sums) {
  const struct tail_job *job = user;
  m2d_field *field = job->field;
  double *tail = (double *)sums + cell, *whole = (double *)sums + job->plan.mesh->cell_count;
  const struct projector *p = &job->projectors[cell_shape(job->plan.mesh, cell) - 3];
  const int64_t n = p->rule->count;
  struct sweep sweep;
  sample values[BATCH];
  TRY(sweep_cell(&sweep, &job->plan, cell));
  while (sweep_next(&sweep)) {
    TRY(field_sample(field, M2D_VALUE, &sweep.at, values));
    for (int32_t q = 0; q < sweep.at.count; q++) {
      job->weights[sweep.at.first + q] = sweep.at.weight[q];
      for (int32_t c = 0; c < field->components; c++)
        job->values[c * n + sweep.at.first + q] = values[q][c];
    }
  }
  for (int32_t c = 0; c < field->components; c++) {
    *whole += squared_norm(p->rule->count, job->weights, job->values + c * n);
    remove_projection(p, job->values + c * n);
    *tail += squared_norm(p->rule->count, job->weights, job->values + c * n);
  }
  return M2D_OK;
}

static m2d_status prepare(struct tail_job *job, m2d_mesh *mesh, int32_t degree,
                          struct arena *arena) {
  int64_t points = 0;
  TRY(plan_init_fixed(&job->plan, mesh, 2 * degree + 6, SPLIT_NONE));
  for (m2d_shape shape = M2D_TRIANGLE; shape <= M2D_QUADRILATERAL; shape++) {
    struct projector *p = &job->projectors[shape - 3];
    TRY(rule_on_cell(job->plan.book, shape, job->plan.degree, &p->rule));
    TRY(element_get(context_of(mesh), M2D_DISCONTINUOUS, degree, shape, &p->element));
    TRY(element_table(p->element, p->rule, &p->table));
    points = MAX_OF(points, p->rule->count);
  }
  NEW(arena, job->weights, points);
  NEW(arena, job->values, points * MAX_COMPONENTS);
  return M2D_OK;
}

m2d_status measure_tails(const m2d_result *result, const double *weights, int32_t degree,
                         double *tails) {
  m2d_context *context = context_of(result);
  SCRATCH(scratch, context);
  const int32_t cells = result->mesh->cell_count;
  struct tail_job job;
  double *own = NULL;
  TRY(prepare(&job, result->mesh, degree, &scratch));
  NEW(&scratch, own, cells + 1);
  memset(tails, 0, (size_t)cells * sizeof *tails);
  for (int32_t k = 0; k < result->count; k++) {
    if (weights[k] == 0) continue;
    job.field = result->modes[k].field;
    TRY(sum_over(context, "locating the error", cells, measure_cell, &job,
                 ((size_t)cells + 1) * sizeof *own, own));
    for (int32_t c = 0; own[cells] > 0 && c < cells; c++)
      tails[c] += weights[k] * own[c] / own[cells];
  }
  return M2D_OK;
}
