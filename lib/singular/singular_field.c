#include "singular/singular_field.h"

#include "singular/polar.h"

#include <string.h>

// Where the domain comes back to within this share of the radius, as behind a thin wall, s would be
// nearly singular on cells that the mesh has no reason to resolve.
static const double nearest_return = 0.25;

static void restrict_to_sector(struct branch *branch) {
  const struct corner *corner = branch->corner;
  for (int32_t c = 0; c < branch->corners->setting->mesh->cell_count; c++) branch->angles[c] = NAN;
  for (int32_t i = 0; i < corner->cell_count; i++)
    branch->angles[corner->cells[i]] = (float)corner->angles[i];
}

// Continues the angle from the sector, cell by cell. False if it meets itself a turn apart.
static bool unwrap(struct branch *branch, int32_t *queue) {
  const m2d_mesh *mesh = branch->corners->setting->mesh;
  const struct corner *corner = branch->corner;
  int32_t count = corner->cell_count;
  memcpy(queue, corner->cells, (size_t)count * sizeof *queue);
  for (int32_t i = 0; i < count; i++)
    for (int32_t cell = queue[i], k = 0; k < cell_shape(mesh, cell); k++) {
      const int32_t next = cell_neighbour(mesh, cell, k);
      if (i >= corner->cell_count &&
          edge_distance(mesh, corner, mesh->cell_edges[cell][k]) < nearest_return * corner->radius)
        return false;
      if (next < 0) continue;
      const double angle = angle_across(mesh, corner, cell, k, branch->angles[cell]);
      if (isnan(branch->angles[next]))
        branch->angles[queue[count++] = next] = (float)angle;
      else if (fabs(branch->angles[next] - angle) > PI)
        return false;
    }
  return true;
}

static void finalize_branch(void *self) { release(((struct branch *)self)->corners); }

m2d_status branch_create(const struct corners *corners, const struct corner *corner,
                         struct branch **out) {
  const m2d_mesh *mesh = corners->setting->mesh;
  SCRATCH(scratch, context_of(corners));
  AUTO struct branch *branch = NULL;
  int32_t *queue = NULL;
  NEW_OBJECT(context_of(corners), branch, finalize_branch);
  branch->corners = retain(corners);
  branch->corner = corner;
  NEW(arena_of(branch), branch->angles, mesh->cell_count);
  NEW(&scratch, queue, mesh->cell_count);
  restrict_to_sector(branch);
  branch->cut_off = !unwrap(branch, queue);
  if (branch->cut_off) restrict_to_sector(branch);
  *out = retain(branch);
  return M2D_OK;
}

struct singular_field {
  m2d_field field;
  const struct branch *branch;
  double complex coefficients[MAX_EXPONENTS];
};

// With z = r exp(i (theta + direction)), s_y + i s_x is a power of z, whose derivative is `slope`.
static void evaluate_term(const struct corner *corner, double a, const struct polar *p,
                          const double eta[3], m2d_operator op, double out[4]) {
  const double size = pow(p->r, a - 1),
               turn = (a - 1) * p->theta + corner->phase - corner->direction;
  const double s[2] = {size * sin(turn), size * cos(turn)}, *e = p->radial;
  if (op == M2D_VALUE) {
    for (int32_t c = 0; c < 2; c++) out[c] = eta[0] * s[c];
    return;
  }
  const double scale = eta[0] * (a - 1) / p->r;
  const double slope[2] = {scale * (s[1] * e[0] + s[0] * e[1]),
                           scale * (s[0] * e[0] - s[1] * e[1])};
  const double gradient[4] = {slope[1], slope[0], slope[0], -slope[1]};
  for (int32_t k = 0; k < 4; k++)
    out[k] = (op == M2D_GRAD ? gradient[k] : 0) + eta[1] * s[k / 2] * e[k % 2];
}

static m2d_status sample_singular(m2d_field *field, m2d_operator op, const struct points *at,
                                  sample *out) {
  const struct singular_field *self = (struct singular_field *)field;
  const struct corner *corner = self->branch->corner;
  const double rough_angle = self->branch->angles[at->cell];
  memset(out, 0, (size_t)at->count * sizeof *out);
  if (isnan(rough_angle) || (op > M2D_GRAD && !self->branch->cut_off)) return M2D_OK;
  const double angle = angle_from_side(field->mesh, corner, at->cell);
  const double rounding = 1e-14 * cell_map_diameter(at->map); // nearer points are the corner
  struct corner_view view;
  view_init(&view, field->mesh, corner, at->cell,
            angle + 2 * PI * round((rough_angle - angle) / (2 * PI)));
  for (int32_t q = 0; q < at->count; q++) {
    struct polar point;
    double eta[3] = {1, 0, 0}, term[4];
    polar_at(&view, &at->frame[q], &point);
    if (point.r <= rounding) continue;
    if (self->branch->cut_off) cutoff_at(0, corner->radius, point.r, eta);
    for (int32_t l = 0; l < corner->term_count; l++) {
      if (self->coefficients[l] == 0) continue;
      evaluate_term(corner, corner->exponents[l], &point, eta, op, term);
      for (int32_t k = 0; k < (op == M2D_VALUE ? 2 : 4); k++)
        out[q][k] += self->coefficients[l] * term[k];
    }
    if (op != M2D_VALUE) gradient_reduce(op, 2, out[q]);
  }
  return M2D_OK;
}

static void finalize_field(m2d_field *field) { release(((struct singular_field *)field)->branch); }

m2d_status singular_field(const struct branch *branch, const double complex *coefficients,
                          m2d_field **field) {
  static const struct field_kind kind = {
      .sample = sample_singular, .differentiates = true, .tied = true, .finalize = finalize_field};
  struct singular_field *self = NULL;
  NEW_FIELD(context_of(branch), self, &kind, branch->corners->setting->mesh, 2);
  self->field.uniform = false;
  self->field.rough = true;
  self->branch = retain(branch);
  memcpy(self->coefficients, coefficients,
         (size_t)branch->corner->term_count * sizeof *coefficients);
  *field = &self->field;
  return M2D_OK;
}

m2d_status singular_term(const struct branch *branch, int32_t l, m2d_field **field) {
  double complex coefficients[MAX_EXPONENTS] = {0};
  coefficients[l] = 1;
  return singular_field(branch, coefficients, field);
}
