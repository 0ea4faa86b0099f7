// The steps of a sweep as the scattering parameters of a line, in Touchstone 1.1.
#include "core/host.h"
#include "core/units.h"
#include "io/output.h"
#include "study/line/report.h"
#include "study/waveguide/history.h"

#include <maxwell2d/line.h>
#include <stdlib.h>

enum { PAIRS_PER_LINE = 4 }; // the most that the format allows

struct touchstone {
  int32_t count;
  const struct network **networks; // by frequency
  double length, reference;
  double complex *scattering; // room for one matrix
};

// Two ports stand on one line, column by column. More have a line or several for each row.
static void print_matrix(FILE *stream, int32_t ports, const double complex *s) {
  for (int32_t k = 0; k < ports * ports; k++) {
    const double complex entry = ports == 2 ? s[k % 2 * 2 + k / 2] : s[k];
    if (ports > 2 && k > 0 && k % ports % PAIRS_PER_LINE == 0) (void)fputs("\n ", stream);
    (void)fprintf(stream, " %.15g %.15g", creal(entry), 0.0 - cimag(entry));
  }
  (void)fputc('\n', stream);
}

static m2d_status print_file(FILE *stream, const void *content) {
  const struct touchstone *t = content;
  const int32_t lines = t->networks[0]->count;
  const double metres = t->networks[0]->metres;
  double last = 0;
  (void)fprintf(stream, "! A line of %.15g m, by libmaxwell2d %s\n", t->length * metres,
                m2d_version());
  for (int32_t l = 1; l <= lines; l++)
    (void)fprintf(stream, "! Conductor %d runs from port %d to port %d\n", l, l, lines + l);
  (void)fprintf(stream, "# Hz S RI R %.15g\n", t->reference);
  for (int32_t k = 0; k < t->count; k++) {
    const double hertz = t->networks[k]->k * SPEED_OF_LIGHT / (2 * PI * metres), printed = 1e-13;
    if (hertz <= (1 + printed) * last) continue; // readers would take the rest for noise data
    TRY(network_scattering(t->networks[k], t->length, t->reference / VACUUM_IMPEDANCE,
                           t->scattering));
    (void)fprintf(stream, "%.14g", last = hertz);
    print_matrix(stream, 2 * lines, t->scattering);
  }
  return M2D_OK;
}

static m2d_status print_with_points(FILE *stream, const void *content) {
  locale_t c_locale;
  TRY(c_locale_create(context_of(*((const struct touchstone *)content)->networks), &c_locale));
  const locale_t host_locale = uselocale(c_locale);
  const m2d_status status = print_file(stream, content);
  uselocale(host_locale);
  freelocale(c_locale);
  return status;
}

static int by_frequency(const void *a, const void *b) {
  const double first = (*(const struct network *const *)a)->k,
               second = (*(const struct network *const *)b)->k;
  return (first > second) - (first < second);
}

static m2d_status write_steps(const m2d_sweep *sweep, const char *path, struct touchstone t) {
  const struct history *history = sweep_history(sweep);
  SCRATCH(scratch, context_of(sweep));
  NEW(&scratch, t.networks, history->steps);
  for (t.count = 0; t.count < history->steps; t.count++) {
    TRY(require_network(scratch.context, history->rows[t.count].lines, true));
    t.networks[t.count] = ((const struct line_report *)history->rows[t.count].lines)->network;
    if (t.networks[t.count]->count != t.networks[0]->count)
      return FAIL(scratch.context, M2D_ERROR_NOT_FOUND,
                  "the number of conductors changes with the frequency; name the lines");
  }
  if (t.count == 0) return FAIL(scratch.context, M2D_ERROR_NOT_FOUND, "the sweep has made no step");
  qsort(t.networks, (size_t)t.count, sizeof(const struct network *), by_frequency);
  NEW(&scratch, t.scattering, 4 * (int64_t)t.networks[0]->count * t.networks[0]->count);
  return output_write(scratch.context, path, print_with_points, &t);
}

m2d_status m2d_sweep_write_touchstone(const m2d_sweep *sweep, const char *path, double length,
                                      double reference) {
  NOT_NULL(NULL, sweep);
  m2d_context *context = context_of(sweep);
  NOT_NULL(context, path);
  REQUIRE(context, length > 0 && reference > 0 && isfinite(length + reference),
          "the length and the reference impedance must be positive numbers, not %g and %g", length,
          reference);
  return COLLECTIVE(
      context,
      write_steps(sweep, path, (struct touchstone){.length = length, .reference = reference}));
}
