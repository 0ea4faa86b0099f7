// With g = exp(-i k direction . x) and a function chi that rises from 0 to 1 around the window,
//   F = (xi grad g - g grad xi, grad chi).
// That converges like an energy, twice as fast as a line integral would. chi rises across the first
// ring of the absorbing layer, which is always free, so all is taken in its complex coordinates.
#include "study/wave/far_field.h"

#include "core/sum.h"
#include "maxwell/absorption.h"
#include "norm/norm.h"
#include "study/wave/scalar.h"
#include <maxwell2d/scattering.h>

enum { WAVE_DEGREE = 12 }; // of quadrature beyond the cell's order, for g
// |F|^2 is a trigonometric polynomial of a degree little above 2 k radius.
enum { ANGLES_PER_PHASE = 4, LEAST_ANGLES = 64 };

// F is the sum over these of (-i k direction . along - across) g(x).
struct far_point {
  double complex x[2], along[2], across;
};

struct far_field {
  struct object object;
  double k, radius;
  double intensity; // |amplitude|^2 of the plane wave, or 1
  int32_t count;
  struct far_point *points;
};

// A gradient in the complex coordinates, from that in the reference cell.
static void to_complex(const struct frame *frame, const struct coordinates *c,
                       const double complex reference[2], double complex gradient[2]) {
  for (int32_t d = 0; d < 2; d++)
    gradient[d] = frame->inverse[0][d] * reference[0] / c->scales[0] +
                  frame->inverse[1][d] * reference[1] / c->scales[1];
}

static m2d_status add_points(const struct setting *s, m2d_field *xi, double complex scale,
                             const struct points *at, struct far_field *far) {
  const bool corner = ring_cell_of(setting_layer(s), at->cell)->corner;
  sample values[BATCH], slopes[BATCH];
  TRY(field_sample(xi, M2D_VALUE, at, values));
  TRY(field_sample(xi, M2D_GRAD, at, slopes));
  for (int32_t q = 0; q < at->count; q++) {
    const double(*jacobian)[2] = at->frame[q].jacobian;
    const double complex rise[2] = {corner ? 1 - at->xi[q][1] : 0, corner ? 1 - at->xi[q][0] : 1};
    double complex own[2], chi[2], slope[2];
    struct coordinates c;
    stretch_at(s->stretch, at, q, &c);
    for (int32_t k = 0; k < 2; k++)
      own[k] = jacobian[0][k] * slopes[q][0] + jacobian[1][k] * slopes[q][1];
    to_complex(&at->frame[q], &c, rise, chi);
    to_complex(&at->frame[q], &c, own, slope);
    const double complex weight = scale * at->weight[q] * c.scales[0] * c.scales[1];
    GROW(arena_of(far), far->points, far->count);
    far->points[far->count++] = (struct far_point){
        .x = {c.x[0], c.x[1]},
        .along = {weight * values[q][0] * chi[0], weight * values[q][0] * chi[1]},
        .across = weight * (slope[0] * chi[0] + slope[1] * chi[1])};
  }
  return M2D_OK;
}

m2d_status far_field_add(const struct setting *s, const struct surroundings *around, m2d_field *xi,
                         bool axial, m2d_result *result) {
  const struct extrusion *layer = setting_layer(s);
  struct far_field *far = NULL;
  NEW_OBJECT(context_of(s), far, NULL);
  result->far_field = far;
  far->k = around->k;
  far->radius = layer->rim.radius;
  far->intensity = 1;
  for (int32_t c = layer->window->cell_count; c < s->mesh->cell_count; c++) {
    struct plan plan;
    struct sweep sweep;
    if (ring_cell_of(layer, c)->ring > 0) continue;
    const int32_t order = space_element(function_of(xi)->space, c)->order;
    TRY(plan_init(&plan, s->mesh, 2 * order + WAVE_DEGREE, SPLIT_NONE, false));
    plan.lean = true;
    TRY(sweep_cell(&sweep, &plan, c));
    while (sweep_next(&sweep))
      TRY(add_points(s, xi, 1 / xi_per_amplitude(around, axial), &sweep.at, far));
  }
  return M2D_OK;
}

static double complex amplitude_towards(const struct far_field *far, double angle) {
  const double complex wave[2] = {-I * far->k * cos(angle), -I * far->k * sin(angle)};
  double complex sum = 0;
  for (const struct far_point *p = far->points; p < far->points + far->count; p++)
    sum += (wave[0] * p->along[0] + wave[1] * p->along[1] - p->across) *
           cexp(wave[0] * p->x[0] + wave[1] * p->x[1]);
  return sum;
}

static double width_of(const struct far_field *far, double complex amplitude) {
  return pow(cabs(amplitude), 2) / (4 * far->k * far->intensity);
}

struct circle {
  const struct far_field *far;
  int32_t angles;
};

static m2d_status add_angle(const void *user, int32_t k, void *sum) {
  const struct circle *c = user;
  *(double *)sum += width_of(c->far, amplitude_towards(c->far, 2 * PI * k / c->angles)) / c->angles;
  return M2D_OK;
}

static m2d_status find_absorption(struct mode_parts parts, double omega2, double *absorbed) {
  SCRATCH(scratch, context_of(parts.setting));
  AUTO m2d_field *flux = NULL;
  struct absorption absorption;
  TRY(scalar_flux(parts.setting, parts.fields[OF_MU_Z], &flux));
  parts.fields[OF_EPS] = flux;
  TRY(absorption_measure(&parts, (double[MATERIALS]){[OF_EPS] = 1, [OF_MU_Z] = omega2}, false,
                         &scratch, &absorption));
  *absorbed = absorption.total;
  return M2D_OK;
}

m2d_status widths_add(const struct mode_parts *total, const struct surroundings *around,
                      struct plane_wave wave, bool axial, m2d_result *result) {
  m2d_context *context = context_of(result);
  struct far_field *far = result->far_field;
  const struct circle circle = {
      .far = far, .angles = LEAST_ANGLES + (int32_t)(ANGLES_PER_PHASE * far->k * far->radius)};
  double scattered = 0, absorbed = 0;
  far->intensity = pow(cabs(wave.amplitude), 2);
  TRY(sum_over(context, "integrating", circle.angles, add_angle, &circle, sizeof scattered,
               &scattered));
  TRY(find_absorption(*total, creal(result->modes[0].omega2), &absorbed));
  const double incoming = around->inverse_eps * around->k * far->intensity *
                          pow(cabs(xi_per_amplitude(around, axial)), 2);
  TRY(result_add_value(result, 0, "scattering_width", scattered));
  TRY(result_add_value(result, 0, "absorption_width", absorbed / incoming));
  TRY(result_add_value(result, 0, "backward_width",
                       width_of(far, amplitude_towards(far, wave.angle + PI))));
  return result_add_value(result, 0, "extinction_width",
                          cimag(amplitude_towards(far, wave.angle) / wave.amplitude) / far->k);
}

m2d_status m2d_result_get_far_field(const m2d_result *result, int32_t count, const double *angles,
                                    double *amplitudes, double *widths) {
  NOT_NULL(NULL, result);
  m2d_context *context = context_of(result);
  IN_RANGE(context, count, 0, INT32_MAX);
  NOT_NULL(context, angles);
  if (!result->far_field)
    return FAIL(
        context, M2D_ERROR_NOT_FOUND,
        "a far field needs a source problem at a real frequency, whose whole outer boundary "
        "is open and lies in one lossless dielectric");
  for (int64_t k = 0; k < count; k++) {
    FINITE(context, angles[k]);
    const double complex amplitude = amplitude_towards(result->far_field, angles[k]);
    if (widths) widths[k] = width_of(result->far_field, amplitude);
    if (!amplitudes) continue;
    amplitudes[2 * k] = creal(amplitude);
    amplitudes[2 * k + 1] = cimag(amplitude);
  }
  return M2D_OK;
}
