// Integrals of fields, cell by cell and edge by edge.
#pragma once

#include "field/field.h"
#include <maxwell2d/norm.h>

// The plan for integrating a field (power 1) or its square (2); a positive `degree` fixes the rule.
m2d_status plan_for_field(struct plan *plan, m2d_mesh *mesh, const m2d_field *field, int32_t power,
                          int32_t degree);

// The integral of |op field|^2 over one cell. Local.
m2d_status cell_square(const struct plan *plan, m2d_field *field, m2d_operator op, int32_t cell,
                       double *square);

// The integral of the field over one cell. Local.
m2d_status cell_integral(const struct plan *plan, m2d_field *field, int32_t cell, sample integral);

// The integral of |jump|^2 over one edge: of the sum of both traces, the difference of both sides
// for another operator, or the one side on the boundary. Local.
m2d_status edge_jump_square(const struct plan *plan, m2d_field *field, m2d_operator op,
                            int32_t edge, double *square);

// The norm of a field over a mesh. Collective.
m2d_status field_norm(m2d_field *field, m2d_mesh *mesh, m2d_norm norm, double *value);
