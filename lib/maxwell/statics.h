// Static fields, which have neither curl nor divergence.
#pragma once

#include "form/form.h"
#include "problem/setting.h"

// One static field per conductor beyond the first of a component, and one that circulates around
// each hole with a magnetic wall, unless no other loop has one. Local.
m2d_status static_count(const struct setting *setting, int32_t *count);

// Appends one block, of one unknown, per field that circulates around a loop with one of these
// `magnetic` edges. Local.
m2d_status add_circulations(m2d_form *form, const bool *magnetic);

// Fails if a component without conductors holds a net charge. Collective.
m2d_status require_neutral(const struct setting *setting);
