// What can go wrong with the method: the cells, the corners, the penalty, and a leftover kernel.
#include "method/gauss/gauss.h"

#include "singular/regularity.h"

// Below this order a singular mode may not even show among the lowest, on any practical mesh.
static const double slow_order = 0.3;
static const double no_order = 1e-6; // an order below this is zero but for the error in r

static bool is_parallelogram(const struct cell_map *map) {
  const double rounding = 1e-6; // of mesh generators, which is coarser than the arithmetic's
  const double(*v)[2] = map->vertices;
  const double defect =
      hypot(v[0][0] - v[1][0] + v[2][0] - v[3][0], v[0][1] - v[1][1] + v[2][1] - v[3][1]);
  return map->affine || (map->degree == 1 && defect < rounding * cell_map_diameter(map));
}

// On other quadrilaterals the curls of the first kind at order 1 miss the constants.
static m2d_status require_parallelograms(const struct job *job) {
  const m2d_mesh *mesh = job->setting->mesh;
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    struct cell_map map;
    cell_map_init(&map, mesh, c);
    if (map.shape == M2D_TRIANGLE || is_parallelogram(&map)) continue;
    return FAIL(
        job->context, M2D_ERROR_UNSUPPORTED,
        "the element %s of order 1 does not converge on non-affine quadrilaterals, and cell "
        "%d at (%g, %g) is no parallelogram; use the element %s, order 2, or triangles",
        job->element, c, map.origin[0], map.origin[1], is_broken(job) ? "dg" : "nedelec2");
  }
  return M2D_OK;
}

// A field of Sobolev regularity r converges like h^(r - delta), and not at all for delta >= r.
static m2d_status check_regularity(const struct job *job) {
  const m2d_mesh *mesh = job->setting->mesh;
  SCRATCH(scratch, job->context);
  struct singularity *vertices = NULL;
  int32_t worst = 0;
  double r = 1;
  TRY(find_singularities(job->setting, mesh, false, &scratch, &vertices));
  for (int32_t v = 0; v < mesh->vertex_count; v++)
    if (vertices[v].weight > 0 && vertices[v].exponent < r) r = vertices[worst = v].exponent;
  const double delta = job->parameters[DELTA];
  if (r < 1 && r - delta < slow_order)
    warn(job->context,
         "fields that are singular at (%g, %g), with regularity %.2g, %s with delta = %g, and such "
         "modes may be missing; lower delta and grade the mesh there, or use the method nedelec",
         mesh->xy[worst][0], mesh->xy[worst][1], r,
         r - delta < no_order ? "do not converge" : "converge very slowly", delta);
  return M2D_OK;
}

m2d_status gauss_check_mesh(const struct job *job) {
  if (is_first_kind(job) && job->order == 1) TRY(require_parallelograms(job));
  return check_regularity(job);
}

static m2d_status count_negative(const struct job *job, m2d_space *space, double alpha,
                                 int64_t *count) {
  const struct setting *s = job->setting;
  AUTO m2d_form *a = NULL, *mass = NULL;
  TRY(m2d_form_create(1, &space, &a));
  TRY(m2d_form_add_interior_penalty(a, 0, s->medium.inverse_mu_z, s->walls.pec, alpha, NULL));
  TRY(form_create_like(a, &mass));
  TRY(m2d_form_add(mass, M2D_CELLS, 1, s->medium.eps, 0, M2D_VALUE, 0, M2D_VALUE));
  return m2d_form_count_below(a, mass, -job->survey.scale, count);
}

// Just above the least stable alpha, modes made of jumps still lie among the physical ones. So the
// form must be semidefinite with the share `margin` of alpha too.
m2d_status gauss_check_penalty(const struct job *job, m2d_space *space) {
  const double alpha = job->parameters[ALPHA], margin = 0.9;
  if (!is_broken(job) || isnan(alpha)) return M2D_OK;
  double bound = 0;
  int64_t negative = 1;
  TRY(m2d_space_get_penalty_bound(space, job->setting->medium.inverse_mu_z, &bound));
  if (margin * alpha >= bound) return M2D_OK;
  if (!job->survey.lossy) TRY(count_negative(job, space, margin * alpha, &negative));
  if (negative == 0) return M2D_OK;
  if (!job->survey.lossy) TRY(count_negative(job, space, alpha, &negative));
  if (!job->survey.lossy && negative > 0)
    return FAIL(job->context, M2D_ERROR_ARGUMENT,
                "the penalty alpha = %g is too small for this mesh and order: the curl form has "
                "%lld negative eigenvalues; leave alpha unset, or take %.3g",
                alpha, (long long)negative, penalty_safety * bound);
  warn(job->context,
       "the penalty alpha = %g may be too small to keep spurious modes away; leave it unset, or "
       "take %.3g",
       alpha, penalty_safety * bound);
  return M2D_OK;
}

// Each multiplier adds one negative eigenvalue to the matrix.
m2d_status gauss_count_kernel(const struct job *job, m2d_form *a, m2d_form *mass, int64_t *count) {
  const double gap = 1e-4; // far below the lowest eigenvalue, far above the rounding in a zero one
  TRY(m2d_form_count_below(a, mass, gap * job->survey.scale, count));
  *count -= form_unknowns(a) - a->spaces[0]->unknown_count;
  return M2D_OK;
}
