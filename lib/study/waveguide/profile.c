// With u = p / beta^2 and F = E - grad u, a mode makes the symmetric form
//   a = |curl E|^2 / mu_z + beta^2 |F|^2 / mu - k^2 eps |E|^2 - beta^2 k^2 eps_z |u|^2
// stationary. So beta^2 errs by a(error, error) / (E / mu, F). The terms have both signs, and each
// shell takes the lesser of two bounds for their sum.
#include "study/waveguide/profile.h"

#include "core/sum.h"
#include "hp/shapes.h"
#include "problem/conduction.h"
#include "study/course.h"
#include "study/line/voltage.h"
#include "study/waveguide/materials.h"

#include <float.h>

// Where the terms cancel, as in a TEM mode, this share of them still counts, for the sake of the
// fields.
static const double least_share = 1e-2;
// An impedance errs as the electric and the magnetic energy do, with no cancellation, and by up to
// this factor more where the mode differs from a static field.
static const double impedance_safety = 2;
// The errors of a voltage add up along its path, rather than in their squares.
static const double voltage_safety = 2;
// The relative rounding error of beta^2, against the shift and the transverse wave number.
static const double rounding = 1e-13;

struct guided_weighing {
  const struct mode_list *list;
  const struct guided_mode *mode;
  double complex beta2; // kept away from 0
  bool imaginary;       // for the imaginary part of beta^2 alone
  bool uncancelled;     // for an impedance
};

// The sums: the cells' profiles, and after them these.
struct totals {
  double complex power; // (E / mu, F)
  double bound;         // k^2 (eps E, E) + |curl E|^2 / mu_z, which is at least beta^2 times that
};

enum { E, F, GRAD_U, CURL, U, PARTS };

static m2d_status expand(const struct guided_weighing *w, int32_t cell, struct expansion *parts) {
  const struct field_list *blocks = w->mode->blocks;
  const int32_t u = w->list->u_block;
  const double complex to_u = w->mode->shift / w->beta2;
  struct expansion *rest = &parts[F], *slope = &parts[GRAD_U];
  expansion_begin(rest, AS_VECTOR, blocks->items[0], cell);
  expansion_begin(slope, AS_VECTOR, blocks->items[0], cell);
  expansion_begin(&parts[CURL], AS_CURL, blocks->items[0], cell);
  expansion_begin(&parts[U], AS_SCALAR, blocks->items[0], cell);
  for (int32_t b = 0; b < u; b++) TRY(expansion_add(rest, 1, blocks->items[b], cell));
  TRY(expansion_add(slope, to_u, blocks->items[u], cell));
  TRY(expansion_add(&parts[CURL], 1, blocks->items[0], cell));
  for (int32_t b = u; b < blocks->count; b++)
    TRY(expansion_add(&parts[U], to_u, blocks->items[b], cell));
  expansion_combine(rest, (w->list->e_blocks > u) / to_u, slope, &parts[E]);
  expansion_combine(&parts[E], -1, slope, &parts[F]);
  return M2D_OK;
}

// The share of a cell's terms that is imaginary even where the field is real. Where the terms
// nearly cancel, a little loss is a large share of what is left.
static double cell_imaginary_share(const struct guided_weighing *w, const struct guide_medium *m) {
  const double k2 = w->list->k * w->list->k, own = k2 * m->eps_high * m->mu;
  const double left =
      fmax(cabs(w->beta2 - own * m->phase), (w->uncancelled ? 1 : least_share) * cabs(w->beta2));
  return m->loss + (fabs(cimag(w->beta2)) + own * m->loss) / left;
}

static m2d_status add_cell(const void *user, int32_t cell, void *sums) {
  const struct guided_weighing *w = user;
  const struct setting *setting = w->list->setting;
  struct profile *profile = (struct profile *)sums + cell;
  struct totals *totals = (struct totals *)((struct profile *)sums + setting->mesh->cell_count);
  struct expansion parts[PARTS];
  double shells[PARTS][M2D_MAX_ORDER + 1] = {{0}};
  struct guide_medium m;
  struct frame frame;
  TRY(guide_medium_at(setting, cell, &m));
  TRY(expand(w, cell, parts));
  frame_at_centre(setting->mesh, cell, &frame);
  const double share =
      w->imaginary ? cell_imaginary_share(w, &m) + wall_share(setting, cell, parts[E].order) : 0;
  for (int32_t k = 0; k < PARTS; k++) {
    const struct metric metric = reference_metric(parts[k].quantity, &frame, isotropic(1));
    if (w->imaginary)
      expansion_imaginary_shells(&parts[k], metric, share, shells[k]);
    else
      expansion_shells(&parts[k], metric, shells[k]);
  }
  totals->power += expansion_product(&parts[E], &parts[F],
                                     reference_metric(AS_VECTOR, &frame, isotropic(1 / m.mu)));
  const double k2 = w->list->k * w->list->k, b = cabs(w->beta2) / m.mu;
  const double mismatch = fmax(cabs(w->beta2 / m.mu - k2 * m.eps_low * m.phase),
                               cabs(w->beta2 / m.mu - k2 * m.eps_high * m.phase));
  for (int32_t q = 1; q <= parts[E].order; q++) {
    const double e = shells[E][q], slope = shells[GRAD_U][q], curl = shells[CURL][q] / m.mu_z;
    const double apart = b * shells[F][q] + k2 * m.eps_high * e;
    const double together = mismatch * e + b * (2 * sqrt(e * slope) + slope);
    profile->shells[q] = fmin(apart, together + (w->uncancelled ? 1 : least_share) * apart) + curl +
                         cabs(w->beta2) * k2 * m.eps_z * shells[U][q];
    profile->energy += apart + curl;
    totals->bound += w->imaginary ? 0 : k2 * m.eps_high * e + curl;
  }
  return M2D_OK;
}

// Rounding, and a wall that is displaced by d, which changes beta^2 by about d kt^3 for the
// transverse wavenumber kt.
static double least_error(const struct mode_list *list, int32_t index, bool imaginary) {
  const struct guided_mode *mode = &list->modes[index];
  const double kt2 = cabs(pow(list->k * list->largest_index, 2) - mode->beta2);
  const double displaced = 2 * felt_stray(list->setting->mesh, sqrt(kt2)) * sqrt(kt2);
  if (!imaginary) return rounding * (cabs(mode->shift) + kt2) + displaced * kt2;
  return LOSS_ROUNDING * (cabs(mode->shift) + kt2) + displaced * fabs(cimag(mode->beta2));
}

static m2d_status add_shells(const struct guided_weighing *w, int32_t cell, int32_t part,
                             double weight, struct mode_profile *profile) {
  struct expansion parts[PARTS];
  struct frame frame;
  TRY(expand(w, cell, parts));
  frame_at_centre(w->list->setting->mesh, cell, &frame);
  expansion_shells(&parts[part], reference_metric(parts[part].quantity, &frame, isotropic(weight)),
                   profile->cells[cell].shells);
  return M2D_OK;
}

static void mark_vertices(const m2d_mesh *mesh, int32_t cell, bool *marked) {
  for (int32_t k = 0; cell >= 0 && k < cell_shape(mesh, cell); k++)
    marked[mesh->cell_vertices[cell][k]] = true;
}

static bool touches(const m2d_mesh *mesh, int32_t cell, const bool *marked) {
  bool found = false;
  for (int32_t k = 0; k < cell_shape(mesh, cell); k++)
    found |= marked[mesh->cell_vertices[cell][k]];
  return found;
}

// Two paths between conductors differ by the curl between them, so one errs by the curl's error in
// the cells that it cuts. Beside that, the potential errs at an end that lies on no conductor. The
// neighbours of those cells pass their errors on to them.
static m2d_status profile_voltage(const struct mode_list *list, const struct guided_mode *mode,
                                  struct mode_profile *profile) {
  const struct guided_weighing w = {.list = list, .mode = mode, .beta2 = mode->beta2};
  const m2d_mesh *mesh = list->setting->mesh;
  SCRATCH(scratch, context_of(list));
  struct voltage voltage;
  bool *along = NULL, *at_ends = NULL;
  TRY(voltage_measure(list, mode, &scratch, &voltage));
  NEW(&scratch, along, mesh->vertex_count);
  NEW(&scratch, at_ends, mesh->vertex_count);
  for (int32_t k = 0; k < voltage.count; k++) mark_vertices(mesh, voltage.pieces[k].cell, along);
  for (int32_t k = 0; k < 2; k++) mark_vertices(mesh, voltage.loose_ends[k], at_ends);
  const double weight = pow(2 * voltage_safety / voltage.scale, 2); // for its square
  memset(profile->cells, 0, (size_t)mesh->cell_count * sizeof *profile->cells);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    if (touches(mesh, c, along)) TRY(add_shells(&w, c, CURL, weight * cell_area(mesh, c), profile));
    if (touches(mesh, c, at_ends)) TRY(add_shells(&w, c, E, weight, profile));
  }
  return M2D_OK;
}

m2d_status profile_guided_mode(const void *user, const struct level *level, int32_t index,
                               struct mode_profile *profile) {
  (void)user;
  const struct mode_list *list = level->solution;
  if (profile->derived == 1 + OF_VOLTAGE)
    return profile_voltage(list, &list->modes[index], profile);
  profile->imaginary |= profile->derived == 1 + OF_PHASE;
  const int32_t cells = list->setting->mesh->cell_count;
  const struct guided_mode *mode = &list->modes[index];
  const struct guided_weighing w = {
      .list = list,
      .mode = mode,
      .imaginary = profile->imaginary,
      .uncancelled = profile->derived > 0,
      .beta2 = cabs(mode->beta2) > least_beta2(list) ? mode->beta2 : least_beta2(list)};
  TRY(sum_over(context_of(list), "estimating", cells, add_cell, &w,
               ((size_t)cells + 1) * sizeof *profile->cells, profile->cells));
  const struct totals *totals = (const struct totals *)(profile->cells + cells);
  const double unit = error_scale(list, index);
  if (!profile->imaginary)
    profile->square = mode->norm != 0 ? cabs(mode->norm)
                                      : fmin(cabs(totals->power), totals->bound / cabs(w.beta2));
  profile_scale(profile, cells, (w.uncancelled ? impedance_safety : 1) / (profile->square * unit));
  profile->value = list->is_complex ? mode->beta2 : creal(mode->beta2);
  profile->layer = mode->pull / unit;
  profile->unit = unit;
  profile->floor = least_error(list, index, profile->imaginary) / unit;
  profile->algebraic =
      EIGENVALUE_CONDITION * mode->residual / unit *
      (profile->imaginary && mode->by_quotient && !w.uncancelled ? QUOTIENT_SHARE : 1);
  return M2D_OK;
}
