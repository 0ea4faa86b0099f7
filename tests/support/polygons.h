// Polygons with corners, and the singular coefficients of fields on them.
#ifndef M2D_TESTS_POLYGONS_H
#define M2D_TESTS_POLYGONS_H

#include "fixtures.h"

enum { MOST_TERMS = 32 };

// The unit squares marked # in a picture whose rows, from y = 0 upwards, end with |. Each is cut in
// two triangles and refined `levels` times.
m2d_mesh *tiles(const char *picture, int32_t levels);

// Triangles around the origin with their other vertices on the unit circle, from the angle
// `direction` on. The sides at the origin are the curves "first" and "second", the others "rim".
m2d_mesh *fan(double direction, double opening, int32_t levels);

// With so many geometric layers at every re-entrant corner and a third at obtuse ones, for
// reference solutions.
m2d_mesh *graded_to_corners(m2d_mesh *triangles, int32_t layers);

// Copies the coefficients of one field of a list, and returns their number.
int32_t coefficients_in(const m2d_singularities *list, int32_t index,
                        double complex gamma[MOST_TERMS]);

// Solves, and extracts the coefficients; `field` may be NULL.
int32_t solve_and_extract(m2d_problem *problem, const m2d_method *method, double complex omega2,
                          m2d_field **field, double complex gamma[MOST_TERMS]);

double largest_difference(int32_t count, const double complex *a, const double complex *b);

#endif
