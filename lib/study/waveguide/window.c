// Moving a conducting wall outwards by d raises the index of a mode of unit power by
//   d / 4 times the integral along the wall of mu |H|^2 - eps |E|^2                     (Slater).
// Where the mode decays like exp(-kappa x), moving it away altogether counts as d = 1 / (2 kappa).
#include "study/waveguide/window.h"

#include "core/sum.h"
#include "study/waveguide/materials.h"

#include <maxwell2d/waveguide.h>

// Where the mode does not decay, the wall is moved by this share of the section's diameter.
static const double nudge = 0.1;
// The wall holds a mode if that moves its index by this share of the way to the wall's own.
static const double held_share = 0.02;
// A mode of a dielectric guide grazes the wall: its squared index is at least this share of the
// wall's eps mu. One that meets the wall more steeply is a mode of a metal guide.
static const double grazing = 0.8;
// Without a tolerance, only so large a relative shift is reported.
static const double plain_shift = 1e-4;
// The estimate of the shift is rough, so it must exceed the tolerance by this factor.
static const double doubt = 1.5;

struct wall_pull {
  const struct setting *setting;
  m2d_field *fields[4]; // e_t, e_z, h_t, h_z
  double k, index, diameter;
  struct plan plan;
};

// The shifts of the index from walls where the mode decays, grazes, and arrives steeply; and the
// grazed walls' index less the mode's, weighted with their shift.
enum { DECAYING, GRAZING, STEEP, HEADROOM, PULLS };

static m2d_status imbalance(const struct wall_pull *w, const struct guide_medium *m, int32_t cell,
                            int32_t side, double *integral) {
  const double weights[4] = {-(m->eps_low + m->eps_high) / 2, -m->eps_z, m->mu, m->mu_z};
  struct sweep sweep;
  sample values[BATCH];
  TRY(sweep_side(&sweep, &w->plan, cell, side));
  while (sweep_next(&sweep))
    for (int32_t f = 0; f < COUNT_OF(weights); f++) {
      TRY(field_sample(w->fields[f], M2D_VALUE, &sweep.at, values));
      for (int32_t q = 0; q < sweep.at.count; q++)
        for (int32_t c = 0; c < w->fields[f]->components; c++)
          *integral +=
              sweep.at.weight[q] * weights[f] * creal(values[q][c] * conj(values[q][c])) / 4;
    }
  return M2D_OK;
}

static m2d_status add_edge(const void *user, int32_t edge, void *out) {
  const struct wall_pull *w = user;
  const m2d_mesh *mesh = w->setting->mesh;
  const int32_t cell = mesh->edge_cells[edge][0];
  struct guide_medium m;
  double pull = 0, *sums = out;
  if (!w->setting->walls.unnamed[edge]) return M2D_OK;
  TRY(guide_medium_at(w->setting, cell, &m));
  if (is_metallic(m.phase)) return M2D_OK;
  TRY(imbalance(w, &m, cell, side_of_edge(mesh, cell, edge), &pull));
  const double own = m.eps_high * m.mu, square = w->index * w->index, far = nudge * w->diameter;
  if (square > own)
    sums[DECAYING] += pull * fmin(1 / (2 * w->k * sqrt(square - own)), far);
  else
    sums[square > grazing * own ? GRAZING : STEEP] += fabs(pull) * far;
  if (square <= own && square > grazing * own)
    sums[HEADROOM] += fabs(pull) * far * (sqrt(own) - w->index);
  return M2D_OK;
}

static m2d_status look_at_mode(struct wall_pull *w, const m2d_result *result, int32_t index,
                               bool *warned) {
  static const char *const names[] = {"e_t", "e_z", "h_t", "h_z"};
  m2d_context *context = context_of(result);
  double n_eff[2], sums[PULLS];
  m2d_mode_kind kind = M2D_MODE_PROPAGATING;
  TRY(m2d_result_get_named_value(result, index, "n_eff", n_eff));
  TRY(m2d_mode_get_kind(result, index, &kind));
  if (kind != M2D_MODE_PROPAGATING) return M2D_OK;
  w->index = n_eff[0];
  for (int32_t f = 0; f < COUNT_OF(names); f++)
    w->fields[f] = result_find_field(result, index, names[f]);
  TRY(plan_init(&w->plan, result->mesh, 2 * w->fields[0]->degree, SPLIT_NONE, false));
  TRY(sum_over(context, "measuring modes", result->mesh->edge_count, add_edge, w, sizeof sums,
               sums));
  const double shift = (fabs(sums[DECAYING]) + sums[GRAZING]) / w->index;
  if (sums[STEEP] > fabs(sums[DECAYING]) + sums[GRAZING]) return M2D_OK;
  const bool held = sums[GRAZING] * sums[GRAZING] > held_share * sums[HEADROOM] &&
                    sums[GRAZING] > fabs(sums[DECAYING]);
  *warned = held || shift > doubt * (result->tolerance > 0 ? result->tolerance : plain_shift);
  if (held)
    warn(context,
         "some modes, such as mode %d, are held by the outer wall rather than by a core; choose "
         "others by their index or their region (--target, --in), or name the wall (--pec) if it "
         "is meant",
         index + 1);
  else if (*warned)
    warn(context,
         "the outer wall moves the index of mode %d by about 1e%.0f of it, which no error estimate "
         "includes; for an open guide widen the window or open it (--open), or name the wall "
         "(--pec) if it is meant",
         index + 1, round(log10(shift)));
  return M2D_OK;
}

static m2d_status is_homogeneous(const struct setting *s, bool *homogeneous) {
  const double rounding = 1e-12;
  struct guide_medium first, m;
  TRY(guide_medium_at(s, 0, &first));
  *homogeneous = true;
  for (int32_t c = 1; *homogeneous && !medium_is_constant(&s->medium) && c < s->mesh->cell_count;
       c++) {
    TRY(guide_medium_at(s, c, &m));
    *homogeneous = fabs(m.eps_high * m.mu_z / (first.eps_high * first.mu_z) - 1) < rounding;
  }
  return M2D_OK;
}

// Whether an unnamed wall stands on the outer side of a bend.
static bool hems_bend(const struct setting *s) {
  for (int32_t e = 0; s->bend_radius != 0 && e < s->mesh->edge_count; e++) {
    int32_t ends[2];
    double along[2];
    if (!s->walls.unnamed[e]) continue;
    boundary_ends(s->mesh, e, ends);
    vertex_offset(s->mesh, ends[0], ends[1], along);
    if (copysign(1, s->bend_radius) * along[1] > fabs(along[0])) return true;
  }
  return false;
}

m2d_status warn_of_window(const struct setting *setting, const m2d_result *result, bool *warned) {
  struct extent extent;
  bool homogeneous = false;
  if (*warned) return M2D_OK;
  TRY(is_homogeneous(setting, &homogeneous));
  if (homogeneous) return M2D_OK;
  *warned = hems_bend(setting);
  if (*warned)
    warn(context_of(setting),
         "a bent dielectric guide radiates, but a wall closes the window on its outer side, so the "
         "modes have no bend loss and may cling to that wall; open it (--open), or name it (--pec) "
         "if it is meant");
  mesh_extent(setting->mesh, &extent);
  struct wall_pull w = {
      .setting = setting, .k = sqrt(creal(result->modes[0].omega2)), .diameter = extent.diameter};
  for (int32_t index = 0; !*warned && index < result->count; index++)
    TRY(look_at_mode(&w, result, index, warned));
  return M2D_OK;
}
