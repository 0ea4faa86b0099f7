#include "space/function_sum.h"

m2d_status function_sum(int32_t count, const double complex *factors, m2d_field *const *terms,
                        m2d_field **sum) {
  struct function *total = NULL;
  TRY(function_create(function_of(terms[0])->space, true, &total));
  for (int32_t k = 0; k < count; k++) {
    const struct function *term = function_of(terms[k]);
    for (int32_t d = 0; d < total->space->size; d++)
      function_set(total, d, function_get(total, d) + factors[k] * function_get(term, d));
  }
  function_drop_zero_part(total);
  *sum = &total->field;
  return M2D_OK;
}

void function_keep_real_part(struct function *function) {
  arena_free(arena_of(function), function->imaginary);
  function->imaginary = NULL;
}
