// The fields of a result, by their names in files and options.
#ifndef CLI_PARTS_H
#define CLI_PARTS_H

#include "options.h"

// A field of a result: one of its named fields, or else an operator on its electric field.
struct part {
  const char *stem, *named;
  m2d_operator op;
};

enum { MAX_PARTS = 5 };

// The list ends with a NULL stem.
const struct part *parts_of(const struct options *o);

outcome get_part(const m2d_result *result, int32_t index, const struct part *part,
                 m2d_field **field);

#endif
