// --probe and --integrate: the fields at points, and along paths and curves.
#include "parts.h"
#include "report.h"
#include "text.h"

#include <string.h>

static outcome find_part(const struct options *o, const struct entry *entry,
                         const struct part **part) {
  char names[NAMES_SIZE] = "";
  for (*part = parts_of(o); (*part)->stem; ++*part) {
    if (entry->name && !strcmp(entry->name, (*part)->stem)) return SUCCESS;
    snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", *names ? ", " : "",
             (*part)->stem);
  }
  return complain(WRONG_USAGE,
                  "--integrate needs FIELD=CURVE or FIELD=X0,Y0,X1,Y1, with one of the "
                  "fields %s",
                  names);
}

// The points of a path, or 0 for the name of a curve.
static int32_t read_path(const struct entry *entry, double xy[2 * MOST_PATH_POINTS]) {
  const int32_t count = read_reals(entry->value, ',', 2 * MOST_PATH_POINTS, xy);
  return count >= 4 && count % 2 == 0 ? count / 2 : 0;
}

static outcome integrate(m2d_field *field, m2d_operator op, m2d_mesh *mesh,
                         const struct entry *entry, double integral[2]) {
  double xy[2 * MOST_PATH_POINTS];
  const int32_t points = read_path(entry, xy);
  return check(points ? m2d_field_integrate_path(field, op, mesh, points, xy, integral)
                      : m2d_field_integrate_curve(field, op, mesh, entry->value, integral));
}

static outcome check_integrals(const struct run *run, m2d_mesh *mesh) {
  const struct entries *list = &run->options->integrals;
  OWNED(field) one = NULL;
  CALL(m2d_field_create_constant(run->context, 1, (double[]){1, 0}, &one));
  for (int32_t k = 0; k < list->count; k++) {
    const struct part *part = NULL;
    double length[2];
    TRY(find_part(run->options, &list->items[k], &part));
    TRY(integrate(one, M2D_VALUE, mesh, &list->items[k], length));
  }
  return SUCCESS;
}

outcome check_probes(const struct run *run) {
  const struct entries *probes = &run->options->probes;
  OWNED(mesh) mesh = NULL;
  if (probes->count + run->options->integrals.count == 0) return SUCCESS;
  CALL(m2d_problem_get_mesh(run->problem, &mesh));
  for (int32_t k = 0; k < probes->count; k++) {
    double xy[2];
    int32_t cell = -1;
    read_reals(probes->items[k].value, ',', 2, xy);
    CALL(m2d_mesh_locate(mesh, 1, xy, &cell, NULL));
    if (cell < 0)
      return complain(
          FAILURE,
          "--probe %s lies outside the mesh, or in a conductor; 'maxwell2d mesh' prints its extent",
          probes->items[k].value);
  }
  return check_integrals(run, mesh);
}

static void add_component(struct run *run, json_t *item, const char *name, const double z[2]) {
  json_object_set_new(item, name, json_pair(z));
  fprintf(run->text, "  %s = ", name);
  print_complex(run->text, 10, z);
}

static void begin_item(struct run *run, const char *key, int32_t index, json_t *item) {
  report_append(run, key, item);
  if (run->options->command == SOLVE) return;
  json_object_set_new(item, "mode", json_integer(index + 1));
  fprintf(run->text, "mode %d ", index + 1);
}

// The components of a part, by their keys.
struct probed {
  struct part part;
  const char *keys[2];
};

static const struct probed *probed_parts(const struct options *o) {
  static const struct probed in_plane[] = {
      {{.op = M2D_VALUE}, {"ex", "ey"}}, {{.op = M2D_CURL}, {"curl"}}, {.keys = {NULL}}};
  static const struct probed out_of_plane[] = {{{.op = M2D_VALUE}, {"ez"}}, {.keys = {NULL}}};
  static const struct probed guided[] = {{{.named = "e_t"}, {"ex", "ey"}},
                                         {{.named = "e_z"}, {"ez"}},
                                         {{.named = "h_t"}, {"hx", "hy"}},
                                         {{.named = "h_z"}, {"hz"}},
                                         {.keys = {NULL}}};
  return o->command == MODES ? guided : o->out_of_plane ? out_of_plane : in_plane;
}

static outcome report_probe(struct run *run, const m2d_result *result, int32_t index,
                            const struct entry *entry) {
  double xy[2], values[2][2];
  read_reals(entry->value, ',', 2, xy);
  json_auto_t *probe = json_pack("{so}", "position", json_pair(xy));
  begin_item(run, "probes", index, json_incref(probe));
  fprintf(run->text, "at (%g, %g):", xy[0], xy[1]);
  for (const struct probed *p = probed_parts(run->options); *p->keys; p++) {
    OWNED(field) field = NULL;
    TRY(get_part(result, index, &p->part, &field));
    CALL(m2d_field_evaluate(field, M2D_VALUE, 1, xy, (double *)values));
    for (int32_t c = 0; c < 2 && p->keys[c]; c++) add_component(run, probe, p->keys[c], values[c]);
  }
  fputc('\n', run->text);
  return SUCCESS;
}

static outcome report_integral(struct run *run, const m2d_result *result, int32_t index,
                               const struct entry *entry) {
  static const struct {
    int32_t components;
    m2d_operator op;
    const char *key;
  } kinds[] = {{1, M2D_VALUE, "value"}, {2, M2D_TANGENTIAL, "along"}, {2, M2D_NORMAL, "across"}};
  OWNED(field) field = NULL;
  OWNED(mesh) mesh = NULL;
  const struct part *part = NULL;
  int32_t components = 0;
  TRY(find_part(run->options, entry, &part));
  TRY(get_part(result, index, part, &field));
  CALL(m2d_result_get_mesh(result, &mesh));
  CALL(m2d_field_get_components(field, M2D_VALUE, &components));
  json_auto_t *item = json_pack("{ss so}", "field", part->stem, "path", json_text(entry->value));
  begin_item(run, "integrals", index, json_incref(item));
  fprintf(run->text, "integral of %s on ", part->stem);
  put_plain(entry->value, run->text);
  fputc(':', run->text);
  for (int32_t k = 0; k < COUNT_OF(kinds); k++) {
    double integral[2];
    if (kinds[k].components != components) continue;
    TRY(integrate(field, kinds[k].op, mesh, entry, integral));
    add_component(run, item, kinds[k].key, integral);
  }
  fputc('\n', run->text);
  return SUCCESS;
}

outcome report_probes(struct run *run, const m2d_result *result) {
  const struct options *o = run->options;
  int32_t count = 0;
  CALL(m2d_result_get_count(result, &count));
  for (int32_t index = 0; index < count; index++) {
    for (int32_t k = 0; k < o->probes.count; k++)
      TRY(report_probe(run, result, index, &o->probes.items[k]));
    for (int32_t k = 0; k < o->integrals.count; k++)
      TRY(report_integral(run, result, index, &o->integrals.items[k]));
  }
  return SUCCESS;
}
