// What the predictor-corrector method can treat, and what it must warn of.
#include "method/predictor_corrector/parts.h"

#include "field/expression.h"
#include "maxwell/curl_free.h"
#include "maxwell/statics.h"
#include "norm/norm.h"

// Each term costs a solve, and a share of every evaluation of the result.
enum { MAX_TERMS = 400 };

#define REFUSE(job, format, ...)                                                                   \
  FAIL((job)->context, M2D_ERROR_UNSUPPORTED,                                                      \
       "the method predictor-corrector " format "; use nedelec", __VA_ARGS__)

static m2d_status admit_walls(const struct job *job) {
  const m2d_mesh *mesh = job->setting->mesh;
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    const double *x = mesh->xy[mesh->edge_vertices[e][0]];
    if (edge_degree(mesh, e) > 1)
      return REFUSE(job, "needs a polygon, but the edge at (%g, %g) is curved", x[0], x[1]);
    if (on_boundary(mesh, e) && job->setting->walls.kind[e] != WALL_ELECTRIC)
      return REFUSE(job, "needs conducting walls, but the one at (%g, %g) is magnetic", x[0], x[1]);
  }
  return M2D_OK;
}

static m2d_status admit_medium(const struct job *job, struct plain_medium *medium) {
  const struct setting *s = job->setting;
  const bool constant = medium_is_constant(&s->medium);
  TRY(cell_medium(s, 0, medium));
  for (int32_t c = 0; c < (constant ? 1 : s->mesh->cell_count); c++) {
    struct plain_medium here;
    const double *x = s->mesh->xy[s->mesh->cell_vertices[c][0]];
    TRY(cell_medium(s, c, &here));
    if (!same_medium(medium, &here))
      return REFUSE(job, "needs one constant isotropic material, but it %s near (%g, %g)",
                    here.plain ? "jumps" : "varies or is anisotropic", x[0], x[1]);
  }
  return M2D_OK;
}

m2d_status admit_domain(const struct job *job, struct plain_medium *medium) {
  int32_t statics = 0;
  if (job->order > 2) return REFUSE(job, "has the orders 1 and 2, not %d", job->order);
  TRY(admit_walls(job));
  TRY(admit_medium(job, medium));
  TRY(static_count(job->setting, &statics));
  if (job->omega2 == 0 && statics > 0)
    return REFUSE(job, "cannot fix the charge of an inner conductor at omega^2 = 0, and there %s",
                  statics > 1 ? "are some" : "is one");
  return M2D_OK;
}

static double largest_cell(const m2d_mesh *mesh, const struct corner *corner) {
  double largest = 0;
  for (int32_t i = 0; i < corner->cell_count; i++) {
    struct cell_map map;
    cell_map_init(&map, mesh, corner->cells[i]);
    largest = fmax(largest, cell_map_diameter(&map));
  }
  return largest;
}

m2d_status admit_corners(const struct job *job, const struct corners *corners) {
  if (corners->skipped) {
    const struct corner *corner = &corners->items[corners->count];
    return REFUSE(job, "has no singular fields for the corner at (%g, %g), where %s",
                  corner->position[0], corner->position[1], corner->obstacle);
  }
  if (corners->term_count > MAX_TERMS)
    return FAIL(job->context, M2D_ERROR_LIMIT,
                "the corners have %d singular fields, and the method predictor-corrector takes at "
                "most %d; use nedelec",
                corners->term_count, MAX_TERMS);
  const struct corner *worst = NULL;
  const double resolving = 0.5 * job->order; // the largest cell that resolves a sector of radius 1
  double coarsest = resolving;
  for (int32_t k = 0; k < corners->count; k++) {
    const struct corner *corner = &corners->items[k];
    const double ratio = largest_cell(job->setting->mesh, corner) / corner->radius;
    if (corner->exponents[0] > 1 || ratio <= coarsest) continue;
    worst = corner;
    coarsest = ratio;
  }
  if (worst)
    warn(job->context,
         "the mesh does not resolve the sector of radius %.3g at the corner (%g, %g), so the field "
         "may be far off; refine until its cells are smaller than %.3g, or use nedelec",
         worst->radius, worst->position[0], worst->position[1], resolving * worst->radius);
  return M2D_OK;
}

// The exact field is -f / (omega^2 eps) plus one that is orthogonal to gradients and static fields.
// So the projection of the sum on those is a part of the error.
static m2d_status gradient_error(const struct job *job, const struct plain_medium *medium,
                                 m2d_field *field, double *error) {
  const struct setting *s = job->setting;
  AUTO m2d_form *form = NULL;
  AUTO m2d_system *system = NULL;
  AUTO m2d_field *flux = NULL;
  AUTO struct field_list *potential = NULL;
  TRY(field_sum(2, (double complex[]){medium->eps, 1 / job->omega2},
                (m2d_field *[]){field, s->source}, &flux));
  TRY(curl_free_form(s, 1, &form));
  TRY(curl_free_system(s, form, &system));
  TRY(curl_free_solve(system, 1, flux, &potential));
  return field_norm(potential->items[0], s->mesh, M2D_NORM_GRAD, error);
}

m2d_status check_static_part(const struct job *job, const struct plain_medium *medium,
                             m2d_result *result) {
  const double useless = 0.5, notable = 0.05; // errors, over the field, that fail and that warn
  struct mode *solution = &result->modes[0];
  int32_t statics = 0;
  double error = 0, size = 0;
  TRY(static_count(job->setting, &statics));
  if (statics == 0) return M2D_OK;
  TRY(gradient_error(job, medium, solution->field, &error));
  TRY(field_norm(solution->field, result->mesh, M2D_NORM_L2, &size));
  if (error > useless * size)
    return REFUSE(job,
                  "misses the static field of the inner conductors at this frequency on so coarse "
                  "a mesh (by %.2g%% of the solution)",
                  100 * error / size);
  if (error > notable * size)
    warn(job->context,
         "the field violates Gauss's law by %.2g%%, as happens around inner conductors at low "
         "frequencies; refine the mesh or use nedelec",
         100 * error / size);
  return M2D_OK;
}
