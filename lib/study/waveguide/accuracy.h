// Waveguide modes to a tolerance.
#pragma once

#include "hp/tolerance.h"
#include "study/waveguide/complex.h"

// The slope of beta^2 over k^2 is n_eff times the group index. That is at most the largest eps mu
// in a weak guide, and is taken to stay below so many times it in any other.
#define STEEPEST_DISPERSION 1.5

// A search over the meshes of one guide, at one wavenumber after another. Released like any handle.
struct guide_search {
  struct object object;
  struct hp_search *search;
  const struct selection *selection;
  double k;
  struct guide_materials materials; // of the last level, or of the problem's own mesh
  int32_t least;                    // the fewest modes that will do, of a complex guide
  bool open;
  struct course course;
  // Of the last level; `modes` is NULL before the first.
  struct guide *guide;
  struct mode_list *modes;
  double last, unit; // beta^2 of its last wanted mode, and what the guards' errors are relative to
  double error;      // that it was expected to have
  double tightness;  // its tightest goal, over the tolerance
  double transverse; // a guess of the last wanted mode's squared wave number across the guide
};

// The selection must outlive the search. Local.
m2d_status guide_search_create(const struct job *job, const struct selection *selection,
                               struct guide_search **search);

// Solves and refines until `count` modes meet the tolerance. The level's solution is a mode list,
// in the order of its result's modes, of which those with a margin of 0 are wanted. Collective.
m2d_status guide_search_run(struct guide_search *search, double k, int32_t count,
                            struct level **best);

// Takes note that the materials of the job's problem have changed. Local.
m2d_status guide_search_renew(struct guide_search *search);

// Estimates the errors of other modes on the mesh of `last`, the search's last level. Collective.
m2d_status guide_search_judge(const struct guide_search *search, const struct level *last,
                              struct mode_list *modes, double *errors);

// Lets modes count as copies of each other where their errors cannot tell them apart.
void blur_mode(struct mode_list *list, int32_t index, double error);
