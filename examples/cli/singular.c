// The coefficients of the singular fields at corners.
#include "report.h"

#include <math.h>

// The text lists only unbounded terms, and only so many.
enum { MOST_LINES = 20 };

// A term c r^(a-1) has a norm of about c diameter^a. Modes have a norm of about 1.
static outcome clear_noise(const struct run *run, double exponent, double value[2]) {
  const json_t *norm = json_object_get(run->json, "norm_l2");
  double area = 0, box[4];
  CALL(m2d_mesh_get_extent(run->mesh, &area, box));
  const double diameter = hypot(box[2] - box[0], box[3] - box[1]);
  const double noise = 1e-10 * (norm ? json_number_value(norm) : 1) / pow(diameter, exponent);
  for (int32_t k = 0; k < 2; k++)
    if (fabs(value[k]) <= noise) value[k] = 0;
  return SUCCESS;
}

static outcome report_term(struct run *run, const m2d_singularities *list, int32_t index,
                           int32_t term, int32_t *lines) {
  const bool of_mode = run->options->command == EIGEN;
  double position[2], exponent = 0, value[2];
  CALL(m2d_singularities_get_term(list, term, position, &exponent));
  CALL(m2d_singularities_get_coefficient(list, index, term, value));
  json_t *entry = json_pack("{so so so}", "position", json_pair(position), "exponent",
                            json_finite(exponent), "value", json_pair(value));
  if (of_mode) json_object_set_new(entry, "mode", json_integer(index + 1));
  report_append(run, "singular_coefficients", entry);
  if (exponent >= 1 || ++*lines > MOST_LINES) return SUCCESS;
  if (*lines == 1) fputs("singular coefficients, of fields like r^(a-1):\n", run->text);
  if (of_mode) fprintf(run->text, "  mode %d", index + 1);
  fprintf(run->text, "  at (%.8g, %.8g), a = %.6g: ", position[0], position[1], exponent);
  TRY(clear_noise(run, exponent, value));
  print_complex(run->text, 6, value);
  fputc('\n', run->text);
  return SUCCESS;
}

outcome report_singularities(struct run *run, const m2d_result *result) {
  if (run->options->out_of_plane || run->options->no_singular) return SUCCESS;
  OWNED(singularities) list = NULL;
  int32_t modes = 0, terms = 0, lines = 0;
  const m2d_status status = m2d_singularities_extract(run->problem, result, &list);
  if (status == M2D_ERROR_UNSUPPORTED) return SUCCESS;
  if (status != M2D_OK && status != M2D_ERROR_CANCELLED) {
    warn("no singular coefficients: %s", m2d_context_message(run->context));
    return SUCCESS;
  }
  CALL(status);
  CALL(m2d_singularities_get_count(list, &terms, NULL));
  CALL(m2d_result_get_count(result, &modes));
  report_set(run, "singular_coefficients", json_array());
  for (int32_t index = 0; index < modes; index++)
    for (int32_t term = 0; term < terms; term++) TRY(report_term(run, list, index, term, &lines));
  if (lines > MOST_LINES)
    fprintf(run->text, "  and %d more, which --json lists\n", lines - MOST_LINES);
  return SUCCESS;
}
