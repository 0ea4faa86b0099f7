// Where eps changes its sign the exponents are complex, and no phase grows with them. They are
// the roots of an entire function, which the secant method finds from a lattice of starts.
#include "singular/fan.h"

// A double root, as on a straight interface, converges slowly and only this far.
static const double last_step = 1e-7;
// Beyond this the function overflows, and a root would stand for a contrast of -1 to 30 digits.
static const double furthest = 50;
enum { MOST_STEPS = 60 };

// Zero if r^s h(theta) fits the walls, or closes around the vertex. The root at 0 is divided out.
static double complex mismatch(const struct fan *fan, double complex s) {
  double complex m[2][2] = {{1, 0}, {0, 1}}; // carries (h, flux) through the fan
  for (const struct sector *k = fan->sectors; k < fan->sectors + fan->count; k++) {
    const double complex c = ccos(s * k->angle), sine = csin(s * k->angle);
    const double complex stiffness = k->stiffness * k->phase / fan->sectors->stiffness;
    for (int32_t j = 0; j < 2; j++) {
      const double complex h = m[0][j], flux = m[1][j];
      m[0][j] = c * h + sine * flux / stiffness;
      m[1][j] = c * flux - sine * h * stiffness;
    }
  }
  if (fan->closed) return (m[0][0] + m[1][1] - 2) / (s * s);
  const double complex end = m[fan->walls[1] != WALL_MAGNETIC][fan->walls[0] == WALL_MAGNETIC];
  return fan->walls[0] == fan->walls[1] ? end / s : end;
}

// The size of the real part of a root, or HUGE_VAL if none is found from this start.
static double root_from(const struct fan *fan, double complex s) {
  double complex earlier = s * 1.01, before = mismatch(fan, earlier);
  for (int32_t k = 0; k < MOST_STEPS && cabs(s) < furthest; k++) {
    const double complex now = mismatch(fan, s), step = now * (s - earlier) / (now - before);
    if (now == 0 || cabs(step) < last_step) return fabs(creal(now == 0 ? s : s - step));
    earlier = s;
    before = now;
    s -= step / fmax(cabs(step), 1);
  }
  return HUGE_VAL;
}

double metal_exponent(const struct fan *fan, double most) {
  static const double real_parts[] = {0.1, 0.45, 0.8, 1.3, 1.9}, heights[] = {0.05, 0.6, 2, 5};
  const double vanishes = 1e-12; // everywhere, at a straight interface with a contrast of -1
  if (cabs(mismatch(fan, 0.37)) + cabs(mismatch(fan, 0.71)) < vanishes) return 0;
  double least = most;
  for (int32_t i = 0; i < COUNT_OF(real_parts); i++)
    for (int32_t j = 0; j < 2 * COUNT_OF(heights); j++)
      least = fmin(least, root_from(fan, real_parts[i] + (j % 2 ? I : -I) * heights[j / 2]));
  return least;
}
