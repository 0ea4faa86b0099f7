#include "study/profile.h"

#include "core/sum.h"
#include "hp/shapes.h"

#include <float.h>
#include <maxwell2d/norm.h>

// The error of the magnetic field itself is of a higher order than that of its gradient: in energy
// at most this share of it, once the waves are resolved.
static const double duality_gain = 0.25;
// A part of a forced field that is below this share of the other counts as that much.
static const double least_part = 1e-2;
// The quadrature for the size of a forced field, which needs one digit.
enum { SIZE_DEGREE = 6 };
// Rounding errors, in units of DBL_EPSILON: of any eigenvalue, and of a field per cell.
enum { EIGENVALUE_ROUNDING = 40, FIELD_ROUNDING = 10 };

// How much of each carrier's energy counts.
struct weighing {
  const struct setting *setting;
  m2d_field *const *carriers;
  double electric; // of (eps E, E)
  double curl;     // of (curl E / mu, curl E), for edge elements
  double magnetic; // of (Curl H / eps, Curl H)
  double stored;   // of (mu H, H), which outweighs that in a conductor
};

// The materials at the centre of a cell.
struct cell_medium {
  struct frame frame;
  struct metric eps, turned_inverse_eps;
  double mu;
};

static m2d_status look_at_cell(const struct setting *s, int32_t cell, struct cell_medium *m) {
  const int32_t components = s->medium.eps->components;
  sample eps, inverse, mu;
  frame_at_centre(s->mesh, cell, &m->frame);
  TRY(field_at_centre(s->medium.eps, s->mesh, cell, eps));
  TRY(field_at_centre(s->medium.inverse_eps, s->mesh, cell, inverse));
  TRY(field_at_centre(s->medium.mu_z, s->mesh, cell, mu));
  m->eps = material_metric(components, eps);
  m->turned_inverse_eps = metric_turned(material_metric(components, inverse));
  m->mu = cabs(mu[0]);
  return M2D_OK;
}

static m2d_status add_shells(m2d_field *function, enum quantity quantity, double scale,
                             struct metric weight, const struct frame *frame, int32_t cell,
                             struct profile *profile) {
  struct expansion expansion;
  if (!function || scale == 0) return M2D_OK;
  expansion_begin(&expansion, quantity, function, cell);
  TRY(expansion_add(&expansion, sqrt(scale), function, cell));
  expansion_shells(&expansion, reference_metric(quantity, frame, weight), profile->shells);
  return M2D_OK;
}

static m2d_status add_cell(const void *user, int32_t cell, void *sums) {
  const struct weighing *w = user;
  struct profile *profile = (struct profile *)sums + cell;
  struct cell_medium m;
  TRY(look_at_cell(w->setting, cell, &m));
  const struct {
    enum carrier carrier;
    enum quantity quantity;
    double scale;
    struct metric weight;
  } parts[] = {{CARRIER_STREAM, AS_VECTOR, w->electric, m.turned_inverse_eps},
               {CARRIER_POTENTIAL, AS_VECTOR, w->electric, m.eps},
               {CARRIER_EDGES, AS_VECTOR, w->electric, m.eps},
               {CARRIER_EDGES, AS_CURL, w->curl, isotropic(1 / m.mu)},
               {CARRIER_MAGNETIC, AS_VECTOR, w->magnetic, m.turned_inverse_eps},
               {CARRIER_MAGNETIC, AS_SCALAR, w->stored, isotropic(m.mu)}};
  for (int32_t k = 0; k < COUNT_OF(parts); k++)
    TRY(add_shells(w->carriers[parts[k].carrier], parts[k].quantity, parts[k].scale,
                   parts[k].weight, &m.frame, cell, profile));
  for (int32_t q = 1; q < COUNT_OF(profile->shells); q++) profile->energy += profile->shells[q];
  return M2D_OK;
}

static m2d_status weigh_cells(const struct weighing *w, struct profile *cells) {
  const int32_t count = w->setting->mesh->cell_count;
  return sum_over(context_of(w->setting), "estimating", count, add_cell, w,
                  (size_t)count * sizeof *cells, cells);
}

struct rounding {
  const struct setting *setting;
  m2d_field *curl;
};

// Rounding changes each entry of a stiffness matrix by a relative eps, and so the energy of the
// magnetic field H = curl E / (omega mu) by eps H^2 diameter^2 / (area permittivity) in each cell,
// however small the cell is.
static m2d_status add_rounding(const void *user, int32_t cell, void *sum) {
  const struct rounding *r = user;
  const m2d_mesh *mesh = r->setting->mesh;
  struct cell_medium m;
  sample curl;
  TRY(look_at_cell(r->setting, cell, &m));
  TRY(field_at_centre(r->curl, mesh, cell, curl));
  *(double *)sum += fmax(m.turned_inverse_eps.xx, m.turned_inverse_eps.yy) *
                    pow(cabs(curl[0]) / m.mu * cell_diameter(mesh, cell), 2) /
                    cell_area(mesh, cell);
  return M2D_OK;
}

// The relative rounding error of an eigenvalue omega^2, for a field with this omega^4 (eps E, E).
static m2d_status rounding_floor(const struct setting *s, const struct mode *mode, double size,
                                 double *floor) {
  AUTO m2d_field *curl = NULL;
  double sum = 0;
  TRY(m2d_field_derive(mode->field, M2D_CURL, &curl));
  const struct rounding rounding = {.setting = s, .curl = curl};
  TRY(sum_over(context_of(s), "estimating", s->mesh->cell_count, add_rounding, &rounding,
               sizeof sum, &sum));
  *floor = DBL_EPSILON * (EIGENVALUE_ROUNDING + sum / size);
  return M2D_OK;
}

// A mode has (eps E, E) = 1. The relative error of its eigenvalue is the energy of its error: the
// electric one for Hodge's method, and for edge elements the difference of that and the magnetic.
m2d_status profile_cavity_mode(const void *user, const struct level *level, int32_t index,
                               struct mode_profile *profile) {
  (void)user;
  const struct mode *mode = &level->result->modes[index];
  const struct weighing w = {.setting = level->job.setting,
                             .carriers = mode->carriers,
                             .electric = 1,
                             .curl = 1 / creal(mode->omega2)};
  TRY(weigh_cells(&w, profile->cells));
  profile->value = profile->unit = creal(mode->omega2);
  profile->algebraic = 2 * level->job.request.hints.accuracy;
  return rounding_floor(level->job.setting, mode, pow(creal(mode->omega2), 2), &profile->floor);
}

static m2d_status squared_norm(const m2d_result *result, m2d_norm norm, double *square) {
  SCRATCH(scratch, context_of(result));
  double *squares = NULL;
  NEW(&scratch, squares, result->mesh->cell_count);
  TRY(m2d_field_cell_norms(result->modes[0].field, result->mesh, norm, SIZE_DEGREE, squares));
  for (int32_t c = 0; c < result->mesh->cell_count; c++) *square += squares[c];
  return M2D_OK;
}

// The tolerance is for E and for curl E, each in L2. Errors are best in energy, from which the
// least eps and the largest mu lead to those norms.
m2d_status profile_forced_field(const void *user, const struct level *level, int32_t index,
                                struct mode_profile *profile) {
  (void)user;
  const struct survey *survey = &level->job.survey;
  const double length2 = pow(survey->diameter / 3, 2); // makes the two parts comparable
  double value = 0, curl = 0;
  TRY(squared_norm(level->result, M2D_NORM_L2, &value));
  TRY(squared_norm(level->result, M2D_NORM_CURL, &curl));
  profile->square = fmax(value, least_part * least_part * length2 * curl);
  curl = fmax(curl, least_part * least_part * value / length2);
  const double lowest = fmax(cabs(level->job.omega2), survey->scale);
  struct weighing w = {.setting = level->job.setting,
                       .carriers = level->result->modes[index].carriers};
  if (curl > 0) {
    w.electric = 1 / (survey->eps_min * profile->square);
    w.curl = fmax(survey->mu_max / curl, duality_gain * w.electric / lowest);
    w.stored = survey->mu_max / curl;
    w.magnetic = duality_gain * survey->mu_max / (lowest * curl);
  }
  // Rounding moves the nearest resonance, which counts over the distance from it.
  double moved = 0;
  if (curl > 0 && level->detuning < 1)
    TRY(rounding_floor(w.setting, &level->result->modes[index],
                       lowest * lowest * survey->eps_mean * profile->square, &moved));
  profile->floor = FIELD_ROUNDING * DBL_EPSILON * level->result->mesh->cell_count +
                   moved * (1 / level->detuning - 1);
  return weigh_cells(&w, profile->cells);
}
