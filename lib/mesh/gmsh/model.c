#include "mesh/gmsh/model.h"

#include "mesh/geometry.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

// How far a plane mesh may stray from its plane, relative to its size.
static const double FLATNESS = 1e-8;

struct model_reader {
  struct session *session;
  struct draft *draft;
  double (*xyz)[3];
  double low[3], high[3]; // the box of the cells' nodes
};

m2d_status model_entities(struct session *session, struct arena *arena, int32_t dimension,
                          struct entities *entities) {
  FROM_GMSH int *pairs = NULL;
  size_t size = 0;
  TRY(GMSH(session, ModelGetEntities, &pairs, &size, dimension));
  entities->count = (int32_t)(size / 2);
  NEW(arena, entities->tags, entities->count);
  for (int64_t k = 0; k < entities->count; k++) entities->tags[k] = pairs[2 * k + 1];
  return M2D_OK;
}

// Undoing a partition with ghost cells can leave a discrete surface that is empty.
static m2d_status drop_ghosts(struct session *session, struct entities *surfaces) {
  int32_t kept = 0;
  for (int32_t k = 0; k < surfaces->count; k++) {
    FROM_GMSH char *type = NULL;
    FROM_GMSH int *types = NULL;
    size_t count = 0;
    TRY(GMSH(session, ModelGetEntityType, 2, surfaces->tags[k], &type));
    TRY(GMSH(session, ModelMeshGetElementTypes, &types, &count, 2, surfaces->tags[k]));
    if (count > 0 || !strstr(type, "Discrete")) surfaces->tags[kept++] = surfaces->tags[k];
  }
  surfaces->count = kept;
  return M2D_OK;
}

m2d_status model_surfaces(struct session *session, const char *path, const char *remedy,
                          struct entities *surfaces) {
  m2d_context *context = session->arena.context;
  struct entities volumes;
  TRY(model_entities(session, &session->arena, 3, &volumes));
  TRY(model_entities(session, &session->arena, 2, surfaces));
  TRY(drop_ghosts(session, surfaces));
  if (volumes.count > 0)
    return FAIL(context, M2D_ERROR_MESH, "'%s' is a 3D model; give a plane cross-section instead",
                path);
  if (surfaces->count > 0) return M2D_OK;
  return FAIL(context, M2D_ERROR_MESH, "'%s' defines no surface, so there are no 2D cells; %s",
              path, remedy);
}

static m2d_status cannot_evaluate(struct session *session, int32_t curve) {
  return FAIL(session->arena.context, M2D_ERROR_EXTERNAL, "Gmsh cannot evaluate curve %d", curve);
}

m2d_status model_curve_bounds(struct session *session, int32_t curve, double bounds[2]) {
  FROM_GMSH double *low = NULL, *high = NULL;
  size_t size = 0;
  TRY(GMSH(session, ModelGetParametrizationBounds, 1, curve, &low, &size, &high, &size));
  if (size != 1) return cannot_evaluate(session, curve);
  bounds[0] = *low;
  bounds[1] = *high;
  return M2D_OK;
}

m2d_status model_curve_points(struct session *session, int32_t curve, int32_t count, double *t,
                              double (*xyz)[3]) {
  FROM_GMSH double *values = NULL;
  size_t size = 0;
  TRY(GMSH(session, ModelGetValue, 1, curve, t, (size_t)count, &values, &size));
  if (size != 3 * (size_t)count) return cannot_evaluate(session, curve);
  memcpy(xyz, values, size * sizeof *values);
  return M2D_OK;
}

// Raises `*end` above all the tags.
static m2d_status cover_tags(m2d_context *context, const size_t *tags, size_t count, int32_t *end) {
  for (size_t k = 0; k < count; k++) {
    if (tags[k] >= INT32_MAX / 2)
      return FAIL(context, M2D_ERROR_LIMIT, "Gmsh's tag %zu exceeds the limit of %d", tags[k],
                  INT32_MAX / 2);
    *end = MAX_OF(*end, (int32_t)tags[k] + 1);
  }
  return M2D_OK;
}

static m2d_status read_nodes(struct model_reader *r) {
  struct draft *draft = r->draft;
  FROM_GMSH size_t *tags = NULL;
  FROM_GMSH double *xyz = NULL, *parameters = NULL;
  size_t count = 0, size = 0;
  TRY(GMSH(r->session, ModelMeshGetNodes, &tags, &count, &xyz, &size, &parameters, &size, -1, -1, 0,
           0));
  TRY(cover_tags(draft->arena->context, tags, count, &draft->node_end));
  NEW(draft->arena, draft->xy, draft->node_end);
  NEW(draft->arena, r->xyz, draft->node_end);
  for (size_t k = 0; k < count; k++) memcpy(r->xyz[tags[k]], &xyz[3 * k], sizeof *r->xyz);
  return M2D_OK;
}

static m2d_status join_groups(struct model_reader *r, int32_t dimension, int32_t entity,
                              const size_t *tags, size_t count) {
  FROM_GMSH int *numbers = NULL;
  size_t size = 0;
  TRY(GMSH(r->session, ModelGetPhysicalGroupsForEntity, dimension, entity, &numbers, &size));
  for (size_t g = 0; g < size; g++) {
    struct group *group = NULL;
    if (numbers[g] == 0) continue;
    TRY(draft_group(r->draft, dimension, abs(numbers[g]), &group)); // the sign is an orientation
    for (size_t k = 0; k < count; k++) TRY(draft_add_member(r->draft, group, (int32_t)tags[k]));
  }
  return M2D_OK;
}

static void widen_box(struct model_reader *r, int32_t node) {
  const double *x = r->xyz[node];
  for (int32_t d = 0; d < 3; d++) {
    r->low[d] = MIN_OF(r->low[d], x[d]);
    r->high[d] = MAX_OF(r->high[d], x[d]);
  }
}

static m2d_status read_elements(struct model_reader *r, int32_t entity, int type) {
  struct draft *draft = r->draft;
  m2d_context *context = draft->arena->context;
  FROM_GMSH size_t *tags = NULL, *listed = NULL;
  size_t count = 0, size = 0;
  int32_t *nodes = NULL, end = 0, node_end = 0;
  TRY(GMSH(r->session, ModelMeshGetElementsByType, type, &tags, &count, &listed, &size, entity, 0,
           1));
  TRY(cover_tags(context, tags, count, &end));
  TRY(cover_tags(context, listed, size, &node_end));
  struct cell_kind kind = element_kind(type);
  const size_t stride = kind.size;
  if (!kind.shape || size != count * stride || node_end > draft->node_end)
    return FAIL(context, M2D_ERROR_MESH, "Gmsh made elements of the unsupported type %d", type);
  kind.size = (uint8_t)(kind.shape == SHAPE_LINE ? 2 : kind.shape * kind.order);
  for (; draft->element_end < end; draft->element_end++)
    GROW(draft->arena, draft->elements, draft->element_end);
  NEW(draft->arena, nodes, (int64_t)count * kind.size);
  for (size_t e = 0; e < count; e++, nodes += kind.size) {
    draft->elements[tags[e]] =
        (struct draft_element){.kind = kind, .entity = entity, .nodes = nodes};
    for (int32_t k = 0; k < kind.size; k++) {
      nodes[k] = (int32_t)listed[e * stride + k];
      if (kind.shape != SHAPE_LINE) widen_box(r, nodes[k]);
    }
  }
  return join_groups(r, kind_dimension(kind), entity, tags, count);
}

static m2d_status read_entity(struct model_reader *r, int32_t dimension, int32_t entity) {
  FROM_GMSH int *types = NULL;
  size_t count = 0;
  TRY(GMSH(r->session, ModelMeshGetElementTypes, &types, &count, dimension, entity));
  if (dimension == 2 && count == 0)
    return FAIL(r->draft->arena->context, M2D_ERROR_MESH,
                "Gmsh could not mesh surface %d; check that its curves close and do not cross",
                entity);
  for (size_t k = 0; k < count; k++) TRY(read_elements(r, entity, types[k]));
  return M2D_OK;
}

static bool is_constant(const struct model_reader *r, int32_t axis) {
  const double *low = r->low, *high = r->high;
  const double diameter = hypot(hypot(high[0] - low[0], high[1] - low[1]), high[2] - low[2]);
  return high[axis] - low[axis] <= FLATNESS * diameter + COORDINATE_ROUNDING * fabs(low[axis]);
}

static m2d_status project(const struct model_reader *r) {
  struct draft *draft = r->draft;
  int32_t normal = 2;
  while (normal >= 0 && !is_constant(r, normal)) normal--;
  if (normal < 0)
    return FAIL(draft->arena->context, M2D_ERROR_MESH,
                "the mesh is not planar in x and y: z runs from %.9g to %.9g; turn or project it "
                "into a plane on which x, y or z is constant",
                r->low[2], r->high[2]);
  const int32_t x = draft->axes[0] = normal == 0, y = draft->axes[1] = normal == 2 ? 1 : 2;
  for (int32_t n = 0; n < draft->node_end; n++) draft_project(draft, r->xyz[n], draft->xy[n]);
  draft->diameter = hypot(r->high[x] - r->low[x], r->high[y] - r->low[y]);
  return M2D_OK;
}

m2d_status model_read(struct session *session, const struct entities *surfaces,
                      struct draft *draft) {
  struct model_reader r = {.session = session,
                           .draft = draft,
                           .low = {HUGE_VAL, HUGE_VAL, HUGE_VAL},
                           .high = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};
  struct entities curves;
  TRY(read_nodes(&r));
  TRY(model_entities(session, draft->arena, 1, &curves));
  for (int32_t k = 0; k < curves.count; k++) TRY(read_entity(&r, 1, curves.tags[k]));
  for (int32_t k = 0; k < surfaces->count; k++) TRY(read_entity(&r, 2, surfaces->tags[k]));
  return surfaces->count > 0 ? project(&r) : M2D_OK;
}
