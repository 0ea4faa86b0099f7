// Meshes, fields and solves that many tests need. Whoever calls a function owns what it returns.
#ifndef M2D_TESTS_FIXTURES_H
#define M2D_TESTS_FIXTURES_H

#include "check.h"
#include "core/polynomial.h"
#include <complex.h>

// Converged eigenvalues: the L-shape, the slit, the checkerboard at eps = 0.5, and the frame.
extern const double lshape_modes[10], slit_modes[10], checkerboard_modes[10], frame_modes[6];

// A shape for domain(): every third square stays whole, the others are cut.
enum { MIXED = 0 };
m2d_mesh *domain(const char *name, int32_t n, m2d_shape shape);

// x -> scale * rotation(angle) x + shift, after x is moved by `warp` if that is set. `scramble`
// renumbers nodes and cells, starts cells at any vertex and turns some over. With `degree` 2 or 3
// the sides follow the warp. Groups are kept.
struct motion {
  double scale, angle, shift[2];
  bool scramble;
  void (*warp)(double x[2]);
  int32_t degree;
};
m2d_mesh *moved(const m2d_mesh *mesh, struct motion motion);

// A smooth map of the plane that keeps the lines of integer x or y, and so every built-in domain.
void wobble(double x[2]);

// A field from a formula in x and y.
typedef void (*formula)(double x, double y, double complex *values);
m2d_field *field_of(int32_t components, formula function);

// `element` may be NULL.
m2d_method *method_of(const char *name, const char *element, int32_t order);
m2d_problem *problem_on(m2d_mesh *mesh);

void eigenvalues_of(m2d_problem *problem, const m2d_method *method, int32_t count, double *values);
m2d_field *solution_of(m2d_problem *problem, const m2d_method *method, double complex omega2);
double error_of(m2d_field *field, m2d_field *exact, m2d_norm norm);
double norm_of(m2d_field *field, m2d_norm norm);

// Runs `compute` on all ranks together and on each rank alone, and compares its `count` values.
void same_on_one_rank(void (*compute)(double *values), int32_t count, double tolerance);

#endif
