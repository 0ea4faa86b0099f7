// One term on all regular cells of a batch at once.
#pragma once

#include "form/batch_kernel.h"

// Adds the term to kernel->lanes and sets `added`, unless it is of a kind that needs the single
// kernel. The imaginary lanes must be clear; it sets `is_complex` if it adds to them.
m2d_status lanes_add_term(struct batch_kernel *kernel, int32_t term, bool *added);
