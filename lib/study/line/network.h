// Lines as a circuit sees them: dV/dz = -series I and dI/dz = -shunt V. Impedances count in that of
// vacuum, and lengths in the mesh's unit. Matrices are stored by rows. All calls are local.
#pragma once

#include "study/line/terminals.h"

#include <complex.h>

// Released like any handle.
struct network {
  struct object object;
  int32_t count;
  double k, metres;
  double complex *series, *shunt, *impedance;
  double complex *betas; // of its own waves, in descending order
  // Relative to the largest entry of each: the error of any entry, and of the real part of one.
  double error, loss_error;
};

// What `count` modes have on as many conductors. Column m of each matrix belongs to mode m.
struct modal_data {
  int32_t count;
  const double complex *betas, *currents;
  const double complex *window, *layer; // E_m x H_a in row a; in the window, H is conjugated
  bool lossless;
};

m2d_status network_create(m2d_context *context, const struct modal_data *modes,
                          const struct terminals *terminals, struct network **network);

// The 2 count by 2 count scattering matrix of so long a piece, between loads of `reference`.
m2d_status network_scattering(const struct network *network, double length, double reference,
                              double complex *scattering);
