/** @file
 * Error estimators, marking, local refinement and the adaptive loop.
 */
#ifndef MAXWELL2D_ADAPT_H
#define MAXWELL2D_ADAPT_H

#include "method.h"

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __cplusplus
}
#endif

#endif
