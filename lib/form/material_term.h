// What the terms with materials inside their jumps and means share.
#ifndef M2D_FORM_MATERIAL_TERM_H
#define M2D_FORM_MATERIAL_TERM_H

#include "form/form.h"
#include "space/layout.h"

// Operands take real factors. Lists the real part of a material and, if it is lossy on this mesh,
// the imaginary part.
m2d_status material_parts(m2d_field *material, const m2d_mesh *mesh, struct field_list **parts);

// What part k is multiplied by.
static inline double complex part_unit(int32_t k) { return k ? I : 1; }

// The scalar h^power times a field, or alone if that is NULL.
m2d_status length_times(m2d_context *context, m2d_length length, double power, m2d_field *field,
                        m2d_field **product);

// The indicator of the boundary edges on which `walls` is not zero (NULL: all), less those marked
// in `except` (NULL: none). Hands out NULL if no edge remains.
m2d_status wall_indicator(m2d_mesh *mesh, m2d_field *walls, const bool *except,
                          m2d_field **indicator);

#endif
