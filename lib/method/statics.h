// Static fields, which have neither curl nor divergence, and multipliers that remove the kernel.
#ifndef M2D_METHOD_STATICS_H
#define M2D_METHOD_STATICS_H

#include "form/form.h"
#include "method/setting.h"

// One static field per conductor beyond the first of a component, and one that circulates around
// each hole with a magnetic wall, unless no other loop has one. Local.
m2d_status static_count(const struct setting *setting, int32_t *count);

// Appends one block, of one unknown, per circulating field. Local.
m2d_status add_circulations(m2d_form *form, const struct setting *setting);

// Fails if a component without conductors holds a net charge. Collective.
m2d_status require_neutral(const struct setting *setting);

// Appends to a form on one vector space the blocks that span the curl-free fields: a Lagrange
// potential of this order that floats on the conductors, then one block per circulating field.
// Adds (eps u, grad q) + (eps v, grad p) and the like for each of them. Local.
m2d_status add_multipliers(m2d_form *form, const struct setting *setting, int32_t order);

// Adds -(g, q) for the potential of add_multipliers(). Fails if a component without conductors
// holds a net charge. Collective.
m2d_status add_charge(m2d_form *form, const struct setting *setting);

// The curl-free field that the multipliers of a solution stand for. Local.
m2d_status multiplier_field(int32_t block_count, m2d_field *const *solution, m2d_field **field);

#endif
