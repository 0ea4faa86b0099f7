// Multipliers that hold Gauss's law, and so remove the kernel of the curl.
#pragma once

#include "maxwell/curl_free.h"

// Appends the blocks of add_curl_free_blocks() to a form on one vector space, and adds
// (eps u, grad q) + (eps v, grad p) and the like for each of them. Local.
m2d_status add_multipliers(m2d_form *form, const struct setting *setting, int32_t order);

// Adds -(g, q) for the potential of add_multipliers(). Fails if a component without conductors
// holds a net charge. Collective.
m2d_status add_charge(m2d_form *form, const struct setting *setting);
