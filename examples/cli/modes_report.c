#include "modes.h"

#include "report.h"
#include "units.h"
#include <math.h>
#include <string.h>

enum { MOST_REGIONS_IN_TEXT = 8 };

static outcome report_named(struct run *run, const m2d_result *result, int32_t index,
                            const char *name, bool is_complex, double value[2]) {
  CALL(m2d_result_get_named_value(result, index, name, value));
  report_append(run, name, is_complex ? json_pair(value) : json_finite(value[0]));
  return SUCCESS;
}

// In the text, a table of its own for the modes that propagate with an imaginary part.
static outcome report_loss(struct run *run, const m2d_result *result, int32_t index, bool *headed) {
  const struct options *o = run->options;
  const double per_metre = o->unit ? 1e6 * micrometre_in(o->unit) : 1;
  double n_eff[2], loss[2], error = 0;
  bool resolved = true;
  m2d_mode_kind kind = M2D_MODE_PROPAGATING;
  CALL(m2d_result_get_named_value(result, index, "n_eff", n_eff));
  CALL(m2d_result_get_named_value(result, index, "loss", loss));
  CALL(m2d_mode_get_kind(result, index, &kind));
  TRY(report_loss_error(run, result, index, &error, &resolved));
  report_append(run, "loss_db_per_length", json_finite(loss[0]));
  if (o->unit) report_append(run, "loss_db_per_m", json_finite(per_metre * loss[0]));
  if (kind != M2D_MODE_PROPAGATING || error == 0) return SUCCESS;
  if (!*headed)
    fprintf(run->text, "mode  %15s  %13s%s\n", "Im n_eff",
            o->unit ? "loss in dB/m" : "dB per length", isnan(o->tol) ? "" : "  error of Im");
  *headed = true;
  if (resolved)
    fprintf(run->text, "%4d  %15.8e  %#13.6g", index + 1, n_eff[1], per_metre * loss[0]);
  else
    fprintf(run->text, "%4d  %15s  %13s", index + 1, "unresolved", "-");
  if (!isnan(o->tol)) fprintf(run->text, "  %11.1e", error);
  fputc('\n', run->text);
  return SUCCESS;
}

static outcome report_mode(struct run *run, const m2d_result *result, int32_t index) {
  static const char *const kinds[] = {"propagating", "evanescent", "complex"};
  double n_eff[2], beta[2], group[2], te[2], ez[2], area[2];
  m2d_mode_kind kind = M2D_MODE_PROPAGATING;
  TRY(report_named(run, result, index, "n_eff", true, n_eff));
  TRY(report_named(run, result, index, "beta", true, beta));
  TRY(report_named(run, result, index, "group_index", true, group));
  TRY(report_named(run, result, index, "te_fraction", false, te));
  TRY(report_named(run, result, index, "ez_fraction", false, ez));
  TRY(report_named(run, result, index, "effective_area", false, area));
  CALL(m2d_mode_get_kind(result, index, &kind));
  report_append(run, "kind", json_string(kinds[kind]));
  const size_t part = kind == M2D_MODE_EVANESCENT;
  const char *unit = part ? "i" : " ";
  fprintf(run->text, "%4d  %#15.12g%s %#13.8g%s", index + 1, n_eff[part], unit, beta[part], unit);
  if (kind == M2D_MODE_PROPAGATING)
    fprintf(run->text, " %#11.8g", group[0]);
  else
    fprintf(run->text, " %11s", kinds[kind]);
  fprintf(run->text, "  %5.3f  %5.3f  %#10.5g", te[0], ez[0], area[0]);
  TRY(report_error(run, result, index, "  "));
  if (kind == M2D_MODE_COMPLEX) fprintf(run->text, "  Im n_eff = %.12g", n_eff[1]);
  if (kind == M2D_MODE_EVANESCENT && n_eff[0] != 0)
    fprintf(run->text, "  Re n_eff = %.12g", n_eff[0]);
  int32_t suspect = 0;
  CALL(m2d_result_get_suspect(result, index, &suspect, NULL));
  report_append(run, "suspect", json_boolean(suspect));
  fputs(suspect ? "  suspect\n" : "\n", run->text);
  return SUCCESS;
}

// Among the modes reported so far.
static int32_t count_kind(const struct run *run, const char *kind) {
  const json_t *kinds = json_object_get(run->json, "kind");
  int32_t count = 0;
  for (size_t k = 0; k < json_array_size(kinds); k++)
    count += !strcmp(json_string_value(json_array_get(kinds, k)), kind);
  return count;
}

static outcome report_cut_off(struct run *run, double wavelength) {
  double area = 0, box[4];
  CALL(m2d_mesh_get_extent(run->mesh, &area, box));
  fprintf(run->text, "no mode propagates: the section is %.3g by %.3g vacuum wavelengths; %s\n",
          (box[2] - box[0]) / wavelength, (box[3] - box[1]) / wavelength,
          run->options->frequency.count ? "is --unit that of the mesh?"
                                        : "is the wavelength in the mesh's unit?");
  return SUCCESS;
}

static outcome report_region(struct run *run, const m2d_result *result, int32_t number,
                             const char *name, bool in_text) {
  char key[16];
  snprintf(key, sizeof key, "%+d", number); // the sign tells it from a name such as "1"
  json_t *shares = json_array();
  report_append(
      run, "power_shares",
      json_pack("{si so so}", "number", number, "name", json_text(name), "shares", shares));
  if (in_text) {
    fputs("power in ", run->text);
    put_plain(*name ? name : key + 1, run->text);
    fputc(':', run->text);
  }
  for (int32_t index = 0; index < run->options->count; index++) {
    double share = 0;
    CALL(m2d_mode_power_share(result, index, key, &share));
    json_array_append_new(shares, json_finite(share));
    m2d_mode_kind kind = M2D_MODE_PROPAGATING;
    CALL(m2d_mode_get_kind(result, index, &kind));
    if (in_text && kind == M2D_MODE_EVANESCENT)
      fputs(" -", run->text);
    else if (in_text)
      fprintf(run->text, " %.6f", share);
  }
  if (in_text) fputc('\n', run->text);
  return SUCCESS;
}

static outcome report_power_shares(struct run *run, const m2d_result *result) {
  int64_t groups = 0;
  int32_t regions = 0, dimension = 0, number = 0;
  const char *name = NULL;
  CALL(m2d_mesh_get_count(run->mesh, M2D_COUNT_GROUPS, &groups));
  for (int32_t k = 0; k < groups; k++) {
    CALL(m2d_mesh_get_group(run->mesh, k, &dimension, NULL, NULL, NULL, NULL));
    regions += dimension == 2;
  }
  const bool in_text = regions > 1 && regions <= MOST_REGIONS_IN_TEXT &&
                       count_kind(run, "evanescent") < run->options->count;
  report_set(run, "power_shares", json_array());
  for (int32_t k = 0; k < groups; k++) {
    CALL(m2d_mesh_get_group(run->mesh, k, &dimension, &number, &name, NULL, NULL));
    if (dimension == 2) TRY(report_region(run, result, number, name, in_text));
  }
  return SUCCESS;
}

// D is d n_g / d wavelength over c. A micrometre and c = 0.29979 um / fs make 3335.64 ps / (nm km).
static outcome report_step_dispersion(struct run *run, const m2d_sweep *sweep, int32_t index,
                                      json_t *step) {
  const struct options *o = run->options;
  const double unit = o->unit ? 1e12 / 299792458 * micrometre_in(o->unit) : 1;
  json_t *values = json_array(), *errors = json_array();
  json_object_set_new(step, o->unit ? "dispersion_ps_per_nm_km" : "dispersion", values);
  json_object_set_new(step, "dispersion_error_estimates", errors);
  fprintf(run->text, "%12.8g", json_number_value(json_object_get(step, "wavelength")));
  for (int32_t mode = 0; mode < o->count; mode++) {
    double slope[2], error = 0;
    CALL(m2d_sweep_get_dispersion(sweep, index, mode, slope, &error));
    json_array_append_new(values, json_finite(unit * slope[0]));
    json_array_append_new(errors, json_finite(unit * error));
    fprintf(run->text, "  %#11.5g +- %-7.1e", unit * slope[0], unit * error);
  }
  fputc('\n', run->text);
  return SUCCESS;
}

outcome report_dispersion(struct run *run, const m2d_sweep *sweep, json_t *steps) {
  double slope[2];
  if (m2d_sweep_get_dispersion(sweep, 0, 0, slope, NULL) != M2D_OK) return SUCCESS;
  fprintf(run->text, "%12s  %s of each mode\n", "wavelength",
          run->options->unit ? "dispersion D in ps/(nm km)" : "d (group index) / d wavelength");
  for (size_t k = 0; k < json_array_size(steps); k++)
    TRY(report_step_dispersion(run, sweep, (int32_t)k, json_array_get(steps, k)));
  json_object_update_missing(run->json, json_array_get(steps, 0));
  return SUCCESS;
}

outcome report_guided_modes(struct run *run, const m2d_result *result, double wavelength) {
  const struct options *o = run->options;
  TRY(report_size(run, result));
  report_set(run, "wavelength", json_finite(wavelength));
  fprintf(run->text, "wavelength %.10g", wavelength);
  if (o->unit) {
    const double frequency = frequency_in_hz(run->options->unit, 2 * M_PI / wavelength);
    report_set(run, "frequency_hz", json_finite(frequency));
    fprintf(run->text, " %s, %.10e Hz", o->unit, frequency);
  }
  fprintf(run->text, "\nmode  %15s  %13s  %11s  %5s  %5s  %10s%s\n", "n_eff", "beta", "group index",
          "Ex", "Ez", "area", isnan(o->tol) ? "" : "    error");
  for (int32_t index = 0; index < o->count; index++) TRY(report_mode(run, result, index));
  bool headed = false;
  for (int32_t index = 0; index < o->count; index++) TRY(report_loss(run, result, index, &headed));
  if (!count_kind(run, "propagating")) TRY(report_cut_off(run, wavelength));
  TRY(report_power_shares(run, result));
  TRY(report_loss_shares(run, result));
  TRY(report_lines(run, result));
  return report_probes(run, result);
}
