#include "io/msh_entities.h"

// A set of groups: those of its parent, and one more. Set 0 is empty.
struct group_set {
  int32_t parent, number, size;
  int32_t child; // the set that was last made from this one
  int32_t member_count, entity;
};

// Each group moves its members on to larger sets.
static m2d_status find_sets(const m2d_mesh *mesh, int32_t dimension, struct arena *arena,
                            int32_t *set_of, int32_t *count, struct group_set **out) {
  struct group_set *sets = NULL;
  GROW(arena, sets, 0);
  sets[0] = (struct group_set){0};
  *count = 1;
  for (int32_t g = 0; g < mesh->group_count; g++) {
    const struct group *group = &mesh->groups[g];
    for (int32_t k = 0; group->dimension == dimension && k < group->count; k++) {
      const int32_t old = set_of[group->members[k]];
      if (sets[sets[old].child].number != group->number) {
        GROW(arena, sets, *count);
        sets[*count] =
            (struct group_set){.parent = old, .number = group->number, .size = sets[old].size + 1};
        sets[old].child = (*count)++;
      }
      set_of[group->members[k]] = sets[old].child;
    }
  }
  *out = sets;
  return M2D_OK;
}

static m2d_status make_entity(const struct group_set *sets, int32_t set, struct arena *arena,
                              struct msh_entity *entity) {
  entity->group_count = sets[set].size;
  NEW(arena, entity->groups, entity->group_count);
  NEW(arena, entity->members, sets[set].member_count);
  for (; set > 0; set = sets[set].parent) entity->groups[sets[set].size - 1] = sets[set].number;
  return M2D_OK;
}

m2d_status msh_find_entities(const m2d_mesh *mesh, int32_t dimension, struct arena *arena,
                             int32_t *count, struct msh_entity **entities) {
  SCRATCH(scratch, arena->context);
  const int32_t size = dimension == 2 ? mesh->cell_count : mesh->edge_count;
  struct group_set *sets = NULL;
  int32_t *set_of = NULL, set_count = 0;
  NEW(&scratch, set_of, size);
  TRY(find_sets(mesh, dimension, &scratch, set_of, &set_count, &sets));
  for (int32_t k = 0; k < size; k++) sets[set_of[k]].member_count += dimension == 2 || set_of[k];
  NEW(arena, *entities, set_count);
  *count = 0;
  for (int32_t set = 0; set < set_count; set++) {
    if (sets[set].member_count == 0) continue;
    sets[set].entity = (*count)++;
    TRY(make_entity(sets, set, arena, &(*entities)[sets[set].entity]));
  }
  for (int32_t k = 0; k < size; k++) {
    if (sets[set_of[k]].member_count == 0) continue;
    struct msh_entity *entity = &(*entities)[sets[set_of[k]].entity];
    entity->members[entity->count++] = k;
  }
  return M2D_OK;
}
