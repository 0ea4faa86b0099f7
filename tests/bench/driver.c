// The library's side of the benchmarks. It takes a job as NAME=VALUE arguments, and every rank
// prints its measurement as one line of JSON. harness.py describes both.
#include "corner.h"
#include "leaky.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MODES = 5 };

static m2d_context *context;
static char **arguments;

struct measurement {
  double mesh, assemble, solve; // seconds
  int64_t unknowns;
  int32_t count;
  double answer[MODES], iterations[2];
};

static _Noreturn void stop(const char *message) {
  (void)fprintf(stderr, "bench-driver: %s\n", message);
  exit(1);
}

static void check(m2d_status status) {
  if (status != M2D_OK) stop(m2d_context_message(NULL));
}

static const char *text(const char *name, const char *otherwise) {
  const size_t length = strlen(name);
  for (char **word = arguments; *word; word++)
    if (strncmp(*word, name, length) == 0 && (*word)[length] == '=') return *word + length + 1;
  return otherwise;
}

static double number(const char *name) { return strtod(text(name, "0"), NULL); }

static int iterative(void) { return strcmp(text("solver", ""), "iterative") == 0; }

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double peak_megabytes(void) {
  char line[256];
  double kilobytes = 0;
  FILE *status = fopen("/proc/self/status", "r");
  if (!status) stop("cannot read /proc/self/status");
  while (fgets(line, sizeof line, status))
    if (strncmp(line, "VmHWM:", 6) == 0) kilobytes = strtod(line + 6, NULL);
  (void)fclose(status);
  return kilobytes / 1024;
}

static m2d_mesh *mesh_polygon(double size) {
  static const double xy[] = {0, 0, 1, 0, 1, 1, -1, 1, -1, -1, 0, -1};
  m2d_mesh *mesh = NULL;
  check(m2d_mesh_create_polygon(context, 1, (int32_t[]){6}, xy, size, &mesh));
  return mesh;
}

// The file that all solvers read: the numbers of vertices and triangles, the positions, and the
// triangles, as this machine's int32_t and double.
static void export_mesh(const char *path) {
  m2d_mesh *mesh = NULL;
  int64_t vertices = 0, cells = 0;
  if (number("n") > 0)
    check(m2d_mesh_create_domain(context, "lshape", (int32_t)number("n"), M2D_TRIANGLE, &mesh));
  else
    mesh = mesh_polygon(number("size"));
  check(m2d_mesh_get_count(mesh, M2D_COUNT_VERTICES, &vertices));
  check(m2d_mesh_get_count(mesh, M2D_COUNT_CELLS, &cells));
  FILE *file = fopen(path, "wb");
  if (!file) stop("cannot create the mesh file");
  (void)fwrite((int32_t[]){(int32_t)vertices, (int32_t)cells}, sizeof(int32_t), 2, file);
  for (int32_t v = 0; v < vertices; v++) {
    double xy[2];
    check(m2d_mesh_get_vertex(mesh, v, xy));
    (void)fwrite(xy, sizeof *xy, 2, file);
  }
  for (int32_t c = 0; c < cells; c++) {
    int32_t corners[4];
    check(m2d_mesh_get_cell(mesh, c, corners, NULL, NULL));
    (void)fwrite(corners, sizeof *corners, 3, file);
  }
  if (ferror(file) || fclose(file) != 0) stop("cannot write the mesh file");
  m2d_mesh_destroy(&mesh);
}

static void *read_array(FILE *file, size_t count, size_t size) {
  void *array = file ? malloc(count * size) : NULL;
  if (!array || fread(array, size, count, file) != count) stop("cannot read the mesh file");
  return array;
}

static m2d_mesh *import_mesh(const char *path) {
  m2d_mesh *mesh = NULL;
  FILE *file = fopen(path, "rb");
  int32_t *counts = read_array(file, 2, sizeof *counts);
  double *xy = read_array(file, 2 * (size_t)counts[0], sizeof *xy);
  int32_t *corners = read_array(file, 3 * (size_t)counts[1], sizeof *corners);
  int32_t *sizes = malloc((size_t)counts[1] * sizeof *sizes);
  if (!sizes) stop("out of memory");
  for (int32_t c = 0; c < counts[1]; c++) sizes[c] = 3;
  check(m2d_mesh_create(context, counts[0], xy, counts[1], sizes, corners, &mesh));
  free(counts), free(xy), free(corners), free(sizes);
  (void)fclose(file);
  return mesh;
}

// f = (1 - y, x).
static int32_t source(int32_t count, const double *xy, int32_t region, double *values, void *user) {
  (void)region, (void)user;
  for (int32_t k = 0; k < count; k++, xy += 2, values += 4) {
    values[0] = 1 - xy[1];
    values[2] = xy[0];
  }
  return 0;
}

static m2d_method *choose_method(void) {
  m2d_method *method = NULL;
  check(m2d_method_create(context, text("method", "nedelec"), &method));
  if (text("element", NULL)) check(m2d_method_set_element(method, text("element", NULL)));
  check(number("tolerance") > 0 ? m2d_method_set_tolerance(method, number("tolerance"))
                                : m2d_method_set_order(method, (int32_t)number("order")));
  return method;
}

static m2d_result *solve(m2d_mesh *mesh, int is_source) {
  m2d_problem *problem = NULL;
  m2d_method *method = choose_method();
  m2d_field *f = NULL;
  m2d_result *result = NULL;
  check(m2d_problem_create(mesh, &problem));
  if (is_source) {
    check(m2d_field_create_pointwise(context, 2, 1, source, NULL, &f));
    check(m2d_problem_set_source(problem, f));
    check(m2d_solve_source(problem, method, number("omega2"), 0, &result));
  } else
    check(m2d_solve_eigen(problem, method, MODES, &result));
  m2d_field_destroy(&f);
  m2d_method_destroy(&method);
  m2d_problem_destroy(&problem);
  return result;
}

static void read_answer(const m2d_result *result, int is_source, struct measurement *m) {
  m2d_field *field = NULL;
  m->count = is_source ? 2 : MODES;
  if (is_source) check(m2d_result_get_field(result, 0, &field));
  for (int32_t k = 0; k < m->count; k++) {
    double value[2];
    check(is_source ? m2d_field_norm(field, k ? M2D_NORM_CURL : M2D_NORM_L2, value)
                    : m2d_result_get_eigenvalue(result, k, value));
    m->answer[k] = value[0];
  }
  m2d_field_destroy(&field);
}

static m2d_status strip_problem(m2d_problem **problem) {
  m2d_mesh *mesh = NULL;
  check(m2d_mesh_run_geo_with(context, text("script", ""), 0, M2D_FOR_TOLERANCE, 0, NULL, NULL,
                              &mesh));
  check(m2d_problem_create(mesh, problem));
  m2d_mesh_destroy(&mesh);
  check(m2d_problem_set_material(*problem, M2D_EPS, "si", 12.082576, 0));
  return m2d_problem_set_material(*problem, M2D_EPS, "ox", 2.085136, 0);
}

static struct measurement measure_modes(int is_strip) {
  struct measurement m = {.count = is_strip ? 2 : 1};
  m2d_problem *problem = NULL;
  m2d_method *method = choose_method();
  m2d_result *result = NULL;
  const double start = seconds();
  check(is_strip ? strip_problem(&problem)
                 : corner_problem(context, (int32_t)number("n"), number("power"), &problem));
  m.mesh = seconds() - start;
  check(m2d_solve_modes(problem, method, m.count, is_strip ? 1.55 : CORNER_WAVELENGTH, &result));
  check(m2d_result_get_seconds(result, M2D_PHASE_ASSEMBLE, &m.assemble));
  m.solve = seconds() - start - m.mesh - m.assemble;
  check(m2d_result_get_unknowns(result, &m.unknowns));
  for (int32_t k = 0; k < m.count; k++)
    check(m2d_result_get_named_value(result, k, "n_eff", m.answer + k));
  m2d_result_destroy(&result);
  m2d_method_destroy(&method);
  m2d_problem_destroy(&problem);
  return m;
}

// The leaky wire or the bent one: its complex index.
static struct measurement measure_leaky(int is_bend) {
  struct measurement m = {.count = 2};
  m2d_problem *problem = NULL;
  m2d_method *method = choose_method();
  m2d_sweep *sweep = NULL;
  m2d_result *result = NULL;
  const double start = seconds();
  check(leaky_problem(context, is_bend, text("script", NULL), text("xs", ""), text("ys", ""),
                      &problem));
  m.mesh = seconds() - start;
  check(m2d_sweep_create(problem, method, 1, &sweep));
  check(m2d_sweep_set_target(sweep, number("guess")));
  check(m2d_sweep_step(sweep, LEAKY_WAVELENGTH, &result));
  check(m2d_result_get_seconds(result, M2D_PHASE_ASSEMBLE, &m.assemble));
  m.solve = seconds() - start - m.mesh - m.assemble;
  check(m2d_result_get_unknowns(result, &m.unknowns));
  check(m2d_result_get_named_value(result, 0, "n_eff", m.answer));
  m2d_result_destroy(&result);
  m2d_sweep_destroy(&sweep);
  m2d_method_destroy(&method);
  m2d_problem_destroy(&problem);
  return m;
}

// Without a mesh file, the job starts from the polygon.
static struct measurement measure(const char *path) {
  const int is_bend = strcmp(text("task", ""), "bend") == 0;
  if (is_bend || strcmp(text("task", ""), "leaky") == 0) return measure_leaky(is_bend);
  const int is_strip = strcmp(text("task", ""), "strip") == 0;
  if (is_strip || strcmp(text("task", ""), "modes") == 0) return measure_modes(is_strip);
  const int is_source = strcmp(text("task", ""), "source") == 0;
  struct measurement m = {0};
  const double start = seconds();
  m2d_mesh *mesh = path ? import_mesh(path) : mesh_polygon(0);
  m.mesh = seconds() - start;
  m2d_result *result = solve(mesh, is_source);
  const double total = seconds() - start;
  double grading = 0;
  check(m2d_result_get_seconds(result, M2D_PHASE_ASSEMBLE, &m.assemble));
  if (!path) check(m2d_result_get_seconds(result, M2D_PHASE_MESH, &grading));
  m.mesh += grading;
  m.solve = total - m.mesh - m.assemble;
  check(m2d_result_get_unknowns(result, &m.unknowns));
  read_answer(result, is_source, &m);
  if (iterative()) check(m2d_result_get_named_value(result, 0, "iterations", m.iterations));
  m2d_result_destroy(&result);
  m2d_mesh_destroy(&mesh);
  return m;
}

int main(int argc, char **argv) {
  if (argc < 2) stop("tests/bench/run starts this program");
  arguments = argv + 1;
  check(m2d_context_create(&context));
  if (number("threads") > 0) check(m2d_context_set_threads(context, (int32_t)number("threads")));
  if (iterative()) check(m2d_context_set_solver(context, M2D_SOLVER_ITERATIVE));
  if (strcmp(text("task", ""), "export") == 0)
    export_mesh(text("mesh", ""));
  else {
    (void)measure(text("warm_up", NULL));
    const double start = peak_megabytes();
    const struct measurement m = measure(text("mesh", NULL));
    printf("{\"mesh\": %g, \"assemble\": %g, \"solve\": %g, \"start\": %g, \"peak\": %g, "
           "\"unknowns\": %lld, \"iterations\": %.0f, \"answer\": [",
           m.mesh, m.assemble, m.solve, start, peak_megabytes(), (long long)m.unknowns,
           m.iterations[0]);
    for (int32_t k = 0; k < m.count; k++) printf("%s%.17g", k ? ", " : "", m.answer[k]);
    printf("]}\n");
  }
  m2d_context_destroy(&context);
  return 0;
}
