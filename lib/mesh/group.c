#include "mesh/group.h"

#include "mesh/implied.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *kind_name(int32_t dimension) { return dimension == 2 ? "region" : "curve"; }

static int compare_members(const void *a, const void *b) {
  const int32_t x = *(const int32_t *)a, y = *(const int32_t *)b;
  return (x > y) - (x < y);
}

static int32_t sort_unique(int32_t count, int32_t *members) {
  bool sorted = true;
  for (int32_t k = 1; k < count && sorted; k++) sorted = members[k - 1] <= members[k];
  if (!sorted) qsort(members, (size_t)count, sizeof *members, compare_members);
  int32_t kept = 0;
  for (int32_t k = 0; k < count; k++)
    if (kept == 0 || members[kept - 1] != members[k]) members[kept++] = members[k];
  return kept;
}

// The index of a group, or -1.
static int32_t find_number(const m2d_mesh *mesh, int32_t dimension, long number) {
  if (number < 1 || number > INT32_MAX) return -1;
  return tag_map_find(&mesh->group_index, dimension_tag(dimension, (int32_t)number));
}

m2d_status mesh_add_group(m2d_mesh *mesh, int32_t dimension, int32_t number, const char *name,
                          int32_t count, const int32_t *members) {
  m2d_context *context = context_of(mesh);
  REQUIRE(context, number > 0, "a %s's number must be positive, not %d", kind_name(dimension),
          number);
  REQUIRE(context, find_number(mesh, dimension, number) < 0, "the mesh has a %s %d already",
          kind_name(dimension), number);
  struct group group = {.dimension = dimension, .number = number};
  TRY(arena_copy_text(arena_of(mesh), name ? name : "", &group.name));
  NEW(arena_of(mesh), group.members, count);
  if (count > 0) memcpy(group.members, members, (size_t)count * sizeof *members);
  group.count = sort_unique(count, group.members);
  GROW(arena_of(mesh), mesh->groups, mesh->group_count);
  TRY(tag_map_insert(arena_of(mesh), &mesh->group_index, dimension_tag(dimension, number),
                     mesh->group_count));
  mesh->groups[mesh->group_count++] = group;
  for (int32_t k = 0; dimension == 2 && k < group.count; k++)
    if (!mesh->cell_region[group.members[k]]) mesh->cell_region[group.members[k]] = number;
  mesh_forget_derived(mesh);
  return M2D_OK;
}

static void report_unknown_group(const m2d_mesh *mesh, int32_t dimension, const char *key) {
  char lists[2][400] = {"", ""}, item[128];
  for (int32_t g = 0; g < mesh->group_count; g++) {
    const struct group *group = &mesh->groups[g];
    if (*group->name)
      (void)snprintf(item, sizeof item, "'%.100s' (%d)", group->name, group->number);
    else
      (void)snprintf(item, sizeof item, "%d", group->number);
    list_append(lists[group->dimension - 1], sizeof lists[0], item);
  }
  const char *no_regions = dimension == 1 ? "none" : "none (name them with Physical Surface)";
  const char *no_curves = dimension == 1 ? "none (name them with Physical Curve)" : "none";
  const char *implied = dimension == 1 && !implied_number(key)
                            ? "; boundary, unnamed, left, right, bottom and top need no group"
                            : "";
  report_failure(context_of(mesh), M2D_ERROR_NOT_FOUND,
                 "the mesh has no %s '%.100s'; its regions: %s; its curves: %s%s",
                 kind_name(dimension), key, *lists[1] ? lists[1] : no_regions,
                 *lists[0] ? lists[0] : no_curves, implied);
}

static bool has_region_named(const m2d_mesh *mesh, const char *name) {
  for (int32_t g = 0; g < mesh->group_count; g++)
    if (mesh->groups[g].dimension == 2 && !strcmp(mesh->groups[g].name, name)) return true;
  return false;
}

static m2d_status find_exterior_part(m2d_mesh *mesh, const char *key, const struct group **curve) {
  TRY(mesh_exterior_part(mesh, implied_number(key), curve));
  if (*curve) return M2D_OK;
  return FAIL(context_of(mesh), M2D_ERROR_NOT_FOUND, "the mesh has no curve '%s': %s", key,
              implied_number(key) == CURVE_UNNAMED
                  ? "every exterior edge is in a curve"
                  : "no edge runs along that side of the box around it");
}

bool mesh_has_group(const m2d_mesh *mesh, int32_t dimension, const char *key) {
  char *end = NULL;
  const long number = strtol(key, &end, 10);
  for (int32_t g = 0; *key && g < mesh->group_count; g++)
    if (mesh->groups[g].dimension == dimension && !strcmp(mesh->groups[g].name, key)) return true;
  return (!*end && find_number(mesh, dimension, number) >= 0) ||
         (dimension == 1 && implied_number(key) && !has_region_named(mesh, key));
}

m2d_status mesh_find_group(m2d_mesh *mesh, int32_t dimension, const char *key,
                           const struct group **group) {
  int32_t found = -1;
  for (int32_t g = 0; *key && g < mesh->group_count; g++) {
    if (mesh->groups[g].dimension != dimension || strcmp(mesh->groups[g].name, key) != 0) continue;
    if (found >= 0)
      return FAIL(context_of(mesh), M2D_ERROR_NOT_FOUND,
                  "the %ss %d and %d are both named '%.100s'; give each by its number",
                  kind_name(dimension), mesh->groups[found].number, mesh->groups[g].number, key);
    found = g;
  }
  char *end = NULL;
  const long number = strtol(key, &end, 10);
  if (found < 0 && !*end) found = find_number(mesh, dimension, number);
  if (found < 0 && dimension == 1 && implied_number(key) && !has_region_named(mesh, key))
    return find_exterior_part(mesh, key, group);
  if (found < 0) {
    report_unknown_group(mesh, dimension, key);
    return M2D_ERROR_NOT_FOUND;
  }
  *group = &mesh->groups[found];
  return M2D_OK;
}

// The entities that come from entity k of the source are heirs[start[k]] to heirs[start[k+1] - 1].
struct lineage {
  int32_t *start, *heirs;
};

static m2d_status trace_lineage(struct arena *arena, int32_t source_count, int32_t count,
                                const int32_t *origin, struct lineage *lineage) {
  NEW(arena, lineage->start, source_count + 2);
  NEW(arena, lineage->heirs, count);
  for (int32_t k = 0; k < count; k++)
    if (!origin || origin[k] >= 0) lineage->start[(origin ? origin[k] : k) + 2]++;
  for (int32_t k = 0; k < source_count; k++) lineage->start[k + 2] += lineage->start[k + 1];
  for (int32_t k = 0; k < count; k++)
    if (!origin || origin[k] >= 0)
      lineage->heirs[lineage->start[(origin ? origin[k] : k) + 1]++] = k;
  return M2D_OK;
}

static int32_t list_heirs(const struct lineage *lineage, const struct group *group,
                          int32_t *members) {
  int32_t count = 0;
  for (const int32_t *m = group->members; m < group->members + group->count; m++)
    for (int32_t i = lineage->start[*m]; i < lineage->start[*m + 1]; i++)
      members[count++] = lineage->heirs[i];
  return count;
}

m2d_status mesh_inherit_groups(m2d_mesh *mesh, const m2d_mesh *source, const int32_t *cell_origin,
                               const int32_t *edge_origin) {
  SCRATCH(scratch, context_of(mesh));
  struct lineage lineages[2];
  int32_t *members = NULL;
  TRY(trace_lineage(&scratch, source->edge_count, mesh->edge_count, edge_origin, &lineages[0]));
  TRY(trace_lineage(&scratch, source->cell_count, mesh->cell_count, cell_origin, &lineages[1]));
  NEW(&scratch, members, mesh->edge_count);
  for (int32_t g = 0; g < source->group_count; g++) {
    const struct group *group = &source->groups[g];
    const int32_t count = list_heirs(&lineages[group->dimension == 2], group, members);
    TRY(mesh_add_group(mesh, group->dimension, group->number, group->name, count, members));
  }
  for (int32_t g = 0; g < source->implied_count; g++) {
    const int32_t count = sort_unique(list_heirs(lineages, &source->implied[g], members), members);
    TRY(mesh_add_implied_curve(mesh, source->implied[g].number, count, members));
  }
  return M2D_OK;
}

m2d_status m2d_mesh_find_group(m2d_mesh *mesh, int32_t dimension, const char *key, int32_t *count,
                               const int32_t **members) {
  NOT_NULL(NULL, mesh);
  NOT_NULL(context_of(mesh), key);
  IN_RANGE(context_of(mesh), dimension, 1, 2);
  const struct group *group = NULL;
  TRY(mesh_find_group(mesh, dimension, key, &group));
  if (count) *count = group->count;
  if (members) *members = group->members;
  return M2D_OK;
}

m2d_status m2d_mesh_add_region(m2d_mesh *mesh, int32_t number, const char *name, int32_t count,
                               const int32_t *cells) {
  NOT_NULL(NULL, mesh);
  NOT_NULL(context_of(mesh), cells);
  IN_RANGE(context_of(mesh), count, 0, INT32_MAX);
  for (int32_t k = 0; k < count; k++) IN_RANGE(context_of(mesh), cells[k], 0, mesh->cell_count - 1);
  return mesh_add_group(mesh, 2, number, name, count, cells);
}

m2d_status m2d_mesh_add_curve(m2d_mesh *mesh, int32_t number, const char *name, int32_t count,
                              const int32_t *vertex_pairs) {
  NOT_NULL(NULL, mesh);
  NOT_NULL(context_of(mesh), vertex_pairs);
  IN_RANGE(context_of(mesh), count, 0, INT32_MAX);
  SCRATCH(scratch, context_of(mesh));
  int32_t *edges = NULL;
  NEW(&scratch, edges, count);
  for (int64_t k = 0; k < count; k++) {
    edges[k] = mesh_find_edge(mesh, vertex_pairs[2 * k], vertex_pairs[2 * k + 1]);
    if (edges[k] < 0)
      return FAIL(context_of(mesh), M2D_ERROR_NOT_FOUND,
                  "curve %d: no edge joins vertices %d and %d", number, vertex_pairs[2 * k],
                  vertex_pairs[2 * k + 1]);
  }
  return mesh_add_group(mesh, 1, number, name, count, edges);
}

m2d_status m2d_mesh_get_group(const m2d_mesh *mesh, int32_t index, int32_t *dimension,
                              int32_t *number, const char **name, int32_t *count,
                              const int32_t **members) {
  NOT_NULL(NULL, mesh);
  IN_RANGE(context_of(mesh), index, 0, mesh->group_count - 1);
  const struct group *group = &mesh->groups[index];
  if (dimension) *dimension = group->dimension;
  if (number) *number = group->number;
  if (name) *name = group->name;
  if (count) *count = group->count;
  if (members) *members = group->members;
  return M2D_OK;
}
