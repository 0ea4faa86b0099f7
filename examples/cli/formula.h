// Fields and materials from formulas, through muParser.
#ifndef CLI_FORMULA_H
#define CLI_FORMULA_H

#include "console.h"

// A chain of formulas, which must outlive the fields made from them.
struct formula;

// Creates a field from text with 1 to 3 values between commas: formulas or numbers.
// `option` is named in messages.
outcome field_from_list(m2d_context *context, struct formula **chain, const char *option,
                        const char *text, m2d_field **field);

// Creates a field from one formula per component and part; NULL stands for zero. The two
// arrays hold the real and the imaginary part of each component in turn.
outcome field_from_parts(m2d_context *context, struct formula **chain, int32_t components,
                         const char *const *options, const char *const *texts, m2d_field **field);

// The same for a material whose text uses the wavelength `lambda`; with `index`, for its square.
// It is left NULL unless there are 1 or 3 `components`.
bool uses_wavelength(const char *text);
outcome dispersion_from_list(m2d_context *context, struct formula **chain, const char *option,
                             const char *text, bool index, int32_t *components,
                             m2d_dispersion **dispersion);

bool is_formula_variable(const char *name);

void formulas_free(struct formula **chain);

#endif
