// With the conductors frozen at omega^2 = z, a mode has an eigenvalue lambda(z). The secant method
// finds lambda(z) = z. Since lambda changes about as much as its own imaginary part does, a good
// conductor needs one step or two.
#include "study/wave/retune.h"

#include "field/expression.h"

#include <maxwell2d/norm.h>

// Freezing moves a mode by less than so many times its imaginary part, or this share of itself.
static const double reach_per_loss = 4, least_reach = 1e-5;
// The shift keeps this share of that reach from the mode.
static const double clearance = 0.06;
// The secant's slope may be so many times too small.
static const double slope_safety = 4;
// The bounds for the eigensolver's accuracy, and the least error of z that is aimed at.
static const double least_accuracy = 1e-13, most_accuracy = 1e-6, least_error = 1e-14;
enum { MOST_STEPS = 30, SPARE_MODES = 8 };

static double reach_of(double complex z) {
  return fmax(reach_per_loss * fabs(cimag(z)), least_reach * cabs(z));
}

static double precision_of(const struct tunable *t, double complex z) {
  return fmax(fmin(t->accuracy * cabs(z), t->share * fabs(cimag(z))), least_error * cabs(z));
}

static int32_t count_within(const struct complex_modes *modes, double complex z, double radius) {
  int32_t count = 0;
  for (int32_t k = 0; k < modes->count; k++) count += cabs(modes->items[k].z - z) <= radius;
  return count;
}

// Finds the mode near z and its `neighbours`, with the conductors at that frequency.
static m2d_status solve_near(const struct tunable *t, double complex z, int32_t neighbours,
                             struct disc **disc) {
  const double reach = reach_of(z), accuracy = precision_of(t, z) / (3 * reach);
  bool filled = false;
  release_slot(disc);
  TRY(t->tune(t->pencil->user, csqrt(z)));
  TRY(disc_open(t->pencil, z - clearance * fmin(reach, t->pencil->scale),
                fmin(fmax(accuracy, least_accuracy), most_accuracy), false, disc));
  const struct disc *d = *disc;
  const int32_t most = 2 * neighbours + SPARE_MODES;
  while (d->kept < neighbours && !d->all && d->modes->count < most)
    TRY(disc_extend(*disc, neighbours - d->kept, HUGE_VAL, false));
  return neighbours > 1 ? disc_fill(*disc, (1 + clearance) * reach, most, &filled) : M2D_OK;
}

static m2d_status find_likeness(m2d_field *model, m2d_field *xi, double *likeness) {
  AUTO m2d_field *mirrored = NULL, *product = NULL;
  double overlap[2], norm = 0;
  TRY(field_conjugate(model, &mirrored));
  TRY(m2d_field_multiply(mirrored, xi, &product));
  TRY(m2d_field_integrate(product, xi->mesh, NULL, overlap));
  TRY(m2d_field_norm(xi, M2D_NORM_L2, &norm));
  *likeness = hypot(overlap[0], overlap[1]) / norm;
  return M2D_OK;
}

// `*match` stays NULL if the disc has no mode that counts.
static m2d_status find_match(const struct disc *disc, const struct complex_mode *model,
                             const struct complex_mode **match) {
  double best = -1;
  *match = NULL;
  for (int32_t k = 0; k < disc->modes->count; k++) {
    const struct complex_mode *mode = &disc->modes->items[k];
    double likeness = 0;
    if (!mode->kept) continue;
    if (disc->kept > 1)
      TRY(find_likeness(model->blocks->items[0], *mode->blocks->items, &likeness));
    if (likeness > best) *match = mode;
    best = fmax(best, likeness);
  }
  return M2D_OK;
}

struct fixed_point {
  struct disc *disc;
  const struct complex_mode *mode; // of that
  double slope, error;
};

static void release_point(struct fixed_point *p) { release(p->disc); }

static m2d_status converge(const struct tunable *t, const struct complex_modes *frozen,
                           const struct complex_mode *model, struct fixed_point *p) {
  const int32_t neighbours = count_within(frozen, model->z, reach_of(model->z));
  double complex before = t->omega * t->omega, value_before = model->z, z = model->z;
  for (int32_t step = 0; step < MOST_STEPS; step++) {
    TRY(solve_near(t, z, neighbours, &p->disc));
    TRY(find_match(p->disc, model, &p->mode));
    if (!p->mode) break;
    const double complex value = p->mode->z;
    const bool apart = cabs(z - before) > cabs(value - value_before);
    const double complex slope = apart ? (value - value_before) / (z - before) : 0;
    p->slope = slope_safety * fmax(cabs(slope), fabs(cimag(value)) / cabs(value));
    p->error = p->slope * cabs(value - z);
    if (p->error <= precision_of(t, value)) return M2D_OK;
    before = z;
    value_before = value;
    z += (value - z) / (1 - slope);
  }
  return FAIL(context_of(frozen), M2D_ERROR_CONVERGENCE,
              "the mode near omega^2 = %.6g is damped too strongly to be followed to its own "
              "frequency; give the materials a fixed permittivity, or a target above it",
              creal(model->z));
}

static m2d_status take(const struct tunable *t, const struct complex_mode *found, double error,
                       struct complex_modes *modes) {
  struct complex_mode mode = *found;
  if (!mode.judged) TRY(t->pencil->judge(t->pencil->user, &mode));
  if (mode.quotient != 0) mode.z = creal(mode.z) + I * cimag(mode.quotient);
  mode.pull += error;
  return complex_modes_add(modes, &mode);
}

// Modes that lie so close that one frequency serves them all come from one disc, and so stay
// independent. Those of `frozen` that are left are `done` by them.
static m2d_status take_copies(const struct tunable *t, const struct fixed_point *p,
                              const struct complex_modes *frozen, int32_t first, bool *done,
                              struct complex_modes *modes) {
  SCRATCH(scratch, context_of(modes));
  const struct complex_modes *found = p->disc->modes;
  const double complex z = frozen->items[first].z;
  const double tie = fmin(precision_of(t, z) / p->slope, least_reach * cabs(z));
  bool *taken = NULL;
  NEW(&scratch, taken, found->count);
  for (int32_t j = first; j < frozen->count; j++) {
    int32_t best = -1;
    if (done[j] || cabs(frozen->items[j].z - z) > tie) continue;
    for (int32_t k = 0; k < found->count; k++)
      if (found->items[k].kept && !taken[k] &&
          (best < 0 ||
           cabs(found->items[k].z - p->mode->z) < cabs(found->items[best].z - p->mode->z)))
        best = k;
    if (best < 0)
      return FAIL(scratch.context, M2D_ERROR_CONVERGENCE,
                  "a copy of the mode at omega^2 = %.6g was not found again", creal(z));
    done[j] = taken[best] = true;
    TRY(take(t, &found->items[best], p->error + p->slope * cabs(found->items[best].z - p->mode->z),
             modes));
  }
  return M2D_OK;
}

m2d_status modes_retune(const struct tunable *t, const struct complex_modes *frozen,
                        struct complex_modes **out) {
  SCRATCH(scratch, context_of(frozen));
  AUTO struct complex_modes *modes = NULL;
  bool *done = NULL;
  NEW(&scratch, done, frozen->count);
  TRY(complex_modes_create(scratch.context, &modes));
  for (int32_t k = 0; k < frozen->count; k++) {
    struct fixed_point point __attribute__((cleanup(release_point))) = {0};
    if (done[k]) continue;
    TRY(converge(t, frozen, &frozen->items[k], &point));
    TRY(take_copies(t, &point, frozen, k, done, modes));
  }
  *out = retain(modes);
  return M2D_OK;
}
