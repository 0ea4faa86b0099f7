#include "host.h"

#include "fixtures.h"
#include "mesh_files.h"
#include <locale.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

extern char **environ;

uint64_t environment_hash(void) {
  uint64_t sum = 0;
  for (char **entry = environ; *entry; entry++) {
    uint64_t hash = 0;
    for (const char *c = *entry; *c; c++) hash = 131 * hash + (unsigned char)*c;
    sum += hash;
  }
  return sum;
}

// Few machines have such a locale installed, so the test compiles its own.
static void compile_comma_locale(void) {
  char charmap[4096] = "<code_set_name> ASCII\n<escape_char> /\nCHARMAP\n";
  size_t size = strlen(charmap);
  for (int c = 0; c < 128; c++)
    size += (size_t)snprintf(charmap + size, sizeof charmap - size, "<U%04X> /x%02x\n%s", c, c,
                             c == 127 ? "END CHARMAP\n" : "");
  const char *arguments[] = {
      "localedef",
      "--quiet",
      "-c",
      "-f",
      put_text("charmap", charmap),
      "-i",
      put_text(
          "source",
          "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n"),
      in_folder("comma"),
      NULL};
  pid_t child = 0;
  assert_int_equal(posix_spawnp(&child, "localedef", NULL, NULL, (char **)arguments, environ), 0);
  waitpid(child, NULL, 0);
  setenv("LOCPATH", in_folder(""), 1);
}

void comma_locale_begin(void) {
  compile_comma_locale();
  assert_non_null(setlocale(LC_NUMERIC, "comma"));
}

void comma_locale_end(void) {
  assert_string_equal(localeconv()->decimal_point, ",");
  assert_non_null(setlocale(LC_NUMERIC, "C"));
  unsetenv("LOCPATH");
}

static void swirl(double x, double y, double complex *values) {
  values[0] = -y;
  values[1] = x;
}

void use_every_solver(m2d_mesh *mesh, double values[SOLVER_KINDS]) {
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  AUTO m2d_field *f = field_of(2, swirl);
  AUTO m2d_result *near = NULL;
  double value[2];
  eigenvalues_of(problem, method, 1, values);
  OK(m2d_solve_eigen_near(problem, method, 1, 11.5, 0, &near));
  OK(m2d_result_get_eigenvalue(near, 0, value));
  values[1] = value[0];
  OK(m2d_problem_set_source(problem, f));
  const double complex omega2[] = {2.5, 2.5 + I, -1};
  for (int k = 0; k < COUNT_OF(omega2); k++) {
    OK(m2d_context_set_solver(ctx, k == 2 ? M2D_SOLVER_ITERATIVE : M2D_SOLVER_DIRECT));
    AUTO m2d_field *solution = solution_of(problem, method, omega2[k]);
    values[2 + k] = norm_of(solution, M2D_NORM_L2);
  }
  OK(m2d_context_set_solver(ctx, M2D_SOLVER_DIRECT));
}
