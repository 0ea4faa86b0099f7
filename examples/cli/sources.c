// From --fx, --current, --plane-wave and their kin to the sources of the problem.
#include "run.h"

#include "text.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PARTS = 4 };

// The options that make up one field: the real and the imaginary part of each component.
static const struct datum {
  int32_t components;
  const char *options[MAX_PARTS];
  m2d_status (*set)(m2d_problem *problem, const char *region, m2d_field *field);
} DATA[] = {{2, {"fx", "fx-im", "fy", "fy-im"}, m2d_problem_set_source_in},
            {1, {"div", "div-im"}, m2d_problem_set_divergence_in},
            {1, {"fz", "fz-im"}, m2d_problem_set_axial_source}};

// The place of an option among the parts of a datum, or -1.
static int32_t part_of(const struct datum *datum, const struct entry *entry) {
  for (int32_t k = 0; k < 2 * datum->components; k++)
    if (!strcmp(entry->option, datum->options[k])) return k;
  return -1;
}

// An option and the cells that it covers.
struct cover {
  const struct entry *entry;
  int32_t count;
  const int32_t *members; // NULL for all
};

// The formulas that hold in a cell, and the smallest cover that has it.
struct cell {
  const char *texts[MAX_PARTS];
  const struct cover *smallest;
};

static int32_t member(const struct cover *cover, int32_t k) {
  return cover->members ? cover->members[k] : k;
}

static outcome find_cells(const struct run *run, struct cover *cover) {
  const struct entry *entry = cover->entry;
  const m2d_status status =
      m2d_mesh_find_group(run->mesh, 2, entry->name, &cover->count, &cover->members);
  if (status == M2D_ERROR_NOT_FOUND && is_formula_variable(entry->name))
    return complain(WRONG_USAGE,
                    "--%s '%s=%s': a formula cannot assign; compare with ==", entry->option,
                    entry->name, entry->value);
  return check(status);
}

static int compare_covers(const void *first, const void *second) {
  const struct cover *a = first, *b = second;
  return a->count != b->count ? b->count - a->count : (int)(a->entry - b->entry);
}

// The problem takes a whole field per region, so a cover's own cells must agree in all parts.
static outcome set_cover(struct run *run, const struct datum *datum, const struct cover *cover,
                         const struct cell *cells) {
  const struct cell *model = NULL;
  for (int32_t k = 0; k < cover->count; k++) {
    const struct cell *cell = &cells[member(cover, k)];
    if (cell->smallest != cover) continue;
    if (model && memcmp(cell->texts, model->texts, sizeof cell->texts) != 0)
      return complain(WRONG_USAGE,
                      "the region '%s' overlaps part of another that has a source; give both "
                      "the same components",
                      cover->entry->name);
    model = cell;
  }
  if (!model) return SUCCESS;
  OWNED(field) field = NULL;
  TRY(field_from_parts(run->context, &run->formulas, datum->components, datum->options,
                       model->texts, &field));
  return check(datum->set(run->problem, cover->entry->name, field));
}

// Each option sets one part in its cells. Smaller regions are then set after larger ones.
static outcome set_covers(struct run *run, const struct datum *datum, struct cover *covers,
                          int32_t cell_count, struct cell *cells) {
  const struct entries *list = &run->options->sources;
  int32_t count = 0;
  for (const struct entry *entry = list->items; entry < list->items + list->count; entry++) {
    const int32_t part = part_of(datum, entry);
    if (part < 0) continue;
    struct cover *cover = &covers[count++];
    *cover = (struct cover){.entry = entry, .count = cell_count};
    if (entry->name) TRY(find_cells(run, cover));
    for (int32_t k = 0; k < cover->count; k++) cells[member(cover, k)].texts[part] = entry->value;
  }
  qsort(covers, (size_t)count, sizeof *covers, compare_covers);
  for (const struct cover *cover = covers; cover < covers + count; cover++)
    for (int32_t k = 0; k < cover->count; k++) cells[member(cover, k)].smallest = cover;
  for (int32_t k = 0; k < count; k++) TRY(set_cover(run, datum, &covers[k], cells));
  return SUCCESS;
}

static outcome set_datum(struct run *run, const struct datum *datum) {
  int64_t cell_count = 0;
  CALL(m2d_mesh_get_count(run->mesh, M2D_COUNT_CELLS, &cell_count));
  struct cover *covers = calloc((size_t)run->options->sources.count, sizeof *covers);
  struct cell *cells = calloc((size_t)cell_count, sizeof *cells);
  const outcome result = covers && cells
                             ? set_covers(run, datum, covers, (int32_t)cell_count, cells)
                             : complain(FAILURE, "out of memory");
  free(covers);
  free(cells);
  return result;
}

static outcome add_current(struct run *run, const char *text) {
  double pairs[3][2] = {[2] = {1, 0}};
  if (read_complexes(text, 3, pairs[0]) < 2 || pairs[0][1] != 0 || pairs[1][1] != 0)
    return complain(WRONG_USAGE, "--current needs X,Y, or X,Y,F with its strength, not '%s'", text);
  return check(m2d_problem_add_line_current(run->problem, pairs[0][0], pairs[1][0], pairs[2][0],
                                            pairs[2][1]));
}

outcome set_sources(struct run *run) {
  const struct options *o = run->options;
  for (int32_t k = 0; k < o->currents.count; k++) TRY(add_current(run, o->currents.items[k].value));
  if (!isnan(o->plane_wave))
    CALL(m2d_problem_set_plane_wave(run->problem, o->plane_wave * M_PI / 180, 1, 0));
  for (int32_t k = 0; run->options->sources.count && k < COUNT_OF(DATA); k++)
    TRY(set_datum(run, &DATA[k]));
  return SUCCESS;
}
