// Where an eigensolver can start, if it is given rough modes from another mesh or order.
#pragma once

#include "algebra/vector.h"
#include "form/form.h"
#include "space/layout.h"

// A combination of `count` discrete functions of one space, or its real part. Its weights are all
// near 1 in size, and differ from run to run. Local.
m2d_status start_mixture(int32_t count, m2d_field *const *functions, int32_t run, bool real,
                         m2d_field **mixture);

// The load (weight field, v) over this rank's unknowns, for the values of the test functions, or
// for the gradients of scalar ones if the field is a vector. Only the first `blocks` of the form's
// get any. `weight` may be NULL. Local.
m2d_status start_load(const struct layout *layout, const m2d_form *form, int32_t blocks,
                      m2d_field *weight, m2d_field *field, double *load);

// Adds such a load, which may be complex.
m2d_status start_add_load(const struct layout *layout, const m2d_form *form, int32_t blocks,
                          m2d_field *weight, m2d_field *field, struct vector *load);
