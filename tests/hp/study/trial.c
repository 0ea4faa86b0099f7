#include "trial.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

double log_uniform(double low, double high) { return exp(random_uniform(log(low), log(high))); }

static int compare(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

void sort_ascending(int32_t count, double *values) {
  qsort(values, (size_t)count, sizeof *values, compare);
}

static struct layer draw_layer(double contrast, bool anisotropic) {
  const double eps = log_uniform(1, contrast);
  struct layer layer = {{eps, eps, eps}, random_below(3) ? 1 : log_uniform(0.5, 6)};
  for (int32_t k = 1; anisotropic && k < 3; k++) layer.eps[k] *= log_uniform(0.1, 30);
  return layer;
}

struct grading draw_grading(double length, bool anisotropic) {
  struct grading g = {
      .variation = (enum variation)random_below(VARIATIONS), .length = length, .layers = 1};
  g.centre = length * random_uniform(0.15, 0.85);
  g.height = g.variation == PEAK ? log_uniform(1, 60) : log_uniform(0.3, 6);
  g.width = length * (g.variation == GRADED ? random_uniform(0.1, 0.5) : log_uniform(0.003, 0.04));
  if (g.variation == LAYERS) g.layers = 1 + random_below(4);
  if (g.variation == FILM) g.layers = 3;
  for (int32_t k = 0; k < g.layers; k++) {
    g.ends[k] = length * (k + 1 + (k + 1 < g.layers) * random_uniform(-0.35, 0.35)) / g.layers;
    g.materials[k] = draw_layer(g.variation == FILM && k == 1 ? 300 : 12, anisotropic);
  }
  if (g.variation == FILM) g.ends[1] = g.ends[0] + length * log_uniform(3e-4, 2e-2);
  return g;
}

static double factor_at(const struct grading *g, double x) {
  const double t = (x - g->centre) / g->width;
  switch (g->variation) {
  case GRADED:
  case PEAK: return 1 + g->height * exp(-t * t);
  case KINK: return 1 + g->height * fabs(x - g->centre) / g->length;
  case STEP: return 1 + g->height * (1 + tanh(t)) / 2;
  default: return 1;
  }
}

static struct layer material_in(const struct grading *g, int32_t k, double x) {
  struct layer layer = g->materials[k];
  for (int32_t d = 0; d < 3; d++) layer.eps[d] *= factor_at(g, x);
  return layer;
}

struct layer material_at(const struct grading *g, double x) {
  int32_t k = 0;
  while (k + 1 < g->layers && x > g->ends[k]) k++;
  return material_in(g, k, x);
}

void add_breaks(const struct grading *g, struct sturm *problem) {
  static const double steps[] = {0, 0.7, 1.4, 2.2, 3.2, 4.5, 7, 11, 18};
  sturm_add_break(problem, 0);
  sturm_add_break(problem, g->length);
  for (int32_t k = 0; k < g->layers; k++) sturm_add_break(problem, g->ends[k]);
  const double width = g->variation == KINK ? g->length / 10 : g->width;
  for (int32_t k = 0; g->variation >= GRADED && k < 2 * COUNT_OF(steps); k++)
    sturm_add_break(problem, g->centre + (k % 2 ? -1 : 1) * steps[k / 2] * width);
}

const char *variation_name(const struct grading *g) {
  static const char *const names[] = {"layers", "film", "graded", "kink", "step", "peak"};
  return names[g->variation];
}

static struct layer placed_material(const struct placement *p, int32_t region, const double *x) {
  const double along = p->radial ? hypot(x[0], x[1]) : x[0] * cos(p->angle) + x[1] * sin(p->angle);
  return material_in(p->grading, region - 1, along);
}

static int32_t plane_eps(int32_t count, const double *xy, int32_t region, double *values,
                         void *user) {
  const struct placement *p = user;
  const double c = cos(p->angle), s = sin(p->angle);
  for (int32_t k = 0; k < count; k++, values += 6, xy += 2) {
    const struct layer m = placed_material(p, region, xy);
    values[0] = c * c * m.eps[0] + s * s * m.eps[1];
    values[2] = c * s * (m.eps[0] - m.eps[1]);
    values[4] = s * s * m.eps[0] + c * c * m.eps[1];
  }
  return 0;
}

static int32_t axial_eps(int32_t count, const double *xy, int32_t region, double *values,
                         void *user) {
  for (int32_t k = 0; k < count; k++, values += 2, xy += 2)
    *values = placed_material(user, region, xy).eps[2];
  return 0;
}

// Layers get constants, as a user would give them.
void apply_grading(m2d_problem *problem, const struct placement *p) {
  const m2d_field_callback callbacks[2] = {plane_eps, axial_eps};
  for (int32_t k = 0; k < 2 * p->grading->layers; k++) {
    AUTO m2d_field *field = NULL;
    char region[16];
    double values[6] = {0};
    (void)snprintf(region, sizeof region, "%d", k / 2 + 1);
    callbacks[k % 2](1, (const double[]){0, 0}, k / 2 + 1, values, (void *)p);
    OK(p->grading->variation < GRADED
           ? m2d_field_create_constant(ctx, k % 2 ? 1 : 3, values, &field)
           : m2d_field_create_callback(ctx, k % 2 ? 1 : 3, callbacks[k % 2], (void *)p, &field));
    OK(m2d_problem_set_material_field(problem, k % 2 ? M2D_EPS_AXIAL : M2D_EPS, region, field));
    OK(m2d_problem_set_material(problem, M2D_MU, region, p->grading->materials[k / 2].mu, 0));
  }
}

enum { MOST_LINES = 14, MOST_CELLS = 2 * MOST_LINES * MOST_LINES };

struct grid {
  int32_t columns, rows, layer[MOST_LINES]; // the last of each column
  double xy[MOST_LINES * MOST_LINES][2];
};

static void draw_grid(const struct placement *p, double height, struct grid *grid) {
  const struct grading *g = p->grading;
  double xs[MOST_LINES] = {0};
  *grid = (struct grid){.rows = 1 + random_below(4)};
  for (int32_t k = 0; k < g->layers; k++)
    for (int32_t left = g->variation == FILM && k == 1 ? 1 : 1 + random_below(3); left > 0;
         left--) {
      grid->layer[grid->columns++] = k;
      xs[grid->columns] = xs[grid->columns - 1] + (g->ends[k] - xs[grid->columns - 1]) / left;
    }
  for (int32_t j = 0; j <= grid->rows; j++) {
    const double y =
        height * (j + (j > 0 && j < grid->rows) * random_uniform(-0.2, 0.2)) / grid->rows;
    for (int32_t i = 0; i <= grid->columns; i++) {
      grid->xy[j * (grid->columns + 1) + i][0] = xs[i] * cos(p->angle) - y * sin(p->angle);
      grid->xy[j * (grid->columns + 1) + i][1] = xs[i] * sin(p->angle) + y * cos(p->angle);
    }
  }
}

static void name_sides(const struct grid *grid, m2d_mesh *mesh) {
  static const char *const names[] = {"x0", "x1", "y0", "y1"};
  const int32_t width = grid->columns + 1;
  for (int32_t side = 0; side < 4; side++) {
    const int32_t count = side < 2 ? grid->rows : grid->columns, step = side < 2 ? width : 1;
    const int32_t first = side % 2 * (side < 2 ? grid->columns : grid->rows * width);
    int32_t pairs[2 * MOST_LINES];
    for (int32_t k = 0; k < 2 * count; k++) pairs[k] = first + step * ((k + 1) / 2);
    OK(m2d_mesh_add_curve(mesh, side + 1, names[side], count, pairs));
  }
}

m2d_mesh *layered_rectangle(const struct placement *p, double height) {
  static const int32_t shapes[3][6] = {{0, 1, 2, 3}, {0, 1, 2, 0, 2, 3}, {0, 1, 3, 1, 2, 3}};
  struct grid grid;
  int32_t sizes[MOST_CELLS], nodes[4 * MOST_CELLS], cells[4][MOST_CELLS], counts[4] = {0},
                                                                          count = 0, used = 0;
  m2d_mesh *mesh = NULL;
  draw_grid(p, height, &grid);
  for (int32_t k = 0, width = grid.columns + 1; k < grid.columns * grid.rows; k++) {
    const int32_t v = k / grid.columns * width + k % grid.columns,
                  corners[4] = {v, v + 1, v + width + 1, v + width};
    const int32_t shape = random_below(3), layer = grid.layer[k % grid.columns];
    for (int32_t i = 0; i < (shape ? 6 : 4); i++) nodes[used++] = corners[shapes[shape][i]];
    for (int32_t i = 0; i < (shape ? 2 : 1); i++) {
      cells[layer][counts[layer]++] = count;
      sizes[count++] = shape ? 3 : 4;
    }
  }
  OK(m2d_mesh_create(ctx, (grid.columns + 1) * (grid.rows + 1), grid.xy[0], count, sizes, nodes,
                     &mesh));
  for (int32_t k = 0; k < p->grading->layers; k++)
    OK(m2d_mesh_add_region(mesh, k + 1, "", counts[k], cells[k]));
  name_sides(&grid, mesh);
  return mesh;
}

m2d_mesh *mesh_of_script(const char *script) {
  char path[] = "/tmp/maxwell2d-XXXXXX", name[64];
  assert_non_null(mkdtemp(path));
  (void)snprintf(name, sizeof name, "%s/shape.geo", path);
  FILE *file = fopen(name, "w");
  assert_true(file && fputs(script, file) >= 0 && fclose(file) == 0);
  m2d_mesh *mesh = NULL;
  const m2d_status status = m2d_mesh_run_geo(ctx, name, 0, &mesh);
  assert_true(unlink(name) == 0 && rmdir(path) == 0);
  if (status == M2D_ERROR_UNSUPPORTED) skip();
  OK(status);
  return mesh;
}

void record_run(struct trial *trial, m2d_status status, const m2d_result *result) {
  trial->status = status;
  if (!result) return;
  OK(m2d_result_get_seconds(result, M2D_PHASE_TOTAL, &trial->seconds));
  OK(m2d_result_get_unknowns(result, &trial->unknowns));
}

void record_error(struct trial *trial, double error, double estimate) {
  if (trial->estimate > 0 && error / estimate <= trial->error / trial->estimate) return;
  trial->error = error;
  trial->estimate = estimate;
}

// Where two exact values are equally near the target, to within the tolerance, either will do.
void judge_values(struct trial *trial, const m2d_result *result, const double *values,
                  double target, int32_t exact_count, const double *exact, double uncertainty) {
  int32_t count = 0;
  double least_reach = HUGE_VAL;
  struct trial best = {.error = HUGE_VAL, .estimate = 1};
  OK(m2d_result_get_count(result, &count));
  assert_true(count < exact_count);
  for (int32_t pass = 0; pass < 2; pass++)
    for (int32_t first = 0; first + count <= exact_count; first++) {
      const double reach =
          fmax(fabs(exact[first] - target), fabs(exact[first + count - 1] - target));
      least_reach = fmin(least_reach, reach);
      if (pass == 0 || reach > least_reach + 2 * trial->tolerance * fabs(exact[first])) continue;
      struct trial match = {0};
      for (int32_t k = 0; k < count; k++) {
        double estimate = 0;
        OK(m2d_result_get_error_estimate(result, k, &estimate));
        record_error(&match, fmax(fabs(values[k] / exact[first + k] - 1) - uncertainty, 0),
                     estimate);
      }
      if (match.error / match.estimate < best.error / best.estimate) best = match;
    }
  record_error(trial, best.error, best.estimate);
}
