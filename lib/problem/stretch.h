// Complex coordinates, in which a bent guide is straight and an open domain is closed.
//
// Beyond an open boundary lies an absorbing layer, in which the depth t stands for alpha t. A bend
// about the line x = -R stretches the axis by h = 1 + x / R. With the Jacobian J of the map in the
// plane, eps and mu each become h det J J^-1 eps J^-T in the plane and det J eps_z / h along the
// axis.
#pragma once

#include "mesh/extrude.h"
#include "problem/setting.h"

// At 45 degrees it damps the waves that leave and the tails that decay alike.
#define LAYER_STRETCH (0.7071067811865476 * (1 + I))

// Released like any handle.
struct stretch {
  struct object object;
  double bend_radius;          // or 0
  struct extrusion *extrusion; // NULL without a layer
  double *depths;              // where each of its rings ends
};

// The coordinates at a point, and their derivatives by ln alpha.
struct coordinates {
  double complex x[2], h;
  double complex scales[2];              // of the two directions of the reference cell
  double complex log_slopes[2], h_slope; // of their logarithms, and of that of h
};
void stretch_at(const struct stretch *stretch, const struct points *at, int32_t q,
                struct coordinates *coordinates);

// A medium of the plain setting on the stretched one's mesh, or with `slope` its derivative by
// ln alpha. It is left incomplete, and the caller releases it. Local.
m2d_status stretch_medium(const struct setting *stretched, const struct medium *plain, bool slope,
                          struct medium *medium);

// The scalar 1 / h of a bend. Local.
m2d_status arc_ratio(m2d_context *context, double bend_radius, m2d_field **field);

// Where the user's materials of a cell are found, and how the bend scales them at its centre.
struct cell_home {
  const struct setting *setting; // the plain one
  int32_t cell;
  double complex h;
  const struct ring_cell *ring; // NULL unless the cell lies in the layer
};
struct cell_home setting_home(const struct setting *setting, int32_t cell);

static inline const struct extrusion *setting_layer(const struct setting *setting) {
  return setting->stretch ? setting->stretch->extrusion : NULL;
}
