/** @file
 * Corners and the coefficients of their singular fields.
 */
#ifndef MAXWELL2D_SINGULAR_H
#define MAXWELL2D_SINGULAR_H

#include "method.h"

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __cplusplus
}
#endif

#endif
