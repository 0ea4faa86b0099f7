// How much light a silicon wire loses in a quarter turn, for several radii, as a table and a chart.
#include "plot.h"

#include <math.h>
#include <maxwell2d.h>
#include <stdio.h>

enum { RADII = 5, LINES = 4, CELLS = (LINES - 1) * (LINES - 1), CORE = CELLS / 2 };

// Three by three rectangles, in um. An open window need only hold the core, and must end short of
// the axis of the tightest bend.
static m2d_status create_mesh(m2d_context *context, m2d_mesh **mesh) {
  static const double x[LINES] = {-0.55, -0.25, 0.25, 0.55}, y[LINES] = {-0.4, -0.11, 0.11, 0.4};
  double xy[LINES * LINES][2];
  int32_t sizes[CELLS], nodes[CELLS][4];
  for (int32_t v = 0; v < LINES * LINES; v++) {
    xy[v][0] = x[v % LINES];
    xy[v][1] = y[v / LINES];
  }
  for (int32_t c = 0; c < CELLS; c++) {
    sizes[c] = 4;
    for (int32_t k = 0; k < 4; k++)
      nodes[c][k] = c + c / (LINES - 1) + (k == 1 || k == 2) + LINES * (k / 2);
  }
  const m2d_status status =
      m2d_mesh_create(context, LINES * LINES, xy[0], CELLS, sizes, nodes[0], mesh);
  return status ? status : m2d_mesh_add_region(*mesh, 1, "silicon", 1, (int32_t[]){CORE});
}

// The library builds the absorbing layer, and refines until the loss is known to 1%.
static int find_loss(m2d_problem *problem, const m2d_method *method, double radius,
                     double *decibels) {
  m2d_result *modes = NULL;
  double n_eff[2], loss[2], error = 0;
  const int failed = m2d_problem_set_bend(problem, radius) ||
                     m2d_solve_modes(problem, method, 1, 1.55, &modes) ||
                     m2d_result_get_named_value(modes, 0, "n_eff", n_eff) ||
                     m2d_result_get_named_value(modes, 0, "loss", loss) ||
                     m2d_result_get_loss_estimate(modes, 0, &error, NULL);
  m2d_result_destroy(&modes);
  if (failed) return 1;
  *decibels = loss[0] * radius * acos(0); // the loss is per um of the arc at x = 0
  printf("%6.2f  %8.4f  %8.2e  %8.0e  %19.2e\n", radius, n_eff[0], n_eff[1], error, *decibels);
  return 0;
}

static int draw(const char *path, const double *radii, const double *decibels) {
  const struct plot_series series = {.name = "quasi-TE", .count = RADII, .x = radii, .y = decibels};
  const struct plot_chart chart = {.title = "A silicon wire of 500 by 220 nm, at 1550 nm",
                                   .x_label = "radius in um",
                                   .y_label = "dB per quarter turn",
                                   .log_y = true,
                                   .series_count = 1,
                                   .series = &series};
  if (plot_charts(path, 1, &chart)) return printf("The chart is in %s\n", path) < 0;
  (void)fprintf(stderr, "%s\n", plot_message());
  return 1;
}

int main(int argc, char **argv) {
  static const double radii[RADII] = {0.75, 1, 1.5, 2, 2.5};
  double decibels[RADII];
  m2d_context *context = NULL;
  m2d_mesh *mesh = NULL;
  m2d_problem *problem = NULL;
  m2d_method *method = NULL;

  int failed = m2d_context_create(&context) || create_mesh(context, &mesh) ||
               m2d_problem_create(mesh, &problem) ||
               m2d_problem_set_material(problem, M2D_EPS, NULL, 2.085, 0) ||
               m2d_problem_set_material(problem, M2D_EPS, "silicon", 12.08, 0) ||
               m2d_problem_set_wall(problem, "boundary", M2D_OPEN) ||
               m2d_method_create(context, "auto", &method) ||
               m2d_method_set_tolerance(method, 1e-4);
  printf("radius  Re n_eff  Im n_eff  its error  dB per quarter turn\n");
  for (int32_t k = 0; k < RADII && !failed; k++)
    failed = find_loss(problem, method, radii[k], &decibels[k]);
  if (failed) (void)fprintf(stderr, "%s\n", m2d_context_message(context));
  if (!failed) failed = draw(argc > 1 ? argv[1] : "bend-loss.svg", radii, decibels);

  m2d_method_destroy(&method);
  m2d_problem_destroy(&problem);
  m2d_mesh_destroy(&mesh);
  m2d_context_destroy(&context);
  return failed;
}
