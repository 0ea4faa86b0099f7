// Along a side, no wave of the slabs has a larger beta^2 than the first eigenvalue of
// u'' + k^2 eps mu u = beta^2 u, with u' = 0 at a wall. By Sturm's theorem, a beta^2 lies above
// that if the solution from one end has no zero, and at the other is still too steep.
#include "study/waveguide/slabs.h"

#include "study/waveguide/materials.h"

#include <float.h>

// A boundary edge, and what follows it with the domain on the left.
struct side_edge {
  int32_t next;
  bool continues; // the edge before it lies on the same open side
  bool endless;   // that one lies on another
};

static bool is_straight_on(const m2d_mesh *mesh, int32_t a, int32_t b) {
  double first[2], second[2];
  edge_chord(mesh, a, first);
  edge_chord(mesh, b, second);
  return fabs(first[0] * second[0] + first[1] * second[1]) >
         fabs(first[0] * second[1] - first[1] * second[0]);
}

static m2d_status link_edges(const struct setting *s, struct arena *arena,
                             struct side_edge **edges) {
  const m2d_mesh *mesh = s->mesh;
  int32_t *leaving = NULL, ends[2];
  NEW(arena, leaving, mesh->vertex_count);
  NEW(arena, *edges, mesh->edge_count);
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (!on_boundary(mesh, e)) continue;
    boundary_ends(mesh, e, ends);
    leaving[ends[0]] = e;
  }
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (!s->walls.open[e]) continue;
    boundary_ends(mesh, e, ends);
    const int32_t next = (*edges)[e].next = leaving[ends[1]];
    (*edges)[next].continues = s->walls.open[next] && is_straight_on(mesh, e, next);
    (*edges)[next].endless = s->walls.open[next] && !(*edges)[next].continues;
  }
  return M2D_OK;
}

// Takes u' / u across a slab where u'' = excess u. False if u has a zero there.
static bool cross(double excess, double width, double *slope) {
  const double rate = fmax(sqrt(fabs(excess)), DBL_EPSILON / width);
  if (excess < 0) {
    const double angle = atan(*slope / rate) - rate * width;
    *slope = rate * tan(angle);
    return angle > -PI / 2;
  }
  const double ratio = tanh(rate * width), value = 1 + *slope / rate * ratio;
  *slope = (*slope + rate * ratio) / value;
  return value > 0;
}

static m2d_status check_side(const struct setting *s, const struct side_edge *edges, int32_t first,
                             double k, double beta2, bool *outruns) {
  double slope = 0, mu = 0; // the bound needs that to be the same all along
  for (int32_t e = first; *outruns; e = edges[e].next) {
    struct guide_medium m;
    TRY(guide_medium_at(s, s->mesh->edge_cells[e][0], &m));
    const double excess = beta2 - k * k * fmax(m.eps_high, m.eps_z) * m.mu;
    const struct side_edge *next = &edges[edges[e].next];
    const bool begins = e == first && edges[e].endless;
    if (e == first) mu = m.mu;
    if (begins) slope = sqrt(fmax(excess, 0));
    *outruns = m.mu == mu && (excess > 0 || !(begins || next->endless)) &&
               cross(excess, edge_length(s->mesh, e), &slope);
    if (next->continues) continue;
    *outruns &= slope > (next->endless ? -sqrt(fmax(excess, 0)) : 0);
    break;
  }
  return M2D_OK;
}

m2d_status outruns_slabs(const struct setting *setting, double k, double beta2, bool *outruns) {
  SCRATCH(scratch, context_of(setting));
  const struct setting *s = setting_plain(setting);
  struct side_edge *edges = NULL;
  *outruns = !setting_layer(setting)->rim.round && medium_is_uniform(&s->medium);
  if (!*outruns) return M2D_OK;
  TRY(link_edges(s, &scratch, &edges));
  for (int32_t e = 0; *outruns && e < s->mesh->edge_count; e++)
    if (s->walls.open[e] && !edges[e].continues) TRY(check_side(s, edges, e, k, beta2, outruns));
  return M2D_OK;
}
