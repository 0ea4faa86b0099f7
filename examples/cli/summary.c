// What was solved, so that a forgotten --eps or --pec shows.
#include "report.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_LISTED = 6, UNSET = 0, MIXED = -1, CONDUCTOR = -2 };

static const char *const MATERIALS[] = {"eps", "mu", "eps-axial"};

struct group {
  int32_t dimension, number, count;
  const char *name;
  const int32_t *members;
};

// False beyond the last group.
static bool get_group(const m2d_mesh *mesh, int32_t index, struct group *g) {
  int64_t groups = 0;
  return m2d_mesh_get_count(mesh, M2D_COUNT_GROUPS, &groups) == M2D_OK && index < groups &&
         m2d_mesh_get_group(mesh, index, &g->dimension, &g->number, &g->name, &g->count,
                            &g->members) == M2D_OK;
}

static void paint(m2d_mesh *mesh, int32_t dimension, const char *key, int32_t mark,
                  int32_t *marks) {
  int32_t count = 0;
  const int32_t *members = NULL;
  m2d_mesh_find_group(mesh, dimension, key, &count, &members);
  for (int32_t k = 0; k < count; k++) marks[members[k]] = mark;
}

static bool sets_material(const struct entry *entry, int32_t material) {
  for (int32_t m = 1; m < COUNT_OF(MATERIALS); m++)
    if (!strcmp(entry->option, MATERIALS[m])) return m == material;
  return material == 0; // all other options give eps
}

// Whether a name is that of a region which has left the problem's mesh.
static bool has_left(const struct run *run, const char *name) {
  OWNED(mesh) mesh = NULL;
  int32_t count = 1;
  if (m2d_problem_get_mesh(run->problem, &mesh) == M2D_OK)
    m2d_mesh_find_group(mesh, 2, name, &count, NULL);
  return count == 0;
}

static void paint_conductors(const struct run *run, int32_t *marks) {
  const struct entries *list = &run->options->walls;
  for (int32_t k = 0; k < list->count; k++)
    if (is_conducting_region(run, &list->items[k]))
      paint(run->mesh, 2, wall_name(&list->items[k]), CONDUCTOR, marks);
  for (int32_t k = 0; k < run->options->lines.count; k++)
    if (line_name(run, k) && has_left(run, line_name(run, k)))
      paint(run->mesh, 2, line_name(run, k), CONDUCTOR, marks);
}

// Per material and cell: the entry that holds there, from 1. Regions may overlap.
static void paint_materials(const struct run *run, int64_t cells, int32_t *marks) {
  const struct entries *list = &run->options->materials;
  for (int32_t m = 0; m < COUNT_OF(MATERIALS); m++, marks += cells)
    for (int32_t k = 0; k < list->count; k++) {
      const struct entry *entry = &list->items[k];
      if (!sets_material(entry, m)) continue;
      if (entry->name) paint(run->mesh, 2, entry->name, k + 1, marks);
      for (int64_t c = 0; !entry->name && c < cells; c++) marks[c] = k + 1;
    }
}

static int32_t common_mark(const struct group *g, const int32_t *marks) {
  for (int32_t k = 1; k < g->count; k++)
    if (marks[g->members[k]] != marks[g->members[0]]) return MIXED;
  return g->count ? marks[g->members[0]] : UNSET;
}

static void print_name(FILE *text, const struct group *g) {
  if (*g->name)
    put_plain(g->name, text);
  else
    fprintf(text, "%d", g->number);
}

static void print_region(const struct run *run, const struct group *g, int64_t cells,
                         const int32_t *marks) {
  print_name(run->text, g);
  if (common_mark(g, marks) == CONDUCTOR) {
    fputs(" is a conductor", run->text);
    return;
  }
  for (int32_t m = 0; m < COUNT_OF(MATERIALS); m++) {
    const int32_t mark = common_mark(g, marks + m * cells);
    if (mark == UNSET && m > 0) continue;
    const struct entry *entry = mark > 0 ? &run->options->materials.items[mark - 1] : NULL;
    fprintf(run->text, " %s=", entry ? entry->option : MATERIALS[m]);
    put_plain(entry ? entry->value : mark == MIXED ? "mixed" : "1 (default)", run->text);
  }
}

static void print_materials(const struct run *run, int64_t cells, int32_t *marks) {
  struct group g;
  int32_t regions = 0, seen = 0, defaults = 0;
  for (int32_t k = 0; get_group(run->mesh, k, &g); k++) regions += g.dimension == 2;
  if (regions < (run->options->materials.count ? 1 : 2)) return;
  paint_materials(run, cells, marks);
  paint_conductors(run, marks);
  for (int32_t k = 0; get_group(run->mesh, k, &g); k++) {
    if (g.dimension != 2) continue;
    if (++seen > MOST_LISTED) {
      defaults += common_mark(&g, marks) == UNSET;
      continue;
    }
    fputs(seen == 1 ? "materials: " : "; ", run->text);
    print_region(run, &g, cells, marks);
  }
  if (seen > MOST_LISTED)
    fprintf(run->text, "; and %d more, %d with the default eps", seen - MOST_LISTED, defaults);
  fputc('\n', run->text);
}

// `conductors` marks the cells of regions that are conductors.
static bool has_open_edge(const m2d_mesh *mesh, const struct group *curve, const int32_t *walls,
                          const int32_t *conductors) {
  for (int32_t k = 0; k < curve->count; k++) {
    int32_t vertices[2], cells[2] = {-1, -1};
    m2d_mesh_get_edge(mesh, curve->members[k], vertices, cells);
    if (cells[1] >= 0 && !walls[curve->members[k]] && conductors[cells[0]] != CONDUCTOR &&
        conductors[cells[1]] != CONDUCTOR)
      return true;
  }
  return false;
}

static void print_open_curves(const struct run *run, int32_t *walls, const int32_t *conductors) {
  const struct entries *list = &run->options->walls;
  for (int32_t k = 0; k < list->count; k++) {
    const char *key = wall_name(&list->items[k]);
    if (key) paint(run->mesh, 1, key, 1, walls);
  }
  for (int32_t k = 0; k < run->options->lines.count; k++)
    if (line_name(run, k)) paint(run->mesh, 1, line_name(run, k), 1, walls);
  struct group g;
  int32_t seen = 0;
  for (int32_t k = 0; get_group(run->mesh, k, &g); k++) {
    if (g.dimension != 1 || !has_open_edge(run->mesh, &g, walls, conductors) ||
        ++seen > MOST_LISTED)
      continue;
    fputs(seen == 1 ? "interior curves that are no wall (see --pec): " : ", ", run->text);
    print_name(run->text, &g);
  }
  if (seen > MOST_LISTED) fprintf(run->text, " and %d more", seen - MOST_LISTED);
  if (seen) fputc('\n', run->text);
}

static void print_loss(const struct run *run, const struct entry *entry, bool inside, bool *begun) {
  fputs(*begun ? "; " : "losses: ", run->text);
  put_plain(entry->name ? entry->name : inside ? "all regions" : "all electric walls", run->text);
  fprintf(run->text, "%s %s=", entry->name && !inside ? " as a wall" : "", entry->option);
  put_plain(entry->value, run->text);
  *begun = true;
}

static void print_losses(const struct run *run) {
  const struct options *o = run->options;
  bool begun = false;
  for (int32_t k = 0; k < o->tangents.count; k++)
    print_loss(run, &o->tangents.items[k], true, &begun);
  for (int32_t k = 0; k < o->walls.count; k++) {
    const struct entry *wall = &o->walls.items[k];
    if (!strcmp(wall->option, "conductivity") || !strcmp(wall->option, "surface-impedance"))
      print_loss(run, wall, is_meshed_conductor(run, wall), &begun);
    if (!undoes_loss(run, wall)) continue;
    fputs("; none on ", run->text);
    put_plain(wall->value, run->text);
  }
  if (begun) fputc('\n', run->text);
}

outcome report_problem(struct run *run) {
  if (run->options->json || !run->leads) return SUCCESS;
  int64_t cells = 0, edges = 0;
  CALL(m2d_mesh_get_count(run->mesh, M2D_COUNT_CELLS, &cells));
  CALL(m2d_mesh_get_count(run->mesh, M2D_COUNT_EDGES, &edges));
  int32_t *marks = calloc((size_t)(edges + COUNT_OF(MATERIALS) * cells), sizeof *marks);
  if (!marks) return complain(FAILURE, "out of memory");
  print_materials(run, cells, marks + edges);
  print_losses(run);
  print_open_curves(run, marks, marks + edges);
  free(marks);
  return SUCCESS;
}
