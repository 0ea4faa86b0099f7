// The currents of modes on the inner conductors, and the power that they carry. H counts in volts
// per length, as E does, and the modes are unscaled. All calls are collective.
#pragma once

#include "study/waveguide/modes.h"

// currents[i * inner + c] is k beta times the current of modes[i] on conductor c.
m2d_status modes_currents(const struct mode_list *list, int32_t count,
                          const struct guided_mode *modes, double complex *currents);

// The relative error that rounding leaves in the H of a very slow wave, as on a resistive line.
m2d_status mode_current_noise(const struct mode_list *list, const struct guided_mode *mode,
                              double *noise);

// For modes a and b, at a * count + b: E_b . conj(h_a) over the window, and E_b . h_a over the
// absorbing layer, where a conjugate would have no meaning.
struct cross_powers {
  double complex *window, *layer;
  double complex *magnetic; // per mode: mu |h|^2 over the window
};
m2d_status modes_cross_powers(const struct mode_list *list, int32_t count,
                              const struct guided_mode *modes, struct arena *arena,
                              struct cross_powers *powers);

// The inner conductors' inductances without any field inside them, to a few percent.
m2d_status static_inductances(const struct mode_list *list, struct arena *arena,
                              double **inductances);
