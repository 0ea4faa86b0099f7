// The table of a sweep.
#include "modes.h"

#include "files.h"
#include <math.h>

static const struct column {
  const char *heading, *key;
  int32_t part; // of a complex value
} columns[] = {
    {"n_eff_re", "n_eff", 0},
    {"n_eff_im", "n_eff", 1},
    {"beta_re", "beta", 0},
    {"beta_im", "beta", 1},
    {"group_index_re", "group_index", 0},
    {"group_index_im", "group_index", 1},
    {"te_fraction", "te_fraction", REAL},
    {"ez_fraction", "ez_fraction", REAL},
    {"effective_area", "effective_area", REAL},
    {"error_estimate", "error_estimates", REAL},
};

// These follow the power shares and the frequency. The second of each pair takes the place of the
// first if there is a unit.
static const char *const last_columns[][2] = {{"loss_db_per_length", "loss_db_per_m"},
                                              {"loss_error_estimates", "loss_error_estimates"},
                                              {"dispersion", "dispersion_ps_per_nm_km"}};

struct table {
  const struct options *options;
  const json_t *steps;
};

// A group's name is quoted and never begins a cell, so no spreadsheet takes it for a formula.
static void write_group(FILE *csv, const char *prefix, const json_t *group) {
  const char *name = json_string_value(json_object_get(group, "name"));
  fprintf(csv, ",\"%s", prefix);
  if (!name || !*name)
    fprintf(csv, "%d", (int)json_integer_value(json_object_get(group, "number")));
  for (const char *c = name; c && *c; c++) {
    if (*c == '"') fputc('"', csv);
    fputc(*c, csv);
  }
  fputc('"', csv);
}

static void write_number(FILE *csv, double value) {
  fputc(',', csv);
  if (!isnan(value)) fprintf(csv, "%.15g", value);
}

// The columns that only some problems have are those of `all`, which has the keys and the
// absorbers of all steps. Without a `step`, their headings are written.
struct row {
  FILE *csv;
  const json_t *all, *step;
  int32_t mode;
};

static void write_cell(struct row row, const char *stem, const char *suffix, const json_t *value) {
  if (row.step)
    write_number(row.csv, json_is_number(value) ? json_number_value(value) : NAN);
  else
    fprintf(row.csv, ",%s%s", stem, suffix);
}

static void write_pair(struct row row, const char *stem, const json_t *pair) {
  write_cell(row, stem, "_re", json_array_get(pair, 0));
  write_cell(row, stem, "_im", json_array_get(pair, 1));
}

static void write_matrices(struct row row) {
  const json_t *matrices = json_object_get(row.step, "rlgc");
  const size_t lines = json_array_size(json_object_get(row.all, "lines"));
  for (int32_t m = 0; json_object_get(row.all, "rlgc") && m < COUNT_OF(MATRIX_KEYS); m++)
    for (size_t i = 0; i < lines; i++)
      for (size_t j = i; j < lines; j++) {
        char place[48];
        snprintf(place, sizeof place, "_%zu_%zu", i + 1, j + 1);
        write_cell(row, MATRIX_KEYS[m], place,
                   json_array_get(entry_of(matrices, MATRIX_KEYS[m], (int32_t)i), j));
      }
}

static void write_network(struct row row) {
  const json_t *pair = json_object_get(row.step, "pair_impedances");
  for (size_t k = 0; k < json_array_size(json_object_get(row.all, "line_n_eff")); k++) {
    char stem[48];
    snprintf(stem, sizeof stem, "line_impedance_%zu", k + 1);
    write_pair(row, stem, entry_of(row.step, "line_impedances", (int32_t)k));
    snprintf(stem, sizeof stem, "line_n_eff_%zu", k + 1);
    write_pair(row, stem, entry_of(row.step, "line_n_eff", (int32_t)k));
  }
  for (int32_t k = 0; json_object_get(row.all, "pair_impedances") && k < COUNT_OF(PAIR_KEYS); k++)
    write_pair(row, PAIR_KEYS[k], json_object_get(pair, PAIR_KEYS[k]));
  if (json_object_get(row.all, "line_n_eff"))
    write_cell(row, "line_error_estimate", "", json_object_get(row.step, "line_error_estimate"));
  write_matrices(row);
  for (int32_t m = 0; json_object_get(row.all, "rlgc") && m < COUNT_OF(MATRIX_KEYS); m++)
    write_cell(row, MATRIX_KEYS[m], "_error_estimate",
               json_object_get(json_object_get(row.step, "rlgc_error_estimates"), MATRIX_KEYS[m]));
}

static void write_lines(struct row row) {
  write_cell(row, "eps_eff", "", entry_of(row.step, "eps_eff", row.mode));
  for (const struct impedance_keys *z = IMPEDANCES; z < IMPEDANCES + COUNT_OF(IMPEDANCES); z++) {
    if (!json_object_get(row.all, z->value)) continue;
    write_pair(row, z->value, entry_of(row.step, z->value, row.mode));
    write_cell(row, z->value, "_error_estimate", entry_of(row.step, z->error, row.mode));
  }
  write_network(row);
}

static bool is_same_group(const json_t *a, const json_t *b) {
  return json_equal(json_object_get(a, "kind"), json_object_get(b, "kind")) &&
         json_equal(json_object_get(a, "number"), json_object_get(b, "number"));
}

// NULL if it is not among them.
static const json_t *find_group(const json_t *groups, const json_t *group) {
  size_t k = 0;
  while (k < json_array_size(groups) && !is_same_group(group, json_array_get(groups, k))) k++;
  return json_array_get(groups, k);
}

static json_t *unite_steps(const json_t *steps) {
  json_t *all = json_pack("{s[]}", "loss_shares"), *absorbers = json_object_get(all, "loss_shares");
  for (size_t step = 0; step < json_array_size(steps); step++) {
    const json_t *own = json_object_get(json_array_get(steps, step), "loss_shares");
    json_object_update_missing(all, json_array_get(steps, step));
    for (size_t k = 0; k < json_array_size(own); k++)
      if (!find_group(absorbers, json_array_get(own, k)))
        json_array_append(absorbers, json_array_get(own, k));
  }
  return all;
}

static void write_loss_shares(struct row row) {
  const json_t *groups = json_object_get(row.all, "loss_shares"),
               *own = json_object_get(row.step, "loss_shares");
  for (size_t k = 0; k < json_array_size(groups); k++) {
    const json_t *group = json_array_get(groups, k);
    const bool curve = *json_string_value(json_object_get(group, "kind")) == 'c';
    if (row.step)
      write_number(row.csv, number_of(find_group(own, group), "shares", row.mode, REAL));
    else
      write_group(row.csv, curve ? "loss_on_" : "loss_in_", group);
  }
}

static void end_row(struct row row) {
  write_lines(row);
  write_loss_shares(row);
  fputc('\n', row.csv);
}

static void write_heading(FILE *csv, const json_t *regions, const struct options *o) {
  fputs("wavelength,mode,kind", csv);
  for (int32_t k = 0; k < COUNT_OF(columns); k++) fprintf(csv, ",%s", columns[k].heading);
  for (size_t k = 0; k < json_array_size(regions); k++)
    write_group(csv, "power_", json_array_get(regions, k));
  if (o->frequency.count) fputs(",frequency_hz", csv);
  for (int32_t k = 0; k < COUNT_OF(last_columns); k++)
    fprintf(csv, ",%s", last_columns[k][o->unit != NULL]);
}

static void write_row(FILE *csv, const json_t *step, int32_t mode, const struct options *o) {
  fprintf(csv, "%.15g,%d,%s", wavelength_of(step), mode + 1,
          json_string_value(entry_of(step, "kind", mode)));
  for (int32_t k = 0; k < COUNT_OF(columns); k++)
    write_number(csv, number_of(step, columns[k].key, mode, columns[k].part));
  const json_t *regions = json_object_get(step, "power_shares");
  for (size_t k = 0; k < json_array_size(regions); k++)
    write_number(csv, number_of(json_array_get(regions, k), "shares", mode, REAL));
  if (o->frequency.count) write_number(csv, frequency_of(step));
  for (int32_t k = 0; k < COUNT_OF(last_columns); k++)
    write_number(csv, number_of(step, last_columns[k][o->unit != NULL], mode, REAL));
}

static void print_table(FILE *csv, const void *user) {
  const struct table *t = user;
  json_auto_t *all = unite_steps(t->steps);
  struct row row = {.csv = csv, .all = all};
  write_heading(csv, json_object_get(row.all, "power_shares"), t->options);
  end_row(row);
  for (size_t step = 0; step < json_array_size(t->steps); step++)
    for (row.mode = 0; row.mode < t->options->count; row.mode++) {
      row.step = json_array_get(t->steps, step);
      write_row(csv, row.step, row.mode, t->options);
      end_row(row);
    }
}

outcome write_csv(const struct run *run, const json_t *steps) {
  return write_text(run, run->options->csv, print_table, &(struct table){run->options, steps});
}
