// Which eigenvalues of a complex pencil are wanted, and what is known of where they lie.
#pragma once

#include "system/disc.h"

// Which are wanted: those of least real part, those nearest the target, or those whose square roots
// are.
enum ranking { BY_REAL_PART, BY_DISTANCE, BY_ROOT_DISTANCE };

struct quest {
  int32_t count;
  enum ranking ranking;
  double complex target;
  double complex start; // the first shift: the target, or else to the left of all eigenvalues
  double origin;        // z less this is a mode's squared wave number in the plane
  double spacing;       // about that of the modes
  double height;        // the wanted values have imaginary parts between 0 and this
  bool remote;          // the start may lie very far to the left
  bool crowded;         // many modes will not count
  // Where those lie off the real axis, the search walks along it, from `leftmost` up to the `limit`
  // of z - origin. Without a target it pauses where that passes what the mesh has `resolved`.
  bool walks;
  double leftmost, limit, resolved;
  // Whether it may also pause for a finer mesh, and for a deeper layer; and whether it has had
  // that.
  bool may_refine, may_deepen, deep;
  double cone;   // 0, or a slope: the layer's modes have a larger |Im z| / Re z, and the wanted not
  double finest; // the squared wave number of half a wave across the window
  double accuracy;  // of the eigenvalues, relative to their distance from a shift
  double precision; // 0, or the error that they may have once it is known where they lie
  double drift;     // how far they may lie from where the trail has them
  bool sure;        // the trail's values are known to be all that matter
};

struct mark {
  double complex z;
  double room; // about its distance from the modes of an absorbing layer
};

// A walk has come up to the edge, and its next centre lies a step beyond.
struct front {
  double edge, step;
};
enum { BACKWARD, FORWARD };

// What one search leaves for the next, on another mesh. It begins as zeros, with an arena.
struct trail {
  struct arena arena;
  int32_t count;
  struct mark *marks; // by their real parts
  bool walking;       // these are only the values between the fronts
  struct front fronts[2];
  // Why a walk has given up, to begin again: for a mode in doubt, or for room for a long tail.
  enum { WANTS_NOTHING, WANTS_FINER, WANTS_DEEPER } want;
};
void trail_clear(struct trail *trail);
m2d_status trail_add(struct trail *trail, double complex z, double room);

// Modes within this distance beyond the last wanted one are found too, since a mesh that resolves
// waves to half of it could have them in the wrong order.
double quest_zone(const struct quest *quest, double complex z);

// How many times finer than 1% a mesh must resolve a squared wave number for that.
double zone_stakes(double square, double spacing);

// How far down the ranking a value lies, in units of z.
double quest_rank(const struct quest *quest, double complex z);

// Puts modes in that order.
void quest_sort(const struct quest *quest, struct complex_modes *modes);

// The accuracy with which modes are told apart, before they are converged.
#define LOCATING_ACCURACY 1e-5
