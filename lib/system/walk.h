// Looking for modes along the real axis.
#pragma once

#include "system/quest.h"

// Adds to the trail until that has enough values or the quest's limit is reached, and leaves it
// `walking` if it pauses. `*disc` receives its last disc. Collective.
m2d_status quest_walk(const struct complex_pencil *pencil, const struct quest *quest,
                      struct trail *trail, struct disc **disc);
