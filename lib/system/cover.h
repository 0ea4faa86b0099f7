// Ranking the modes of a disc, and widening it until no other mode could outrank them.
#pragma once

#include "system/quest.h"

// The height of the wanted values widens a disc by no more than this factor.
#define MOST_WIDENING 2
// A disc reaches at most this share of the way from a mode to those of an absorbing layer, and
// several modes this share of the way from their middle.
#define ROOM_SHARE 0.4
#define FLOCK_SHARE 0.7

struct hunt {
  const struct complex_pencil *pencil;
  const struct quest *quest;
  struct disc *disc;
  struct complex_modes *best; // the disc's modes that count, by rank
  bool tracking;              // the disc lies around known modes
};

// A disc gives up when it holds so many modes.
int32_t hunt_most_modes(const struct quest *quest);

// Makes `best` the wanted modes among those found, and those of the zone behind them. Local.
m2d_status hunt_rank(struct hunt *h, const struct complex_modes *found);

// The radius within which every mode lies that could outrank the best.
double hunt_radius(const struct hunt *h);

// Takes in modes until enough of them count, and no other could outrank those. Collective.
m2d_status hunt_cover(struct hunt *h);
