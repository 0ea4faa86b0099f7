// The method auto, which picks another method for each job.
#include "method/method.h"

// To a tolerance, Hodge's scalar problem has a third of the unknowns of edge elements.
static const struct method_kind *choose(enum study study, bool to_tolerance) {
  if (study == STUDY_RESONANCE || study == STUDY_WAVE) return &hodge_method;
  return to_tolerance && study != STUDY_WAVEGUIDE ? &hodge_method : &nedelec_method;
}

static const struct element_choice elements[] = {{.name = "auto"}, {0}};

const struct method_kind auto_method = {
    .name = "auto", .elements = elements, .choose = choose, .default_tolerance = 1e-6};
