/** @file
 * Includes every header but petsc.h.
 */

/** @mainpage
 * libmaxwell2d solves Maxwell's equations in two dimensions. A program includes maxwell2d.h, makes
 * a mesh (mesh.h), states a problem on it (problem.h), applies a method (method.h, waveguide.h) and
 * reads the result (result.h).
 *
 * Conventions of the whole interface:
 * - Fields vary in time as exp(-i omega t), so a lossy material has a positive imaginary part.
 * - A complex number is a pair of doubles, real part first: two arguments, or two entries.
 * - curl v = dx vy - dy vx for a vector, Curl p = (dy p, -dx p) for a scalar. On a boundary n is
 *   the outward normal and t = (-ny, nx). Indices start at 0.
 * - A handle that a call hands out belongs to the caller, who destroys it once, in any order.
 *   Handles keep alive what they need. A call that fails hands out NULL, except with
 *   #M2D_ERROR_ACCURACY.
 * - Arrays and strings passed in are copied and stay the caller's.
 * - Beside the errors that it lists, a call returns #M2D_ERROR_ARGUMENT for a null pointer or a
 *   value out of range, and #M2D_ERROR_MEMORY. m2d_context_message() names the cause.
 * - "Collective" calls are made by all ranks of the context with the same arguments, and fail on
 *   all or none. "Local" calls do not communicate. Every rank builds the same objects. All this is
 *   said of meshes that each rank holds whole, the only kind that this version makes.
 * - A later version may add statuses, enumerators and names, and accept what this one refuses.
 */
#ifndef MAXWELL2D_H
#define MAXWELL2D_H

#include "maxwell2d/adapt.h"
#include "maxwell2d/conductor.h"
#include "maxwell2d/core.h"
#include "maxwell2d/dispersion.h"
#include "maxwell2d/element.h"
#include "maxwell2d/field.h"
#include "maxwell2d/form.h"
#include "maxwell2d/io.h"
#include "maxwell2d/line.h"
#include "maxwell2d/mesh.h"
#include "maxwell2d/method.h"
#include "maxwell2d/norm.h"
#include "maxwell2d/problem.h"
#include "maxwell2d/result.h"
#include "maxwell2d/scattering.h"
#include "maxwell2d/singular.h"
#include "maxwell2d/space.h"
#include "maxwell2d/terms.h"
#include "maxwell2d/units.h"
#include "maxwell2d/waveguide.h"

#endif
