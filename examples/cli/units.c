#include "units.h"

#include "console.h"
#include <math.h>
double frequency_in_hz(const char *unit, double wave_number) {
  double light_speed = NAN;
  m2d_unit_get_light_speed(unit, &light_speed);
  return light_speed * wave_number / (2 * M_PI);
}

double wave_number_of(const char *unit, double hertz) { return hertz / frequency_in_hz(unit, 1); }

double micrometre_in(const char *unit) {
  return unit ? frequency_in_hz(unit, 1) / frequency_in_hz("um", 1) : 1;
}

const char *frequency_unit(double hertz, double *size) {
  static const char *const names[] = {"Hz", "kHz", "MHz", "GHz", "THz"};
  int32_t k = 0;
  for (*size = 1; k + 1 < COUNT_OF(names) && hertz >= 1000 * *size; k++) *size *= 1000;
  return names[k];
}
