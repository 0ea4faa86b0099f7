/** @file
 * Modes of a waveguide with the problem's mesh as its cross-section.
 */
#ifndef MAXWELL2D_WAVEGUIDE_H
#define MAXWELL2D_WAVEGUIDE_H

#include "method.h"

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __cplusplus
}
#endif

#endif
