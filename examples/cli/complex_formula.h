// Formulas with an imaginary part. muParser is real, so it gets their largest real parts, and those
// are combined here.
#ifndef CLI_COMPLEX_FORMULA_H
#define CLI_COMPLEX_FORMULA_H

#include "console.h"
#include <complex.h>

struct complex_formula;

// Whether the text has the imaginary unit i or j, alone or after a number.
bool has_imaginary_unit(const char *text);

// Reads one or more values between commas. Free the formula with free(), whatever the outcome.
outcome complex_formula_read(const char *option, const char *text,
                             struct complex_formula **formula);

// The real parts, between commas, as muParser reads them.
const char *complex_formula_parts(const struct complex_formula *formula);
int complex_formula_count(const struct complex_formula *formula);

// One of its values, from those of the real parts.
double complex complex_formula_value(const struct complex_formula *formula, int index,
                                     const double *parts);

#endif
