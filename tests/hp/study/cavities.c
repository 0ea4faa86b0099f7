// Cavities whose modes separate: rectangles and disks with materials that vary in one direction,
// and sectors made of wedges.
#include "trial.h"

#include <stdio.h>
#include <string.h>

enum { ROOM = 4000 };
static const double uncertainty = 5e-12;

// The scalar field is H in the plane's polarisation and E in the other. Across the grading it
// varies with this wave number or, in a disk, this order.
struct cavity {
  struct placement placement;
  bool out_of_plane;
  double across;
  bool magnetic[4]; // the walls: the two ends of the grading, then the two sides
  int32_t count;
  double values[ROOM];
};

static bool vanishes_on(const struct cavity *c, int32_t wall) {
  return c->magnetic[wall] != c->out_of_plane;
}

static void coefficients(const void *user, double x, double values[3]) {
  const struct cavity *c = user;
  const struct layer m = material_at(c->placement.grading, x);
  const double r = c->placement.radial ? x : 1;
  values[0] = r / (c->out_of_plane ? m.mu : m.eps[1]);
  values[1] = c->across * c->across / r / (c->out_of_plane ? m.mu : m.eps[0]);
  values[2] = r * (c->out_of_plane ? m.eps[2] : m.mu);
}

static double largest_index(const struct cavity *c) {
  const struct grading *g = c->placement.grading;
  double largest = 0;
  for (int32_t k = 0; k < g->layers; k++) {
    const struct layer *m = &g->materials[k];
    const double share =
        fmin(3 * (g->ends[k] - (k ? g->ends[k - 1] : 0)) / g->length + (g->variation != FILM), 1);
    largest = fmax(largest, m->mu * fmax(m->eps[0], fmax(m->eps[1], m->eps[2])) * share);
  }
  return sqrt(largest * (g->variation >= GRADED ? 1 + fmin(g->height, 8) : 1));
}

// Adds the modes below the ceiling with the present `across`, `copies` times. Returns their number.
static int32_t add_family(struct cavity *c, double ceiling, int32_t copies) {
  const struct grading *g = c->placement.grading;
  struct sturm s = {.coefficients = coefficients,
                    .user = c,
                    .floor = -ceiling / 100,
                    .fixed = {vanishes_on(c, 0), vanishes_on(c, 1)}};
  if (c->placement.radial) {
    s.fixed[0] = c->across > 0;
    s.exponent = c->across;
  }
  add_breaks(g, &s);
  double *values = c->values + c->count;
  const double decay = c->placement.radial ? 2 * c->across : c->across * g->length * 3;
  int32_t found =
      sturm_solve(&s, fmax(sqrt(ceiling) * largest_index(c) * g->length, fmin(decay, 150)), ceiling,
                  ROOM / 2 - c->count, values);
  const int32_t zeros = c->across == 0 && !s.fixed[0] && !s.fixed[1];
  memmove(values, values + zeros, (size_t)(found - zeros) * sizeof *values);
  if (copies == 2) memcpy(values + found - zeros, values, (size_t)(found - zeros) * sizeof *values);
  c->count += copies * (found - zeros);
  return found;
}

// `width` is that of the side walls' distance or angle, or 0 for a whole disk.
static void list_modes(struct cavity *c, double width, double ceiling) {
  const double first = width > 0 ? (vanishes_on(c, 2) + vanishes_on(c, 3)) / 2.0 : 0;
  c->count = 0;
  for (int32_t n = 0;; n++) {
    c->across = width > 0 ? (first + n) * M_PI / width : n;
    if (add_family(c, ceiling, width == 0 && n > 0 ? 2 : 1) == 0) break;
  }
  sort_ascending(c->count, c->values);
}

// A third of the problems have a target, somewhere among the first modes that are listed.
static void solve_and_judge(struct trial *trial, m2d_problem *problem, bool out_of_plane,
                            int32_t listed, const double *exact) {
  const int32_t count = 1 + random_below(6), near = random_below(MIN_OF(listed - 10, 60));
  const double target =
      random_below(3) ? 0 : exact[near] + random_uniform(0, 1) * (exact[near + 1] - exact[near]);
  AUTO m2d_result *result = NULL;
  double values[8] = {0};
  OK(m2d_problem_set_polarisation(problem, out_of_plane ? M2D_OUT_OF_PLANE : M2D_IN_PLANE));
  const size_t used = strlen(trial->description);
  (void)snprintf(trial->description + used, sizeof trial->description - used, ", %s, %d near %g",
                 out_of_plane ? "axial" : "plane", count, target);
  const m2d_status status = m2d_solve_eigen_near(problem, trial->method, count, target, 0, &result);
  record_run(trial, status, result);
  for (int32_t k = 0; result && k < count; k++)
    OK(m2d_result_get_eigenvalue(result, k, values + k));
  if (result) judge_values(trial, result, values, target, listed, exact, uncertainty);
}

static void list_enough(struct cavity *c, double width, double area) {
  const int32_t wanted = 14 + random_below(40);
  const double ceiling = 4 * M_PI * wanted / area / pow(largest_index(c), 2);
  for (int32_t k = 0; c->count < wanted; k++) list_modes(c, width, ceiling * pow(2.5, k));
}

static void draw_walls(struct cavity *c, m2d_problem *problem, const char *const names[4]) {
  const bool mixed = random_below(2);
  for (int32_t k = 0; k < 4; k++) {
    c->magnetic[k] = names[k] && mixed && random_below(2);
    if (c->magnetic[k]) OK(m2d_problem_set_wall(problem, names[k], M2D_PMC));
  }
}

void try_rectangle(struct trial *trial) {
  const double length = log_uniform(0.01, 100),
               height = length * (random_below(6) ? log_uniform(0.3, 2) : log_uniform(0.02, 0.2));
  const bool anisotropic = random_below(3) == 0;
  const struct grading grading = draw_grading(length, anisotropic);
  static struct cavity c;
  c = (struct cavity){.placement = {&grading, .angle = random_below(2) * random_uniform(0, 3)},
                      .out_of_plane = random_below(2)};
  AUTO m2d_mesh *mesh = layered_rectangle(&c.placement, height);
  AUTO m2d_problem *problem = problem_on(mesh);
  apply_grading(problem, &c.placement);
  draw_walls(&c, problem, (const char *[]){"x0", "x1", "y0", "y1"});
  list_enough(&c, height, length * height);
  (void)snprintf(trial->description, sizeof trial->description, "rectangle 1:%.2g, %s%s",
                 height / length, variation_name(&grading), anisotropic ? ", tensor" : "");
  solve_and_judge(trial, problem, c.out_of_plane, c.count, c.values);
}

// A fan of `rays` pieces around the origin, in rings that end at these radii. With `by_ring` the
// regions are the rings, and else the pieces. The last ray is the first if the fan is a whole disk.
static m2d_mesh *fan(int32_t pieces, const double *angles, int32_t rings, const double *radii,
                     bool by_ring, bool whole) {
  char script[8192];
  FILE *text = fmemopen(script, sizeof script, "w");
  assert_non_null(text);
  fprintf(text, "Point(1) = {0, 0, 0};\n");
  for (int32_t j = 1; j <= rings; j++) {
    for (int32_t i = 0; i <= pieces - whole; i++)
      fprintf(text, "Point(%d) = {%.17g, %.17g, 0}; Line(%d) = {%d, %d};\n", 100 * j + i,
              radii[j - 1] * cos(angles[i]), radii[j - 1] * sin(angles[i]), 100 * j + i,
              j > 1 ? 100 * (j - 1) + i : 1, 100 * j + i);
    for (int32_t i = 0; i < pieces; i++) {
      const int32_t id = 100 * j + i, next = 100 * j + (whole ? (i + 1) % pieces : i + 1);
      fprintf(text, "Circle(%d) = {%d, 1, %d}; Curve Loop(%d) = {%d, %d, %d", id + 50, id, next, id,
              id, id + 50, -next);
      if (j > 1) fprintf(text, ", %d", -(id - 50));
      fprintf(text, "}; Plane Surface(%d) = {%d};\n", id, id);
    }
  }
  for (int32_t k = 0; k < (by_ring ? rings : pieces); k++)
    fprintf(text, "Physical Surface(%d) = {%d:%d:%d};\n", k + 1, by_ring ? 100 * (k + 1) : 100 + k,
            by_ring ? 100 * (k + 1) + pieces - 1 : 100 * rings + k, by_ring ? 1 : 100);
  fprintf(text, "Physical Curve(\"rim\", 11) = {%d:%d};\n", 100 * rings + 50,
          100 * rings + 49 + pieces);
  if (!whole)
    fprintf(text,
            "Physical Curve(\"first\", 12) = {100:%d:100}; Physical Curve(\"last\", 13) = "
            "{%d:%d:100};\n",
            100 * rings, 100 + pieces, 100 * rings + pieces);
  assert_int_equal(fclose(text), 0);
  return mesh_of_script(script);
}

void try_disk(struct trial *trial) {
  const bool whole = random_below(2);
  const double radius = log_uniform(0.1, 10), opening = whole ? 2 * M_PI : random_uniform(0.5, 6.2);
  struct grading grading = draw_grading(radius, false);
  if (grading.variation == FILM) grading.ends[1] = grading.ends[0] * (1 + log_uniform(0.01, 0.1));
  if (grading.variation == PEAK && whole && random_below(2)) grading.centre = 0;
  static struct cavity c;
  c = (struct cavity){.placement = {&grading, .radial = true}, .out_of_plane = random_below(2)};
  const double start = random_uniform(0, 6);
  AUTO m2d_mesh *mesh =
      fan(3, (double[]){start, start + opening / 3, start + opening * 2 / 3, start + opening},
          grading.layers, grading.ends, true, whole);
  AUTO m2d_problem *problem = problem_on(mesh);
  apply_grading(problem, &c.placement);
  draw_walls(&c, problem,
             (const char *[]){NULL, "rim", whole ? NULL : "first", whole ? NULL : "last"});
  list_enough(&c, whole ? 0 : opening, opening * radius * radius / 2);
  (void)snprintf(trial->description, sizeof trial->description, "sector of %.3g, %s", opening,
                 variation_name(&grading));
  solve_and_judge(trial, problem, c.out_of_plane, c.count, c.values);
}

// Wedges with eps mu = 1 have the modes J_nu(omega r) h(theta), where nu^2 is an eigenvalue of h.
struct wedges {
  double angles[4], eps[3];
  bool out_of_plane;
};

static void angular_coefficients(const void *user, double angle, double values[3]) {
  const struct wedges *w = user;
  const double eps = w->eps[(angle > w->angles[1]) + (angle > w->angles[2])];
  values[0] = values[2] = w->out_of_plane ? eps : 1 / eps;
  values[1] = 0;
}

void try_wedges(struct trial *trial) {
  const double highest_order = 16, ceiling = 200;
  const struct grading vacuum = {
      .length = 1, .layers = 1, .ends = {1}, .materials = {{{1, 1, 1}, 1}}};
  struct wedges w = {.out_of_plane = random_below(2)};
  static struct cavity c;
  c = (struct cavity){.placement = {&vacuum, .radial = true}, .out_of_plane = w.out_of_plane};
  for (int32_t k = 0; k < 3; k++) {
    w.angles[k + 1] = w.angles[k] + random_uniform(0.7, 2.05);
    w.eps[k] = log_uniform(1, 30);
  }
  AUTO m2d_mesh *mesh = fan(3, w.angles, 1, vacuum.ends, false, false);
  AUTO m2d_problem *problem = problem_on(mesh);
  for (int32_t k = 0; k < 3; k++) {
    OK(m2d_problem_set_material(problem, M2D_EPS, (const char *[]){"1", "2", "3"}[k], w.eps[k], 0));
    OK(m2d_problem_set_material(problem, M2D_MU, (const char *[]){"1", "2", "3"}[k], 1 / w.eps[k],
                                0));
  }
  draw_walls(&c, problem, (const char *[]){NULL, "rim", "first", "last"});
  struct sturm s = {.coefficients = angular_coefficients,
                    .user = &w,
                    .floor = -1,
                    .fixed = {vanishes_on(&c, 2), vanishes_on(&c, 3)},
                    .count = 4};
  double squares[64];
  memcpy(s.breaks, w.angles, sizeof w.angles);
  const int32_t orders = sturm_solve(&s, highest_order * w.angles[3], highest_order * highest_order,
                                     COUNT_OF(squares), squares);
  for (int32_t k = 0; k < orders; k++) {
    c.across = squares[k] > 1e-9 ? sqrt(squares[k]) : 0;
    add_family(&c, ceiling, 1);
  }
  sort_ascending(c.count, c.values);
  (void)snprintf(trial->description, sizeof trial->description, "wedges, exponent %.2g",
                 sqrt(squares[squares[0] < 1e-9]));
  solve_and_judge(trial, problem, w.out_of_plane, c.count, c.values);
}
