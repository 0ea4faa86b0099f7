/** @file
 * Ready-made terms for forms: interior penalty, Gauss's law, multipliers.
 */
#ifndef MAXWELL2D_TERMS_H
#define MAXWELL2D_TERMS_H

#include "form.h"
#include "problem.h"

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __cplusplus
}
#endif

#endif
