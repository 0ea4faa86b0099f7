// The mixed H1-conforming method of Duan, Tan, Yang and You (2018). With eps = mu = 1 and the
// reference length 1: find a continuous u and a piecewise linear p, zero on the walls, with
//   (curl u, curl v) + sum_T h_T^2 (div u - g, div v)_T + (grad p, v) - omega^2 (u, v) = (f, v)
//   (u, grad q) = -(g, q)
// where h_T is the diameter of the macro triangle.
#include "method/nodal/nodal.h"

// Measured: the cluster starts between 22 and 24 on right isosceles triangles. By Weyl's law this
// fraction leaves about ten modes below it, and it gives the paper's length on the paper's square.
static const struct cluster cluster = {.height = 20, .power = 2, .fraction = 0.5};

static m2d_status require_triangles(const struct job *job) {
  if (!has_shape(job->setting->mesh, M2D_QUADRILATERAL)) return M2D_OK;
  return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
              "the method mixed-h1 needs triangles, but the mesh has quadrilaterals; use the "
              "method lagrange or nedelec");
}

static m2d_status solve(const struct job *job, m2d_result **result) {
  NODAL nodal = {0};
  TRY(require_triangles(job));
  TRY(nodal_begin(&nodal, job, cluster, true, 1));
  TRY(nodal_add_divergence(&nodal, pow(nodal.length, -2), M2D_CELL_DIAMETER, 2));
  return nodal_solve(&nodal, result);
}

static const struct element_choice elements[] = {{"cp2", M2D_CLOUGH_TOCHER, 2},
                                                 {"cp1", M2D_POWELL_SABIN, 1},
                                                 {"p2", M2D_LAGRANGE_VECTOR, 2},
                                                 {NULL, 0, 0}};

static const struct parameter parameters[] = {NODAL_PARAMETERS, {NULL, 0, 0, 0, false}};

const struct method_kind mixed_h1_method = {.name = "mixed-h1",
                                            .elements = elements,
                                            .parameters = parameters,
                                            .eigen = solve,
                                            .source = solve};
