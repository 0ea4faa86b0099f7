// The two guided modes of a silicon strip, followed over the wavelengths of telecommunication.
#include <maxwell2d.h>
#include <stdio.h>

enum { COUNT = 2, STEPS = 3, LINES = 4, CELLS = (LINES - 1) * (LINES - 1), CORE = CELLS / 2 };

// Three by three rectangles, in um, with the core in the middle. strip.geo is the same guide.
static m2d_status create_mesh(m2d_context *context, m2d_mesh **mesh) {
  static const double x[LINES] = {-1.5, -0.25, 0.25, 1.5}, y[LINES] = {-1.5, -0.11, 0.11, 1.5};
  double xy[LINES * LINES][2];
  int32_t sizes[CELLS], nodes[CELLS][4];
  for (int32_t v = 0; v < LINES * LINES; v++) {
    xy[v][0] = x[v % LINES];
    xy[v][1] = y[v / LINES];
  }
  for (int32_t c = 0; c < CELLS; c++) {
    sizes[c] = 4;
    nodes[c][0] = c + c / (LINES - 1);
    nodes[c][1] = nodes[c][0] + 1;
    nodes[c][2] = nodes[c][1] + LINES;
    nodes[c][3] = nodes[c][0] + LINES;
  }
  const m2d_status status =
      m2d_mesh_create(context, LINES * LINES, xy[0], CELLS, sizes, nodes[0], mesh);
  return status ? status : m2d_mesh_add_region(*mesh, 1, "silicon", 1, (int32_t[]){CORE});
}

static int print_mode(const m2d_result *modes, int32_t k, double wavelength) {
  double n_eff[2], group_index[2], te_fraction[2], in_core = 0; // real and imaginary parts
  if (m2d_result_get_named_value(modes, k, "n_eff", n_eff) ||
      m2d_result_get_named_value(modes, k, "group_index", group_index) ||
      m2d_result_get_named_value(modes, k, "te_fraction", te_fraction) ||
      m2d_mode_power_share(modes, k, "silicon", &in_core))
    return 1;
  printf("%10.2f  %4d  %6.3f  %11.3f  %11.2f  %13.2f\n", wavelength, k + 1, n_eff[0],
         group_index[0], te_fraction[0], in_core);
  return 0;
}

// For a single wavelength there is m2d_solve_modes().
static int print_dispersion(m2d_sweep *sweep) {
  int failed = 0;
  printf("wavelength  mode   n_eff  group index  TE fraction  power in core\n");
  for (int32_t step = 0; step < STEPS && !failed; step++) {
    const double wavelength = 1.5 + 0.05 * step;
    m2d_result *modes = NULL;
    failed = m2d_sweep_step(sweep, wavelength, &modes);
    for (int32_t k = 0; k < COUNT && !failed; k++) failed = print_mode(modes, k, wavelength);
    m2d_result_destroy(&modes);
  }
  return failed;
}

int main(void) {
  m2d_context *context = NULL;
  m2d_mesh *mesh = NULL;
  m2d_problem *problem = NULL;
  m2d_method *method = NULL;
  m2d_sweep *sweep = NULL;

  // A high order on nine cells gives three digits; m2d_method_set_tolerance() gives any number.
  const int failed = m2d_context_create(&context) || create_mesh(context, &mesh) ||
                     m2d_problem_create(mesh, &problem) ||
                     m2d_problem_set_material(problem, M2D_EPS, NULL, 1.444 * 1.444, 0) ||
                     m2d_problem_set_material(problem, M2D_EPS, "silicon", 3.476 * 3.476, 0) ||
                     m2d_method_create(context, "nedelec", &method) ||
                     m2d_method_set_order(method, 8) ||
                     m2d_sweep_create(problem, method, COUNT, &sweep) || print_dispersion(sweep);
  if (failed) (void)fprintf(stderr, "%s\n", m2d_context_message(context));

  m2d_sweep_destroy(&sweep);
  m2d_method_destroy(&method);
  m2d_problem_destroy(&problem);
  m2d_mesh_destroy(&mesh);
  m2d_context_destroy(&context);
  return failed;
}
