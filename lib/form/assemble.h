// Matrices and vectors from forms. All calls are local.
#pragma once

#include "algebra/matrix.h"
#include "algebra/vector.h"
#include "form/loop.h"

// Adds the load terms.
m2d_status assemble_load(const struct layout *layout, const m2d_form *form, struct vector *vector);

// Adds scale * form(u, .), for one function per block or NULL.
m2d_status assemble_action(const struct layout *layout, const m2d_form *form, double scale,
                           struct function *const *u, struct vector *vector);

// The matrix of a real form over all unknowns, not yet finished.
m2d_status assemble_matrix(const struct layout *layout, const m2d_form *form, bool upper,
                           struct matrix **matrix);

// The indices of each patch: those on the `skeleton` in its numbering, or all in the layout's. Each
// unknown counts `width` times.
m2d_status list_cliques(const struct layout *layout, bool skeleton, int32_t width,
                        struct arena *arena, struct cliques *cliques);
