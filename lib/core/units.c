// Units of length and of frequency, as engineers write them.
#include "core/units.h"

#include "core/host.h"

#include <maxwell2d/units.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct unit {
  const char *name;
  double size; // in metres, or in hertz
};

m2d_status m2d_unit_get_light_speed(const char *unit, double *speed) {
  static const struct unit lengths[] = {{"m", 1},        {"cm", 1e-2}, {"mm", 1e-3},
                                        {"um", 1e-6},    {"nm", 1e-9}, {"in", 25.4e-3},
                                        {"mil", 25.4e-6}};
  NOT_NULL(NULL, unit);
  NOT_NULL(NULL, speed);
  char names[64] = "";
  for (int32_t k = 0; k < COUNT_OF(lengths); k++) {
    list_append(names, sizeof names, lengths[k].name);
    if (strcmp(unit, lengths[k].name) != 0) continue;
    *speed = SPEED_OF_LIGHT / lengths[k].size;
    return M2D_OK;
  }
  return FAIL(NULL, M2D_ERROR_NOT_FOUND, "there is no unit '%.100s'; choose from %s", unit, names);
}

// In hertz, or 0. Case is free, except that "mHz" would be millihertz.
static double frequency_unit(const char *name) {
  static const struct unit frequencies[] = {{"", 1},      {"Hz", 1},    {"kHz", 1e3},
                                            {"MHz", 1e6}, {"GHz", 1e9}, {"THz", 1e12}};
  for (int32_t k = 0; k < COUNT_OF(frequencies) && strcmp(name, "mHz") != 0; k++)
    if (!strcasecmp(name, frequencies[k].name)) return frequencies[k].size;
  return 0;
}

m2d_status m2d_frequency_parse(const char *text, double *hertz) {
  NOT_NULL(NULL, text);
  NOT_NULL(NULL, hertz);
  locale_t c_locale;
  TRY(c_locale_create(NULL, &c_locale));
  const locale_t host_locale = uselocale(c_locale);
  char *rest = NULL;
  const double number = strtod(text, &rest);
  *hertz = number * frequency_unit(rest + strspn(rest, " "));
  uselocale(host_locale);
  freelocale(c_locale);
  REQUIRE(
      NULL, *hertz > 0 && isfinite(*hertz),
      "'%.100s' is no frequency; write a positive number, alone or with Hz, kHz, MHz, GHz or THz",
      text);
  return M2D_OK;
}
