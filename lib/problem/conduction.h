// The part of the medium that conductors add at a frequency. All calls are local.
//
// A conductivity sigma adds i sigma / omega to eps. A wall with the impedance Z is a sheet with the
// permittivity i / (omega Z) or, for Hz alone, with the permeability i Z / omega.
#pragma once

#include "core/units.h"
#include "problem/setting.h"

// Its permittivity goes like omega to the power of minus this.
enum conduction_law { OHMIC, SKIN, CONDUCTION_LAWS };
static inline double law_exponent(enum conduction_law law) { return law == SKIN ? 1.5 : 1; }

// Over that of vacuum.
double complex surface_impedance(const struct surface *surface, double complex omega);

// Fills a plain setting's medium from its bare one, at its frequency.
m2d_status conduction_apply(struct setting *setting);

// Whether a setting has anything that follows this law, or either.
bool conducts_by(const struct setting *setting, enum conduction_law law);
static inline bool setting_conducts(const struct setting *s) {
  return conducts_by(s, OHMIC) || conducts_by(s, SKIN);
}

// The sum over the laws of weights[law] times what they add to the medium of a guide. It is
// stretched as the setting is, but left incomplete. The caller releases it.
m2d_status conduction_part(const struct setting *setting, const double weights[CONDUCTION_LAWS],
                           struct medium *part);

// The share that a cell's walls have in the energy of its functions of this order, at most 1.
double wall_share(const struct setting *setting, int32_t cell, int32_t order);
