/** @file
 * Between frequencies in Hz and the wavelengths and wave numbers of the library.
 *
 * With the speed of light c in the mesh's unit per second, a frequency f has the wavelength c / f
 * and omega = 2 pi f / c. These calls have no context, so their messages are those of
 * m2d_context_message(NULL).
 */
#ifndef MAXWELL2D_UNITS_H
#define MAXWELL2D_UNITS_H

#include "core.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Copies the speed of light in vacuum, in units per second. `unit` is "m", "cm", "mm", "um", "nm",
 * "in" or "mil". Local.
 * @return #M2D_ERROR_NOT_FOUND for another unit. */
M2D_API m2d_status m2d_unit_get_light_speed(const char *unit, double *speed);

/** Reads a positive frequency such as "10GHz", "2.45 ghz" or "1e9" into `hertz`, whatever the
 * locale. The units are Hz, kHz, MHz, GHz and THz. Local. */
M2D_API m2d_status m2d_frequency_parse(const char *text, double *hertz);

#ifdef __cplusplus
}
#endif

#endif
