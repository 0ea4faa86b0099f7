// The problems of the seeded study of the tolerance. Each draws itself from the random numbers,
// solves itself, and says how it fared against a reference that does not come from the library.
#ifndef M2D_TESTS_TRIAL_H
#define M2D_TESTS_TRIAL_H

#include "../../support/fixtures.h"
#include "sturm.h"

struct trial {
  double tolerance;
  m2d_method *method;
  // The outcome.
  char description[200];
  m2d_status status;
  double error, estimate; // of the mode whose error is the largest share of its estimate
  double seconds;
  int64_t unknowns;
};

void try_rectangle(struct trial *trial);
void try_disk(struct trial *trial);
void try_wedges(struct trial *trial);
void try_loaded_guide(struct trial *trial);
void try_fibre(struct trial *trial);
void try_duality(struct trial *trial);
void try_source(struct trial *trial);

// A material that varies in one direction, over an interval from 0.
enum variation { LAYERS, FILM, GRADED, KINK, STEP, PEAK, VARIATIONS };
struct grading {
  enum variation variation;
  double length, centre, width, height; // of the feature, on a background of 1
  int32_t layers;                       // that the mesh follows
  double ends[4];
  struct layer {
    double eps[3], mu; // eps along the direction, across it and along the axis
  } materials[4];
};
struct grading draw_grading(double length, bool anisotropic);
struct layer material_at(const struct grading *grading, double x);
// The breaks of a Sturm-Liouville problem over the interval.
void add_breaks(const struct grading *grading, struct sturm *problem);
const char *variation_name(const struct grading *grading);

// Where the direction of a grading lies: along a line at an angle, or along the radius.
struct placement {
  const struct grading *grading;
  bool radial;
  double angle;
};
// The regions of the problem are numbered by layer, from 1. The placement must outlive it.
void apply_grading(m2d_problem *problem, const struct placement *placement);

// A rectangle on a random grid that follows the layers, with the curves x0, x1, y0 and y1.
m2d_mesh *layered_rectangle(const struct placement *placement, double height);
m2d_mesh *mesh_of_script(const char *script);

double log_uniform(double low, double high);
void sort_ascending(int32_t count, double *values);
void record_run(struct trial *trial, m2d_status status, const m2d_result *result);
void record_error(struct trial *trial, double error, double estimate);

// Judges `count` values that should be those of the ascending `exact` ones nearest `target`.
// `uncertainty` is the references' own relative error.
void judge_values(struct trial *trial, const m2d_result *result, const double *values,
                  double target, int32_t exact_count, const double *exact, double uncertainty);

#endif
