#include "mesh/gmsh/vet.h"

#include "mesh/gmsh/copy.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NAME_SIZE = 4096 }; // bytes; a longer name is taken as damage

struct vetting {
  struct scanner *scanner;
  struct msh_copy copy;
  struct draft *labels;
  int32_t version; // 2 or 4
  bool early;      // 4.0, whose tags are ints and stand beside their nodes
  struct tag_map entity_index;
  struct physicals *entities;
  int32_t data_region_count;
  int64_t partition_count; // that the file declares
  struct tag_map surface_partition;
  int32_t least_partition, greatest_partition; // of the cells
  bool periodic, guessed_encoding, has_names, has_elements;
};

static m2d_status read_format(struct vetting *v) {
  struct scanner *s = v->scanner;
  double version = 0;
  int32_t binary = 0, size = 0, one = 1;
  TRY(scan_real(s, &version));
  TRY(scan_int(s, &binary));
  TRY(scan_int(s, &size));
  v->version = version >= 2 && version < 3 ? 2 : version == 4 || version == 4.1 ? 4 : 0;
  v->early = version == 4;
  if (!v->version)
    return FAIL(s->context, M2D_ERROR_FILE,
                "'%s' has MSH version %g; save it as 4.1 or 2.2 (gmsh -save -format msh41)",
                s->path, version);
  if (binary && size != 8 && !(size == 4 && v->version == 4))
    return MALFORMED(s, "the data size is %d, not 8", size);
  s->binary_file = binary != 0;
  s->size_bytes = v->version == 4 ? size : 4;
  s->tag_bytes = v->early ? 4 : s->size_bytes;
  s->swapped = false;
  scan_begin_data(s);
  if (binary) TRY(scan_int(s, &one));
  s->swapped = one == 1 << 24;
  return one == 1 || s->swapped ? M2D_OK : MALFORMED(s, "the binary data are damaged");
}

static m2d_status name_group(struct vetting *v, int32_t dimension, int32_t number, const char *name,
                             int64_t size, struct group **group) {
  if (size > MAX_NAME_SIZE) return MALFORMED(v->scanner, "a name exceeds %d bytes", MAX_NAME_SIZE);
  TRY(draft_group(v->labels, dimension, number, group));
  return text_copy_name(v->labels->arena, name, size, &(*group)->name, &v->guessed_encoding);
}

// The sign of a group's number is an orientation, and 0 is no group.
static m2d_status read_group_number(struct scanner *s, int32_t *number) {
  TRY(scan_int(s, number));
  if (*number == INT32_MIN) return MALFORMED(s, "a group's number is out of range");
  *number = abs(*number);
  return M2D_OK;
}

static m2d_status read_names(struct vetting *v) {
  struct scanner *s = v->scanner;
  int64_t count = 0, size = 0;
  TRY(scan_count(s, 3, &count));
  for (int64_t k = 0; k < count; k++) {
    int32_t dimension = 0, number = 0;
    const char *name = NULL;
    struct group *group = NULL;
    TRY(scan_int(s, &dimension));
    TRY(read_group_number(s, &number));
    TRY(scan_name(s, &name, &size));
    if (dimension != 1 && dimension != 2) continue;
    TRY(name_group(v, dimension, number, name, size, &group));
    v->has_names = true;
  }
  return M2D_OK;
}

static m2d_status read_physicals(struct vetting *v, struct physicals *groups) {
  int64_t count = 0;
  int32_t *numbers = NULL;
  TRY(scan_count(v->scanner, 1, &count));
  if (count > MAX_GROUPS) return MALFORMED(v->scanner, "an entity is in too many groups");
  if (count > 0) NEW(v->copy.arena, numbers, count);
  *groups = (struct physicals){.numbers = numbers};
  for (int64_t k = 0; k < count; k++) {
    int32_t number = 0, i = 0;
    TRY(read_group_number(v->scanner, &number));
    while (i < groups->count && numbers[i] != number) i++;
    if (number && i == groups->count && i <= MAX_GROUPS_PER_ELEMENT)
      numbers[groups->count++] = number;
  }
  return M2D_OK;
}

static m2d_status skip_list(struct scanner *s, int32_t numbers) {
  int64_t count = 0;
  TRY(scan_count(s, numbers, &count));
  return scan_skip_ints(s, count * numbers);
}

static m2d_status read_partitions(struct vetting *v, int32_t dimension, int32_t entity) {
  int64_t count = 0;
  TRY(scan_count(v->scanner, 1, &count));
  for (int64_t k = 0; k < count; k++) {
    int32_t partition = 0;
    TRY(scan_int(v->scanner, &partition));
    if (dimension == 2 && partition >= 0 && tag_map_find(&v->surface_partition, entity) < 0)
      TRY(tag_map_insert(v->copy.arena, &v->surface_partition, entity, partition));
  }
  return M2D_OK;
}

static m2d_status read_entity(struct vetting *v, int32_t dimension, bool partitioned) {
  struct scanner *s = v->scanner;
  int32_t tag = 0, parent_dimension = dimension;
  struct physicals groups;
  TRY(scan_int(s, &tag));
  if (partitioned) {
    TRY(scan_int(s, &parent_dimension));
    TRY(scan_skip_ints(s, 1));
    TRY(read_partitions(v, dimension, tag));
  }
  TRY(scan_skip_reals(s, dimension == 0 && !v->early ? 3 : 6));
  TRY(read_physicals(v, &groups));
  if (dimension > 0) TRY(skip_list(s, 1));
  // A seam between partitions lists the groups of the surface that it cuts.
  if (parent_dimension != dimension) groups.count = 0;
  const int64_t key = dimension_tag(dimension, tag), index = v->entity_index.count;
  if (groups.count == 0 || tag_map_find(&v->entity_index, key) >= 0) return M2D_OK;
  GROW(v->copy.arena, v->entities, index);
  v->entities[index] = groups;
  return tag_map_insert(v->copy.arena, &v->entity_index, key, (int32_t)index);
}

static m2d_status read_entities(struct vetting *v, bool partitioned) {
  struct scanner *s = v->scanner;
  int64_t counts[4];
  if (v->has_elements) return MALFORMED(s, "the entities must come before the elements");
  scan_begin_data(s);
  if (partitioned) {
    TRY(scan_size(s, &v->partition_count));
    TRY(skip_list(s, 2)); // ghost entities
  }
  for (int32_t d = 0; d < 4; d++) TRY(scan_count(s, 5, &counts[d]));
  for (int32_t d = 0; d < 4; d++)
    for (int64_t k = 0; k < counts[d]; k++) TRY(read_entity(v, d, partitioned));
  return M2D_OK;
}

static m2d_status read_nodes_2(struct vetting *v, bool parametric) {
  struct scanner *s = v->scanner;
  int64_t count = 0, tag = 0;
  TRY(scan_count(s, 4, &count));
  scan_begin_data(s);
  for (int64_t k = 0; k < count; k++) {
    int32_t dimension = 0;
    TRY(scan_size(s, &tag));
    TRY(copy_add_node(&v->copy, tag));
    TRY(copy_read_position(&v->copy, v->copy.nodes.count - 1));
    if (!parametric) continue;
    TRY(scan_int(s, &dimension));
    TRY(scan_skip_ints(s, 1));
    TRY(scan_skip_reals(s, dimension < 3 ? dimension : 0));
  }
  return M2D_OK;
}

// An ASCII line is tag, type, label count, labels, nodes. A binary block is type, element count,
// label count, and then tag, labels and nodes for each. The first label is the group.
static m2d_status read_elements_2(struct vetting *v) {
  struct scanner *s = v->scanner;
  int64_t count = 0, left_in_block = 0, label_count = 0, tag = 0;
  int32_t type = 0;
  TRY(scan_count(s, 3, &count));
  scan_begin_data(s);
  for (int64_t k = 0; k < count; k++, left_in_block--) {
    struct cell_kind kind;
    int32_t group = 0;
    if (!s->binary) TRY(scan_size(s, &tag));
    while (left_in_block == 0) {
      left_in_block = 1;
      TRY(scan_int(s, &type));
      TRY(copy_check_type(&v->copy, type, &kind));
      if (s->binary) TRY(scan_count(s, kind.size, &left_in_block));
      TRY(scan_count(s, 1, &label_count));
    }
    if (s->binary) TRY(scan_size(s, &tag));
    if (label_count > 0) TRY(read_group_number(s, &group));
    TRY(scan_skip_ints(s, label_count - 1));
    TRY(copy_read_element(&v->copy, tag, type,
                          (struct physicals){.count = group != 0, .numbers = &group}));
  }
  return M2D_OK;
}

// In version 4, nodes and elements come in blocks, one for each entity and type.
struct msh_block {
  int32_t dimension, entity, type; // for nodes, the type tells whether parameters follow
  int64_t count;
};

static m2d_status read_place(struct vetting *v, const struct msh_block *block, int64_t node) {
  TRY(copy_read_position(&v->copy, node));
  return scan_skip_reals(v->scanner, block->type ? block->dimension : 0);
}

static m2d_status read_node_block(struct vetting *v, const struct msh_block *block) {
  const int64_t first = v->copy.nodes.count;
  for (int64_t k = 0, tag = 0; k < block->count; k++) {
    TRY(scan_tag(v->scanner, &tag));
    TRY(copy_add_node(&v->copy, tag));
    if (v->early) TRY(read_place(v, block, first + k));
  }
  for (int64_t k = 0; !v->early && k < block->count; k++) TRY(read_place(v, block, first + k));
  return M2D_OK;
}

static m2d_status read_element_block(struct vetting *v, const struct msh_block *block) {
  struct cell_kind kind;
  TRY(copy_check_type(&v->copy, block->type, &kind));
  const int32_t entity =
      tag_map_find(&v->entity_index, dimension_tag(kind_dimension(kind), block->entity));
  const struct physicals groups = entity < 0 ? (struct physicals){0} : v->entities[entity];
  const int32_t partition = tag_map_find(&v->surface_partition, block->entity);
  if (kind_dimension(kind) == 2 && partition >= 0) {
    v->least_partition = MIN_OF(v->least_partition, partition);
    v->greatest_partition = MAX_OF(v->greatest_partition, partition);
  }
  for (int64_t k = 0, tag = 0; k < block->count; k++) {
    TRY(scan_tag(v->scanner, &tag));
    TRY(copy_read_element(&v->copy, tag, block->type, groups));
  }
  return M2D_OK;
}

static m2d_status read_blocks(struct vetting *v,
                              m2d_status (*read_block)(struct vetting *,
                                                       const struct msh_block *)) {
  struct scanner *s = v->scanner;
  int64_t block_count = 0, declared = 0, found = 0, tag = 0;
  scan_begin_data(s);
  TRY(scan_count(s, 4, &block_count));
  TRY(scan_count(s, 2, &declared));
  for (int32_t k = 0; k < 2 && !v->early; k++)
    TRY(scan_size(s, &tag)); // the least and the greatest
  for (int64_t k = 0; k < block_count; k++) {
    struct msh_block block;
    TRY(scan_int(s, v->early ? &block.entity : &block.dimension));
    TRY(scan_int(s, v->early ? &block.dimension : &block.entity));
    TRY(scan_int(s, &block.type));
    TRY(scan_count(s, 2, &block.count));
    TRY(read_block(v, &block));
    found += block.count;
  }
  if (found >= declared) return M2D_OK;
  return MALFORMED(s, "%lld items are declared but only %lld listed", (long long)declared,
                   (long long)found);
}

static m2d_status read_indicator(struct vetting *v, const char *name, int64_t size) {
  struct scanner *s = v->scanner;
  struct group *group = NULL;
  v->data_region_count++;
  // scikit-fem passes on the sets in which meshio keeps Gmsh's own bookkeeping.
  if (!strncmp(name, "gmsh:", strlen("gmsh:"))) return M2D_OK;
  TRY(name_group(v, 2, v->data_region_count, name, size, &group));
  scan_begin_data(s);
  for (int64_t k = 0; k < v->copy.listing_count; k++) {
    const struct listing *listing = &v->copy.listings[k];
    int32_t tag = 0;
    double value = 0;
    TRY(scan_int(s, &tag));
    TRY(scan_real(s, &value));
    if (tag != listing->tag || (value != 0 && value != 1)) {
      group->count = 0;
      break;
    }
    if (value == 1 && listing->cell) TRY(draft_add_member(v->labels, group, listing->cell));
  }
  return M2D_OK;
}

// scikit-fem saves a region as a field "skfem:s:<name>" that is 1 on its cells and 0 elsewhere.
static m2d_status read_element_data(struct vetting *v) {
  static const char head[] = "\"skfem:s:";
  struct scanner *s = v->scanner;
  const char *name = NULL;
  int64_t size = 0, count = 0, components = 0;
  if (v->copy.has_groups[2] || !scan_more(s) || *s->at++ != '1' || !scan_more(s) ||
      strncmp(s->at, head, strlen(head)) != 0)
    return M2D_OK;
  TRY(scan_name(s, &name, &size));
  if (*name == '"') return M2D_OK; // the closing quote is missing
  TRY(scan_count(s, 1, &count));
  TRY(scan_skip_reals(s, count));
  TRY(scan_count(s, 1, &count));
  if (count != 3) return M2D_OK;
  TRY(scan_skip_ints(s, 1));
  TRY(scan_size(s, &components));
  TRY(scan_size(s, &count));
  if (components != 1 || count != v->copy.listing_count) return M2D_OK;
  return read_indicator(v, name + strlen(head) - 1, size - (int64_t)strlen(head) + 1);
}

static bool in_section(const struct vetting *v, const char *name) {
  return strcmp(v->scanner->section, name) == 0;
}

static m2d_status pass_section(struct vetting *v) {
  struct scanner *s = v->scanner;
  if (in_section(v, "ElementData")) TRY(read_element_data(v));
  const char *first = s->at;
  TRY(scan_skip_section(s));
  // An empty section holds a zero count at most.
  for (const char *c = first; in_section(v, "Periodic") && *c != '$'; c++)
    v->periodic |= *c != '0' && *c != '\0' && !strchr(" \t\r\n", *c);
  return M2D_OK;
}

static const char *other_content(const struct scanner *s) {
  if (s->start == s->end) return "it is empty";
  if (strncmp(s->start, "\x1f\x8b", 2) == 0) return "it is compressed";
  if (*s->start == '(')
    return "it looks like an ANSYS mesh, which meshio writes unless file_format is \"gmsh22\"";
  return "it does not begin with $MeshFormat";
}

static m2d_status not_msh(const struct scanner *s) {
  return FAIL(s->context, M2D_ERROR_FILE,
              "'%s' is not a Gmsh MSH file: %s; save the mesh as MSH 4.1 or 2.2", s->path,
              other_content(s));
}

static m2d_status read_section(struct vetting *v) {
  if (in_section(v, "MeshFormat"))
    TRY(read_format(v));
  else if (!v->version)
    return in_section(v, "Comments") ? scan_skip_section(v->scanner) : not_msh(v->scanner);
  else if (in_section(v, "PhysicalNames"))
    TRY(read_names(v));
  else if (v->version == 4 && (in_section(v, "Entities") || in_section(v, "PartitionedEntities")))
    TRY(read_entities(v, !in_section(v, "Entities")));
  else if (in_section(v, "Nodes"))
    TRY(v->version == 2 ? read_nodes_2(v, false) : read_blocks(v, read_node_block));
  else if (v->version == 2 && in_section(v, "ParametricNodes"))
    TRY(read_nodes_2(v, true));
  else if (in_section(v, "Elements"))
    TRY(v->version == 2 ? read_elements_2(v) : read_blocks(v, read_element_block));
  else
    return pass_section(v);
  v->has_elements |= in_section(v, "Elements");
  return scan_leave_section(v->scanner);
}

static m2d_status conclude(const struct vetting *v, struct notes *notes) {
  const struct scanner *s = v->scanner;
  if (!v->version) return not_msh(s);
  if (!v->has_elements)
    return FAIL(s->context, M2D_ERROR_FILE,
                "'%s' has no $Elements: it is truncated or was saved before meshing", s->path);
  if (!v->copy.has_cells)
    return FAIL(s->context, M2D_ERROR_MESH,
                "'%s' has no 2D cells%s; mesh it in 2D, and give the surfaces a physical group "
                "(Physical Surface), since Gmsh saves only what is in groups once there is one",
                s->path, v->copy.has_lines ? ", only curves" : "");
  if (v->periodic)
    note(notes, "the periodic section of '%s' is ignored: its curves are ordinary walls", s->path);
  if (v->partition_count > 1 && v->least_partition == v->greatest_partition)
    note(notes,
         "'%s' holds only one of the mesh's %lld partitions, and so part of the domain; save all "
         "in one file (Mesh.PartitionSplitMeshFiles = 0)",
         s->path, (long long)v->partition_count);
  if (v->guessed_encoding)
    note(notes, "group names in '%s' are not UTF-8 and were read as Windows-1252", s->path);
  if (v->has_names && !v->copy.has_groups[1] && !v->copy.has_groups[2])
    note(notes, "'%s' names groups, but no element is in one; in MSH 2.2, Mesh.SaveAll drops them",
         s->path);
  return M2D_OK;
}

m2d_status msh_vet(const char *path, const struct text *text, FILE *copy, struct draft *labels,
                   struct notes *notes) {
  SCRATCH(scratch, labels->arena->context);
  struct scanner s = {.context = scratch.context,
                      .path = path,
                      .start = text->bytes,
                      .at = text->bytes,
                      .end = text->bytes + text->size};
  struct vetting v = {.scanner = &s,
                      .copy = {.arena = &scratch, .scanner = &s},
                      .labels = labels,
                      .least_partition = INT32_MAX};
  if (!scan_more(&s) || *s.at != '$') return not_msh(&s);
  while (scan_enter_section(&s)) TRY(read_section(&v));
  TRY(conclude(&v, notes));
  copy_write(&v.copy, copy);
  return M2D_OK;
}
