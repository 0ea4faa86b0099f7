#include "mesh/gmsh/physical.h"

#include "mesh/gmsh/file.h"

#include <stdlib.h>
#include <string.h>

static m2d_status read_names(struct session *session, int32_t dimension, struct draft *names,
                             bool *guessed) {
  FROM_GMSH int *pairs = NULL;
  size_t size = 0;
  TRY(GMSH(session, ModelGetPhysicalGroups, &pairs, &size, dimension));
  for (size_t k = 1; k < size; k += 2) {
    FROM_GMSH char *name = NULL;
    struct group *group = NULL;
    TRY(GMSH(session, ModelGetPhysicalName, dimension, pairs[k], &name));
    TRY(draft_group(names, dimension, abs(pairs[k]), &group));
    TRY(text_copy_name(names->arena, name, (int64_t)strlen(name), &group->name, guessed));
  }
  return M2D_OK;
}

static m2d_status is_partitioned(struct session *session, bool *partitioned) {
  struct entities surfaces;
  TRY(model_entities(session, &session->arena, 2, &surfaces));
  for (int32_t k = 0; k < surfaces.count && !*partitioned; k++) {
    FROM_GMSH char *type = NULL;
    TRY(GMSH(session, ModelGetEntityType, 2, surfaces.tags[k], &type));
    *partitioned = strstr(type, "Partition") != NULL;
  }
  return M2D_OK;
}

// Gmsh takes every group with an underscore in its name for one that the partitioning made, and
// deletes it. So the names go first.
static m2d_status unpartition(struct session *session) {
  FROM_GMSH int *pairs = NULL;
  size_t size = 0;
  TRY(GMSH(session, ModelGetPhysicalGroups, &pairs, &size, -1));
  for (size_t k = 0; k < size; k += 2) {
    FROM_GMSH char *name = NULL;
    TRY(GMSH(session, ModelGetPhysicalName, pairs[k], pairs[k + 1], &name));
    if (*name) TRY(GMSH(session, ModelRemovePhysicalName, name));
  }
  gmsh.ModelMeshUnpartition(&session->error);
  return session_status(session, "gmshModelMeshUnpartition");
}

m2d_status physical_take_names(struct session *session, struct draft *names, struct notes *notes) {
  bool guessed = false, partitioned = false;
  for (int32_t dimension = 1; dimension <= 2; dimension++)
    TRY(read_names(session, dimension, names, &guessed));
  if (guessed) note(notes, "the script's group names are not UTF-8 and were read as Windows-1252");
  TRY(is_partitioned(session, &partitioned));
  return partitioned ? unpartition(session) : M2D_OK;
}

void physical_give_names(const struct draft *names, struct draft *draft) {
  for (struct group *group = draft->groups; group < draft->groups + draft->group_count; group++) {
    const int32_t index =
        tag_map_find(&names->group_index, dimension_tag(group->dimension, group->number));
    if (index >= 0) group->name = names->groups[index].name;
  }
}

enum { SEARCHED_GROUPS = 1024 }; // an empty group with a higher number goes unnoticed

// Gmsh lists no group without surfaces, but keeps its name, so the low numbers are tried.
static m2d_status note_empty_groups(struct session *session, const bool used[SEARCHED_GROUPS],
                                    struct notes *notes) {
  char names[256] = "", item[80];
  for (int number = 1; number < SEARCHED_GROUPS; number++) {
    FROM_GMSH char *name = NULL;
    if (!used[number]) TRY(GMSH(session, ModelGetPhysicalName, 2, number, &name));
    if (!name || !*name) continue;
    (void)snprintf(item, sizeof item, "'%.64s'", name);
    list_append(names, sizeof names, item);
  }
  if (*names)
    note(notes,
         "the Physical Surface %s holds no surface that exists; check its numbers, which Boolean "
         "operations change",
         names);
  return M2D_OK;
}

m2d_status physical_drop_ungrouped(struct session *session, struct entities *surfaces,
                                   struct notes *notes) {
  double save_all = 0;
  int32_t kept = 0, dropped = 0;
  bool used[SEARCHED_GROUPS] = {false};
  TRY(GMSH(session, OptionGetNumber, "Mesh.SaveAll", &save_all));
  for (int32_t k = 0; save_all == 0 && k < surfaces->count; k++) {
    FROM_GMSH int *numbers = NULL;
    size_t count = 0;
    TRY(GMSH(session, ModelGetPhysicalGroupsForEntity, 2, surfaces->tags[k], &numbers, &count));
    for (size_t j = 0; j < count; j++)
      if (numbers[j] > 0 && numbers[j] < SEARCHED_GROUPS) used[numbers[j]] = true;
    if (count > 0)
      surfaces->tags[kept++] = surfaces->tags[k];
    else
      dropped = surfaces->tags[k];
  }
  if (save_all == 0 && kept < surfaces->count) TRY(note_empty_groups(session, used, notes));
  if (kept == 0 || kept == surfaces->count) return M2D_OK;
  note(notes,
       "%d of the script's surfaces, such as surface %d, are in no physical group and are left "
       "out; to keep them, correct a wrong number in a Physical Surface, add one, or set "
       "Mesh.SaveAll = 1",
       surfaces->count - kept, dropped);
  surfaces->count = kept;
  return M2D_OK;
}
