// Modes as the eigensolver finds them, before they are scaled and described.
#pragma once

#include "maxwell/conductors.h"
#include "maxwell/curl_free.h"
#include "maxwell/moments.h"
#include "problem/result.h"

enum { MATERIAL_MARGIN = 6 }; // quadrature degrees added for materials that vary within a cell

// What is derived from a line's mode: its impedance, the phases of that and of beta, and the square
// of its voltage.
enum { OF_IMPEDANCE, OF_PHASE, OF_VOLTAGE };

struct guided_mode {
  double complex beta2;
  double complex shift; // that it was found with
  double residual;      // the eigensolver's, as an error of beta^2
  double blur;          // how far from beta^2 a copy may lie through the discretisation
  double unit;          // 0, or what its error is relative to
  double margin;        // 0 if it is wanted
  struct derived derived[MOST_DERIVED];
  // Of a complex list:
  struct loss loss;
  double complex norm; // D of perturbation_factors(), or 0 if it has not been needed
  bool by_quotient;    // Im beta^2 comes from a stationary quotient
  double pull, room; // the error of beta^2 by the absorbing layer, and its distance from its modes
  struct field_list *blocks; // the cotree field, the curl-free fields, u, perhaps a constant
  // Expressions in the blocks, so they follow any change of those.
  m2d_field *e; // the transverse E
  m2d_field *p; // -i beta Ez
  m2d_field *h; // (beta^2 E - grad p) / mu = k beta H x z
};

// In descending order of Re beta^2. Released like any handle.
struct mode_list {
  struct object object;
  const struct setting *setting;
  double k, largest_index, metal_contrast; // the latter two as in the guide's materials
  int64_t unknowns;
  int32_t count, u_block, e_blocks; // as in the guide
  struct conductors *conductors;
  bool is_complex; // the guide is
  struct guided_mode *modes;
};

struct guide;
m2d_status mode_list_create(const struct guide *guide, double k, struct mode_list **list);
void mode_list_remove(struct mode_list *list, int32_t index);

// Appends a mode, of whose blocks the list keeps a reference.
m2d_status mode_list_add(struct mode_list *list, double complex beta2, double complex shift,
                         struct field_list *blocks);

void mode_list_sort(struct mode_list *list);

// The transverse field of a mixture of the first modes, as start_mixture() makes it.
m2d_status mode_list_mix(const struct mode_list *list, int32_t count, int32_t run, bool real,
                         m2d_field **e);

// What an error in beta^2 is divided by to give the relative error of n_eff. A mode counts as
// having at least the second.
double error_scale(const struct mode_list *list, int32_t index);
double least_beta2(const struct mode_list *list);

// Whether two modes are copies of one, as far as their errors let tell.
bool modes_tie(const struct guided_mode *a, const struct guided_mode *b);

// The root with Im beta >= 0; in a complex list, that with Re beta > 0 if Re beta^2 > 0. An
// imaginary part of beta^2 that is not resolved counts as 0.
double complex mode_beta(const struct mode_list *list, int32_t index);

// Samples E and h, faster than their expressions do. Local.
m2d_status guided_mode_sample(const struct mode_list *list, const struct guided_mode *mode,
                              const struct points *at, sample *e, sample *h);

// E, p and grad p from the blocks, each of which is sampled once; `p` may be NULL. Local.
m2d_status guided_mode_sample_parts(const struct mode_list *list, const struct guided_mode *mode,
                                    const struct points *at, sample *e, sample *p, sample *slope);

// E, p, z x h and curl E / mu_z, on which the materials act. `fields` keeps them alive.
m2d_status guided_mode_parts(const struct setting *setting, const struct guided_mode *mode,
                             struct field_list **fields, struct mode_parts *parts);

// What turns the moments of those against a change of the medium into the change of beta^2, for
// the norm D = (k^2 (eps E, E) - (curl E / mu_z, curl E)) / beta^2.
void perturbation_factors(const struct guided_mode *mode, double k, double complex norm,
                          double complex factors[MATERIALS]);

// z x v
m2d_status vector_turn_left(m2d_field *v, m2d_field **turned);

// products[i * columns + j] is the integral of left[i] . right[j] over the mesh, for vector fields
// and without conjugation. `space` is NULL, or that of the modes which they all come from.
// Collective.
m2d_status vector_products(m2d_mesh *mesh, const m2d_space *space, int32_t rows,
                           m2d_field *const *left, int32_t columns, m2d_field *const *right,
                           double complex *products);

// Makes the copies of each multiple mode orthogonal. They become TE and TM where they can, and then
// as like the `models` as they can be or, without any, polarised along x and y. Collective.
m2d_status modes_separate(struct mode_list *list, int32_t model_count, m2d_field *const *models);

// Mode k of the result is modes[chosen[k]]. If `overlaps` are given, of each with the conjugate of
// the field that it continues, it takes its sign from those. `dispersion` is NULL, or the medium's
// derivative by k. Collective.
m2d_status modes_describe(const struct mode_list *list, int32_t count, const int32_t *chosen,
                          const double complex *overlaps, const struct medium *dispersion,
                          m2d_result **result);
