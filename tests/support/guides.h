// Waveguides that several tests need. Whoever calls a function owns what it returns.
#ifndef M2D_TESTS_GUIDES_H
#define M2D_TESTS_GUIDES_H

#include "fixtures.h"

// Triangles between the lines x[0] to x[nx] and y[0] to y[ny], with the curves "left", "right",
// "bottom" and "top". The diagonals are mirrored at x = 0.
m2d_mesh *grid_mesh(int32_t nx, const double *x, int32_t ny, const double *y);
// (0,a) x (0,b), with the region "lower" below y = b / 2.
m2d_mesh *rectangle_mesh(double a, double b);

// Names the cells of a grid that lie in the box (xmin, ymin, xmax, ymax), or its edges that do.
void name_cells(m2d_mesh *mesh, const char *name, const double box[4]);
void name_edges(m2d_mesh *mesh, const char *name, const double box[4]);

// Hadley's first corner problem, with lengths in units of `unit`; its wavelength is 1.5 unit.
m2d_problem *corner_problem(double unit);
// Two strips of no thickness on a substrate of this permittivity, in a box of 6 by 3.
m2d_problem *coupled_strips(double eps);
// Two circles about the origin; the disk inside the first is the region "core", or a hole. Needs
// Gmsh.
m2d_problem *concentric(double inner, double outer, bool filled);
// A slab of index 1.7 in |x| < 0.5, in 1.45, between two plates and with both ends open.
m2d_problem *open_slab(void);
// The "core" |x|, |y| < 0.5 in an open window of twice its width.
m2d_problem *open_square(double complex eps);

// Copper plates at y = 0 and y = 1 mm, 2 mm wide between magnetic walls; the top one is a line.
// With `thickness` > 0 that one is the meshed region "plate", and the other is perfect.
m2d_problem *parallel_plates(double thickness);

m2d_method *method_within(double tolerance);
m2d_result *modes_of(m2d_problem *problem, const m2d_method *method, double wavelength,
                     int32_t count);
double complex mode_value(const m2d_result *result, int32_t index, const char *name);
double complex mode_overlap(const m2d_result *a, int32_t i, const m2d_result *b, int32_t j);

// The first modes have the largest of these n_eff^2, to the tolerance and to their own estimates.
void check_spectrum(m2d_problem *problem, double wavelength, double tolerance, int32_t count,
                    double *squares, int32_t known);

// Within a relative tolerance, for complex numbers.
#define CLOSE_COMPLEX(value, expected, tolerance)                                                  \
  NEAR(cabs((value) - (expected)), 0, (tolerance)*cabs((double complex)(expected)))

#endif
