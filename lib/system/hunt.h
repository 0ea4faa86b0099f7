// Finding the wanted eigenvalues of a complex pencil, among others that do not count.
#pragma once

#include "system/quest.h"

// Hands out the wanted modes in the order of their rank, and then those of the zone. There are
// fewer if no more were found, and `*modes` stays NULL if the walk pauses. Collective.
m2d_status quest_run(const struct complex_pencil *pencil, const struct quest *quest,
                     struct trail *trail, struct complex_modes **modes);
