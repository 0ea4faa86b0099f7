// From --pec, --conductivity, --line and their kin to the walls and conductors of the problem.
#include "run.h"

#include "text.h"
#include <string.h>

static bool is_option(const struct entry *entry, const char *option) {
  return !strcmp(entry->option, option);
}

const char *wall_name(const struct entry *wall) {
  return is_option(wall, "pec") || is_option(wall, "pmc") || is_option(wall, "open") ? wall->value
                                                                                     : wall->name;
}

static bool has_group(const struct run *run, int32_t dimension, const char *name) {
  return m2d_mesh_find_group(run->mesh, dimension, name, NULL, NULL) == M2D_OK;
}

// A curve of that name or number comes first.
static bool is_region(const struct run *run, const char *name) {
  return name && !has_group(run, 1, name) && has_group(run, 2, name);
}

static bool mentions(const struct run *run, const char *option, const char *name) {
  const struct entries *walls = &run->options->walls;
  for (const struct entry *wall = walls->items; wall && wall < walls->items + walls->count; wall++)
    if (is_option(wall, option) && name && wall_name(wall) && !strcmp(wall_name(wall), name))
      return true;
  return false;
}

bool is_meshed_conductor(const struct run *run, const struct entry *wall) {
  return is_option(wall, "conductivity") && is_region(run, wall->name) &&
         !mentions(run, "pec", wall->name);
}

bool is_conducting_region(const struct run *run, const struct entry *wall) {
  return is_region(run, wall_name(wall)) && !is_meshed_conductor(run, wall) &&
         (is_option(wall, "pec") || is_option(wall, "conductivity") ||
          is_option(wall, "surface-impedance"));
}

static outcome set_tangential(struct run *run, const struct entry *entry) {
  OWNED(field) field = NULL;
  int32_t components = 0;
  TRY(field_from_list(run->context, &run->formulas, entry->option, entry->value, &field));
  CALL(m2d_field_get_components(field, M2D_VALUE, &components));
  if (components != 2)
    return complain(WRONG_USAGE, "--tangential needs two values, EX,EY, not '%s'", entry->value);
  return check(m2d_problem_set_tangential(run->problem, entry->name, field));
}

static outcome read_number(const struct entry *entry, double *value) {
  if (read_reals(entry->value, ',', 1, value)) return SUCCESS;
  return complain(WRONG_USAGE, "--%s needs a number as its value, not '%s'", entry->option,
                  entry->value);
}

static outcome set_conductivity(struct run *run, const struct entry *entry) {
  double value = 0;
  TRY(read_number(entry, &value));
  return check(is_meshed_conductor(run, entry)
                   ? m2d_problem_set_conductivity(run->problem, entry->name, value)
                   : m2d_problem_set_wall_conductivity(run->problem, entry->name, value));
}

static outcome set_impedance(struct run *run, const struct entry *entry) {
  double z[2];
  if (!read_complexes(entry->value, 1, z))
    return complain(WRONG_USAGE, "--surface-impedance needs ohms such as 0.026-0.026i, not '%s'",
                    entry->value);
  if (z[1] > 0)
    warn("--surface-impedance %s is capacitive, as fields vary as exp(-i omega t); a metal's has a "
         "negative imaginary part",
         entry->value);
  return check(m2d_problem_set_surface_impedance(run->problem, entry->name, z[0], z[1]));
}

static bool has_own_loss(const struct run *run, const char *name) {
  return mentions(run, "conductivity", name) || mentions(run, "surface-impedance", name);
}

bool undoes_loss(const struct run *run, const struct entry *wall) {
  if (!is_option(wall, "pec") || has_own_loss(run, wall->value)) return false;
  for (const struct entry *e = run->options->walls.items; e < wall; e++)
    if (!e->name && (is_option(e, "conductivity") || is_option(e, "surface-impedance")))
      return true;
  return false;
}

// --pec beside a loss for the same name says only that it is a wall.
static outcome set_wall(struct run *run, const struct entry *entry) {
  if (is_option(entry, "conductivity")) return set_conductivity(run, entry);
  if (is_option(entry, "surface-impedance")) return set_impedance(run, entry);
  if (is_option(entry, "tangential")) return set_tangential(run, entry);
  if (is_option(entry, "pec") && has_own_loss(run, entry->value)) return SUCCESS;
  if (undoes_loss(run, entry))
    warn("--pec %s comes after the loss of all electric walls, and so stays perfect; put it first "
         "to give it that loss too",
         entry->value);
  if (is_conducting_region(run, entry))
    return check(m2d_problem_set_conductor(run->problem, entry->value));
  const m2d_wall wall = is_option(entry, "pec")   ? M2D_PEC
                        : is_option(entry, "pmc") ? M2D_PMC
                                                  : M2D_OPEN;
  return check(m2d_problem_set_wall(run->problem, entry->value, wall));
}

const char *line_name(const struct run *run, int32_t line) {
  const struct entries *lines = &run->options->lines;
  const char *name = line < lines->count ? lines->items[line].value : NULL;
  const bool all =
      name && !strcmp(name, "inner") && !has_group(run, 1, name) && !has_group(run, 2, name);
  return all ? NULL : name;
}

static outcome set_lines(struct run *run) {
  const struct options *o = run->options;
  double xy[2 * MOST_PATH_POINTS];
  for (int32_t k = 0; k < o->lines.count || (k == 0 && o->touchstone); k++)
    CALL(m2d_problem_add_line(run->problem, line_name(run, k)));
  if (!o->path) return SUCCESS;
  const int32_t count = read_reals(o->path, ',', COUNT_OF(xy), xy);
  if (count < 4 || count % 2 != 0)
    return complain(WRONG_USAGE, "--path needs 2 to %d points, as X0,Y0,X1,Y1, not '%s'",
                    MOST_PATH_POINTS, o->path);
  return check(m2d_problem_set_voltage_path(run->problem, count / 2, xy));
}

outcome set_walls(struct run *run) {
  const struct options *o = run->options;
  if (o->unit) CALL(m2d_problem_set_unit(run->problem, o->unit));
  for (int32_t k = 0; k < o->tangents.count; k++) {
    double tangent = 0;
    TRY(read_number(&o->tangents.items[k], &tangent));
    CALL(m2d_problem_set_loss_tangent(run->problem, o->tangents.items[k].name, tangent));
  }
  for (int32_t k = 0; k < o->walls.count; k++) TRY(set_wall(run, &o->walls.items[k]));
  return set_lines(run);
}
