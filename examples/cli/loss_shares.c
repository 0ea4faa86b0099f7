// Where the modes lose their power.
#include "report.h"

#include <math.h>
#include <string.h>

enum { MOST_LINES_OF_TEXT = 12 };

// A region or a curve; without a key, all of them.
struct absorber {
  int32_t dimension, number;
  const char *name, *key;
};

// Hands out an array, or NULL if the absorber takes nothing.
static outcome list_shares(const m2d_result *result, struct absorber a, json_t **out) {
  json_auto_t *shares = json_array();
  int32_t count = 0;
  bool absorbs = false;
  CALL(m2d_result_get_count(result, &count));
  for (int32_t index = 0; index < count; index++) {
    double share = 0;
    const m2d_status status =
        m2d_result_get_loss_share(result, index, a.dimension, a.key, &share, NULL);
    CALL(status == M2D_ERROR_NOT_FOUND ? M2D_OK : status); // as where every edge has a name
    json_array_append_new(shares, json_finite(share));
    absorbs |= share != 0;
  }
  *out = absorbs ? json_incref(shares) : NULL;
  return SUCCESS;
}

static void print_shares(FILE *text, const char *where, const char *name, const json_t *shares) {
  fprintf(text, "share of the loss %s ", where);
  put_plain(name, text);
  fputc(':', text);
  for (size_t k = 0; k < json_array_size(shares); k++)
    fprintf(text, " %.4f", json_number_value(json_array_get(shares, k)));
  fputc('\n', text);
}

static outcome report_absorber(struct run *run, const m2d_result *result, struct absorber a) {
  json_t *shares = NULL;
  TRY(list_shares(result, a, &shares));
  if (!shares) return SUCCESS;
  if (json_array_size(json_object_get(run->json, "loss_shares")) < MOST_LINES_OF_TEXT)
    print_shares(run->text, a.dimension == 1 ? "on" : "in", *a.name ? a.name : a.key + 1, shares);
  report_append(run, "loss_shares",
                json_pack("{ss si so so}", "kind", a.dimension == 1 ? "curve" : "region", "number",
                          a.number, "name", json_text(a.name), "shares", shares));
  return SUCCESS;
}

static outcome report_errors(struct run *run, const m2d_result *result) {
  int32_t count = 0;
  CALL(m2d_result_get_count(result, &count));
  for (int32_t index = 0; index < count && !isnan(run->options->tol); index++) {
    double share = 0, errors[2];
    for (int32_t k = 0; k < 2; k++)
      CALL(m2d_result_get_loss_share(result, index, 1 + k, NULL, &share, &errors[k]));
    report_append(run, "loss_share_error_estimates", json_finite(fmax(errors[0], errors[1])));
  }
  return SUCCESS;
}

outcome report_loss_shares(struct run *run, const m2d_result *result) {
  json_auto_t *walls = NULL, *regions = NULL;
  int64_t groups = 0;
  bool listed = false; // a curve of the user's has the name of the walls without one
  TRY(list_shares(result, (struct absorber){.dimension = 1}, &walls));
  TRY(list_shares(result, (struct absorber){.dimension = 2}, &regions));
  if (!walls && !regions) return SUCCESS;
  if (walls) report_set(run, "wall_loss_share", json_incref(walls));
  if (regions) report_set(run, "material_loss_share", json_incref(regions));
  CALL(m2d_mesh_get_count(run->mesh, M2D_COUNT_GROUPS, &groups));
  for (int32_t k = 0; k < groups; k++) {
    char key[16];
    struct absorber a = {.key = key};
    CALL(m2d_mesh_get_group(run->mesh, k, &a.dimension, &a.number, &a.name, NULL, NULL));
    snprintf(key, sizeof key, "%+d", a.number); // the sign tells it from a name such as "1"
    TRY(report_absorber(run, result, a));
    listed |= a.dimension == 1 && !strcmp(a.name, "unnamed");
  }
  if (walls && !listed)
    TRY(report_absorber(run, result, (struct absorber){1, 0, "unnamed", "unnamed"}));
  return report_errors(run, result);
}
