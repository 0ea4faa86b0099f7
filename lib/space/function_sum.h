// Linear combinations of finite element functions that are functions again, and so cost no more to
// sample than one of them.
#ifndef M2D_SPACE_FUNCTION_SUM_H
#define M2D_SPACE_FUNCTION_SUM_H

#include "space/function.h"

// The sum of factors[k] terms[k], of at least one function, all of one space.
m2d_status function_sum(int32_t count, const double complex *factors, m2d_field *const *terms,
                        m2d_field **sum);

void function_keep_real_part(struct function *function);

#endif
