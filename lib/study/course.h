// What the studies of complex modes share: the way from one level's quest to the next.
#pragma once

#include "hp/task.h"
#include "system/hunt.h"

// The accuracy of complex eigenvalues at a given order, relative to their distance from the shift.
#define GIVEN_ORDER_ACCURACY 1e-11
// Rounding leaves this of an imaginary part, relative to the eigenvalue's scale.
#define LOSS_ROUNDING 2e-14

// It begins as zeros, but for the context of the trail's arena.
struct course {
  struct trail trail;
  m2d_result *last;    // of the last level, with its estimates; or NULL
  double unit;         // of those
  double conditioning; // the worst of its modes
  double resolved;     // the squared wave number that a walk needs the mesh to resolve; or 0
  bool stubborn;       // a faint loss has had no quotient
  bool deep;           // the layer must have room for a very long tail
  int32_t doubts;      // for which a walk has begun again
  bool walked;         // the trail comes from a walk
  bool guessed;        // or from another wavelength
};

void course_clear(struct course *course);

// Runs the quest for a level, with the accuracy that this needs. It leaves `*modes` NULL if the
// level is premature. Collective.
m2d_status course_solve_level(struct course *course, const struct complex_pencil *pencil,
                              struct quest quest, struct level *level,
                              struct complex_modes **modes);

// After the level has its result, whose errors are relative to `unit`.
void course_note_level(struct course *course, const struct level *level, double unit);

// Runs it at a given order. It leaves `*modes` NULL if the layer must first be made `deep`.
// Collective.
m2d_status course_solve(struct course *course, const struct complex_pencil *pencil,
                        struct quest quest, struct complex_modes **modes);

// How far a mode of the quest's list lies behind the last wanted one, in units of z; 0 if wanted.
double course_margin(const struct quest *quest, const struct complex_modes *modes, int32_t index);

// The error that the eigensolver leaves in z, or in its imaginary part.
double mode_algebraic_error(const struct complex_mode *mode, bool imaginary);

// At a given order, the imaginary part of z and as much of its error as is known.
struct loss loss_at_given_order(const struct complex_mode *mode, double unit);
