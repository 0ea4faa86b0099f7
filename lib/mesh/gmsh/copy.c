#include "mesh/gmsh/copy.h"

enum { MAX_TAG = INT32_MAX / 2 - 1 }; // the greatest that model_read() accepts

static m2d_status too_many(const struct msh_copy *copy, const char *what, int32_t limit) {
  return FAIL(copy->arena->context, M2D_ERROR_LIMIT, "'%s' has more %s than the limit of %d",
              copy->scanner->path, what, limit);
}

m2d_status copy_add_node(struct msh_copy *copy, int64_t tag) {
  const int64_t index = copy->nodes.count;
  if (index == MAX_TAG) return too_many(copy, "nodes", MAX_TAG);
  if (tag_map_find(&copy->nodes, tag) >= 0)
    return MALFORMED(copy->scanner, "node %lld is defined twice", (long long)tag);
  GROW(copy->arena, copy->xyz, index);
  return tag_map_insert(copy->arena, &copy->nodes, tag, (int32_t)index);
}

m2d_status copy_read_position(struct msh_copy *copy, int64_t index) {
  for (int32_t d = 0; d < 3; d++) TRY(scan_real(copy->scanner, &copy->xyz[index][d]));
  return M2D_OK;
}

m2d_status copy_check_type(const struct msh_copy *copy, int32_t type, struct cell_kind *kind) {
  *kind = element_kind(type);
  if (element_is_solid(type))
    return FAIL(copy->arena->context, M2D_ERROR_MESH,
                "'%s' is a 3D mesh; mesh a plane cross-section instead (gmsh -2)",
                copy->scanner->path);
  if (kind->shape) return M2D_OK;
  return MALFORMED(copy->scanner, "element type %d is no point, line, triangle or quadrilateral",
                   type);
}

static m2d_status read_node(struct msh_copy *copy, int64_t element, int32_t *node) {
  int64_t tag = 0;
  TRY(scan_tag(copy->scanner, &tag));
  const int32_t index = tag_map_find(&copy->nodes, tag);
  if (index < 0)
    return MALFORMED(copy->scanner, "element %lld names node %lld, which is not defined",
                     (long long)element, (long long)tag);
  const double *x = copy->xyz[index];
  if (!(fabs(x[0]) < MAX_COORDINATE && fabs(x[1]) < MAX_COORDINATE && fabs(x[2]) < MAX_COORDINATE))
    return FAIL(copy->arena->context, M2D_ERROR_MESH,
                "'%s': node %lld lies at (%g, %g, %g); coordinates must be finite and below %g",
                copy->scanner->path, (long long)tag, x[0], x[1], x[2], MAX_COORDINATE);
  *node = index + 1;
  return M2D_OK;
}

static m2d_status append(struct msh_copy *copy, int32_t count, const int32_t *words) {
  for (int32_t k = 0; k < count; k++) {
    GROW(copy->arena, copy->words, copy->word_count);
    copy->words[copy->word_count++] = words[k];
  }
  return M2D_OK;
}

// Gmsh gives groups to whole entities, and takes all triangles of an entity to be of one order, so
// every pair of a group and a type becomes an entity.
static m2d_status list_element(struct msh_copy *copy, int32_t type, int32_t group, int32_t size,
                               const int32_t *nodes) {
  const int64_t key = (int64_t)group * TYPE_END + type;
  if (copy->element_count == MAX_TAG) return too_many(copy, "elements", MAX_TAG);
  if (tag_map_find(&copy->entities, key) < 0) {
    if (copy->entities.count == 2 * (int64_t)MAX_GROUPS)
      return too_many(copy, "groups", MAX_GROUPS);
    TRY(tag_map_insert(copy->arena, &copy->entities, key, (int32_t)copy->entities.count + 1));
  }
  const int32_t head[] = {
      type, 1, 2, ++copy->element_count, group, tag_map_find(&copy->entities, key)};
  TRY(append(copy, COUNT_OF(head), head));
  return append(copy, size, nodes);
}

m2d_status copy_read_element(struct msh_copy *copy, int64_t tag, int32_t type,
                             struct physicals groups) {
  const struct cell_kind kind = element_kind(type);
  const int32_t dimension = kind_dimension(kind);
  int32_t nodes[UINT8_MAX];
  for (int32_t k = 0; k < kind.size; k++) TRY(read_node(copy, tag, &nodes[k]));
  GROW(copy->arena, copy->listings, copy->listing_count);
  copy->listings[copy->listing_count++] =
      (struct listing){.tag = tag, .cell = dimension == 2 ? copy->element_count + 1 : 0};
  if (dimension == 0) return M2D_OK;
  if (groups.count > MAX_GROUPS_PER_ELEMENT)
    return too_many(copy, "groups on one element", MAX_GROUPS_PER_ELEMENT);
  copy->has_cells |= dimension == 2;
  copy->has_lines |= dimension == 1;
  copy->has_groups[dimension] |= groups.count > 0;
  for (int32_t g = 0; g < groups.count; g++)
    TRY(list_element(copy, type, groups.numbers[g], kind.size, nodes));
  return dimension == 2 && groups.count == 0 ? list_element(copy, type, 0, kind.size, nodes)
                                             : M2D_OK;
}

// The caller looks at the stream's error flag.
void copy_write(const struct msh_copy *copy, FILE *stream) {
  (void)fputs("$MeshFormat\n2.2 1 8\n", stream);
  (void)fwrite(&(int32_t){1}, sizeof(int32_t), 1, stream);
  (void)fprintf(stream, "\n$EndMeshFormat\n$Nodes\n%lld\n", (long long)copy->nodes.count);
  for (int32_t tag = 1; tag <= copy->nodes.count; tag++) {
    (void)fwrite(&tag, sizeof tag, 1, stream);
    (void)fwrite(copy->xyz[tag - 1], sizeof *copy->xyz, 1, stream);
  }
  (void)fprintf(stream, "\n$EndNodes\n$Elements\n%d\n", copy->element_count);
  (void)fwrite(copy->words, sizeof *copy->words, (size_t)copy->word_count, stream);
  (void)fputs("\n$EndElements\n", stream);
}
