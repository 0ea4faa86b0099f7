// Tells spurious modes from physical ones, and says what to change.
#include "method/gauss/gauss.h"

#include "maxwell/gauss_share.h"
#include "norm/gauss_seminorm.h"

#include <stdio.h>

// Resolved physical modes stay below 0.4, and the spurious branch starts at 3 to 12.
static const double suspect_above = 1;
static const double headroom = 2; // the advice lifts the branch this far above the wanted modes
enum { ROUGH_MARGIN = 8 };        // quadrature degrees for an eps that is no polynomial

static void advise(const struct job *job, const struct weights *w, const m2d_result *result) {
  int32_t count = 0, first = 0;
  for (int32_t k = result->count - 1; k >= 0; k--)
    if (result->modes[k].suspect) {
      count++;
      first = k;
    }
  if (count == 0) return;
  const double lowest = creal(result->modes[first].omega2);
  const double highest = creal(result->modes[result->count - 1].omega2);
  // The modes that the spurious ones displaced lie higher than any that was found.
  const double wanted = headroom * highest * result->count / fmax(result->count - count, 1);
  const double lift = fmax(wanted / fmin(w->branch, lowest), headroom);
  char remedy[160] = "refine the mesh, or use formulation 0";
  if (formulation_of(job) == GAUSS && lowest < w->branch / 2)
    (void)snprintf(remedy, sizeof remedy, "refine the mesh or raise the order");
  else if (formulation_of(job) == GAUSS)
    (void)snprintf(
        remedy, sizeof remedy,
        "lower the parameter length from %.3g to %.2g or raise delta, and refine the mesh",
        w->length, w->length * pow(lift, -1 / (2 - 2 * w->delta)));
  warn(job->context,
       "%d of %d modes, the first at omega^2 = %.6g, violate Gauss's law and are spurious or "
       "under-resolved; %s",
       count, result->count, lowest, remedy);
}

m2d_status gauss_judge_modes(const struct job *job, const struct weights *w, m2d_result *result) {
  const struct setting *s = job->setting;
  const struct gauss_law law = {
      .mesh = s->mesh, .eps = s->medium.eps, .magnetic = s->walls.pmc, .delta = w->delta};
  const int32_t degree = s->medium.eps->rough ? 2 * job->order + ROUGH_MARGIN : 0; // never graded
  double largest_share = 0, raised = 0;
  for (int32_t k = 0; k < result->count; k++) {
    struct mode *mode = &result->modes[k];
    double seminorm = 0;
    TRY(gauss_seminorm(&law, mode->field, degree, &seminorm, &mode->indicator));
    TRY(result_add_value(result, k, "gauss_seminorm", seminorm));
    TRY(result_add_value(result, k, "spurious", mode->indicator > w->constant / 2));
    mode->suspect = mode->indicator > suspect_above;
    const double share = w->gauss * seminorm * seminorm / creal(mode->omega2);
    if (mode->suspect || formulation_of(job) != GAUSS || share <= largest_share) continue;
    largest_share = share;
    raised = creal(mode->omega2);
  }
  advise(job, w, result);
  check_gauss_share(job->context, largest_share, raised, w->length);
  return M2D_OK;
}
