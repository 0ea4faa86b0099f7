#include "units.h"

#include "console.h"
#include <math.h>
#include <string.h>

static const double SPEED_OF_LIGHT = 299792458; // m/s

double frequency_in_hz(const char *unit, double wave_number) {
  static const struct {
    const char *name;
    double metres;
  } units[] = {{"m", 1}, {"cm", 1e-2}, {"mm", 1e-3}, {"um", 1e-6}, {"nm", 1e-9}};
  for (int32_t k = 0; k < COUNT_OF(units); k++)
    if (!strcmp(unit, units[k].name))
      return SPEED_OF_LIGHT * wave_number / (2 * M_PI * units[k].metres);
  return NAN;
}

double wave_number_of(const char *unit, double hertz) { return hertz / frequency_in_hz(unit, 1); }

const char *frequency_unit(double hertz, double *size) {
  static const char *const names[] = {"Hz", "kHz", "MHz", "GHz", "THz"};
  int32_t k = 0;
  for (*size = 1; k + 1 < COUNT_OF(names) && hertz >= 1000 * *size; k++) *size *= 1000;
  return names[k];
}
