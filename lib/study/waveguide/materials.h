// What the materials of a guide say about its modes.
#pragma once

#include "maxwell/conductors.h"
#include "problem/layer.h"

// Indices are sqrt(Re eps mu) of the dielectrics, as the arc of a bend at x = 0 sees them.
struct guide_materials {
  double largest_index;
  double core_index; // the same without the cells that go on beyond an open boundary
  double least_index,
      outer_index;     // without the bend; the latter is the largest at the open boundary
  double largest_loss; // Im eps mu of the dielectric where that is largest in size
  double core_loss;    // Im eps mu where the index is largest; without a dielectric, of a metal
  bool lossy;
  // With a metal or a good conductor, a surface wave has at most beta = k index + crowding.
  bool metal;
  double surface_index, crowding;
  // Good conductors are no such metals, though they have a skin too.
  bool skins, finite;    // the latter with walls that are not perfect too
  double wall_rise;      // about the most that a reactive wall or a resistive wire adds to beta^2
  double metal_contrast; // the largest |eps mu| of a metal that is no good conductor
  bool plasma;           // the real part of one of those is negative
  double area, diameter; // of the user's domain
};

// For a plain setting, from the points of a rule for this order. Local.
m2d_status guide_survey(const struct setting *setting, int32_t order,
                        struct guide_materials *materials);

// Adds what the conductors' resistance says. Local.
m2d_status guide_survey_wires(const struct setting *setting, const struct conductors *conductors,
                              struct guide_materials *materials);

// The materials at the centre of a cell, with the bend; of eps in the plane, the eigenvalues of
// its modulus.
struct guide_medium {
  double eps_low, eps_high, eps_z, mu, mu_z;
  double complex phase; // of eps mu
  double loss;          // the largest share of an imaginary part, and 1 in the absorbing layer
};
m2d_status guide_medium_at(const struct setting *setting, int32_t cell,
                           struct guide_medium *medium);

// The derivative of a stretched setting's medium by k, from the problem on that mesh. The caller
// releases it. Local.
m2d_status medium_slope(const m2d_problem *problem, const struct setting *setting, double k,
                        struct medium *slope);
