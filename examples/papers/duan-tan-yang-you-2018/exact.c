#include "exact.h"

#include "paper.h"

#include <math.h>

typedef struct {
  double u[2], curl, f[2], g;
} values;

static values smooth(double x, double y) {
  const double sx = sin(2 * M_PI * x), cx = cos(2 * M_PI * x);
  const double sy = sin(2 * M_PI * y), cy = cos(2 * M_PI * y);
  return (values){.u = {sy * (1 - cx) / 2, sx * (1 - cy) / 2},
                  .curl = M_PI * (cx - cy),
                  .f = {2 * M_PI * M_PI * sy, 2 * M_PI * M_PI * sx},
                  .g = 2 * M_PI * sx * sy};
}

/* u = grad (w phi), with w = (1 - x^2)(1 - y^2) and the harmonic phi = r^s sin(s theta). */
static values singular(double s, double x, double y) {
  const double r = hypot(x, y), theta = atan2(y, x) + (y < 0 ? 2 * M_PI : 0);
  const double phi = pow(r, s) * sin(s * theta), slope = s * pow(r, s - 1);
  const double dphi[2] = {slope * sin((s - 1) * theta), slope * cos((s - 1) * theta)};
  const double a = 1 - x * x, b = 1 - y * y, dw[2] = {-2 * x * b, -2 * y * a};
  return (values){.u = {a * b * dphi[0] + phi * dw[0], a * b * dphi[1] + phi * dw[1]},
                  .g = -2 * (a + b) * phi + 2 * (dw[0] * dphi[0] + dw[1] * dphi[1])};
}

typedef enum { U, F, CURL, G } part;

typedef struct {
  domain shape;
  part wanted;
} choice;

static int32_t evaluate(int32_t count, const double *xy, int32_t region, double *out, void *user) {
  const choice *c = user;
  (void)region;
  for (int32_t k = 0; k < count; k++, xy += 2) {
    const values v = c->shape == SQUARE
                         ? smooth(xy[0], xy[1])
                         : singular(c->shape == LSHAPE ? 2.0 / 3 : 0.5, xy[0], xy[1]);
    const double *parts[] = {[U] = v.u, [F] = v.f, [CURL] = &v.curl, [G] = &v.g};
    for (int i = 0; i < (c->wanted < CURL ? 2 : 1); i++, out += 2) *out = parts[c->wanted][i];
  }
  return 0;
}

static m2d_status create_part(m2d_context *context, domain shape, part wanted, m2d_field **field) {
  static choice choices[CRACK + 1][G + 1];
  choices[shape][wanted] = (choice){shape, wanted};
  return m2d_field_create_callback(context, wanted < CURL ? 2 : 1, evaluate,
                                   &choices[shape][wanted], field);
}

m2d_status exact_create(m2d_context *context, domain shape, exact_solution *exact) {
  const double l2[] = {[SQUARE] = sqrt(1.5), [LSHAPE] = 1.3079095, [CRACK] = 1.5451618};
  PAPER_AUTO(field, u);
  PAPER_AUTO(field, curl);
  *exact = (exact_solution){.l2 = l2[shape], .hcurl = l2[shape]};
  PAPER_TRY(create_part(context, shape, U, &u));
  PAPER_TRY(create_part(context, shape, G, &exact->g));
  if (shape == SQUARE) {
    exact->hcurl = hypot(exact->l2, 2 * M_PI);
    PAPER_TRY(create_part(context, shape, F, &exact->f));
    PAPER_TRY(create_part(context, shape, CURL, &curl));
  } else
    PAPER_TRY(m2d_field_create_constant(context, 1, (double[]){0, 0}, &curl));
  return m2d_field_with_derivative(u, M2D_CURL, curl, &exact->u);
}

void exact_destroy(exact_solution *exact) {
  m2d_field_destroy(&exact->u);
  m2d_field_destroy(&exact->f);
  m2d_field_destroy(&exact->g);
}
