// What the predictor-corrector method can treat, and what it must warn of.
#pragma once

#include "problem/job.h"
#include "singular/corners.h"

// Fails unless the domain is a polygon of conductors, filled with the one `medium`. Local.
m2d_status admit_domain(const struct job *job, struct plain_medium *medium);

// Fails if a corner is skipped or there are too many; warns of those that the mesh does not
// resolve. Local.
m2d_status admit_corners(const struct job *job, const struct corners *corners);

// Nodal elements only approach the static fields between conductors, and a low frequency blows the
// difference up. Measures that by Gauss's law, and warns or fails. Collective.
m2d_status check_static_part(const struct job *job, const struct plain_medium *medium,
                             m2d_result *result);
