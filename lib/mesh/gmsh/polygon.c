// A mesh of a polygon with holes. Side k is Gmsh's line k + 1, and starts at its point k + 1.
#include "mesh/gmsh/mesher.h"
#include "mesh/gmsh/outline.h"

#include <stdio.h>

static m2d_status define_surface(struct session *session, const struct outline *o) {
  int *tags = NULL; // 1, 2, 3, ...
  NEW(&session->arena, tags, o->side_count);
  for (int32_t k = 0; k < o->side_count; k++) {
    const double *uv = o->uv[o->sides[k].ends[0]];
    tags[k] = k + 1;
    TRY(GMSH(session, ModelGeoAddPoint, uv[0], uv[1], 0, 0, k + 1));
  }
  for (int32_t k = 0; k < o->side_count; k++) {
    const int32_t next = o->sides[k].next;
    TRY(GMSH(session, ModelGeoAddLine, k + 1, next + 1, k + 1));
    if (next < k)
      TRY(GMSH(session, ModelGeoAddCurveLoop, tags + next, (size_t)(k + 1 - next),
               o->sides[k].loop + 1, 0));
  }
  TRY(GMSH(session, ModelGeoAddPlaneSurface, tags, (size_t)o->loop_count, 1));
  gmsh.ModelGeoSynchronize(&session->error);
  return session_status(session, "gmshModelGeoSynchronize");
}

// Interpolates from the nearer end, so that the caller's vertices, and sides along an axis, are
// exact.
static void place_on_side(const struct outline *o, const struct outline_side *side,
                          const double uv[2], double xy[2]) {
  const double *a = o->uv[side->ends[0]], *b = o->uv[side->ends[1]];
  const double from[2] = {hypot(uv[0] - a[0], uv[1] - a[1]), hypot(uv[0] - b[0], uv[1] - b[1])};
  const int32_t near = from[1] < from[0];
  const double *start = o->xy[side->ends[near]], *end = o->xy[side->ends[1 - near]];
  for (int32_t d = 0; d < 2; d++)
    xy[d] = start[d] + from[near] / (from[0] + from[1]) * (end[d] - start[d]);
}

static void move_back(const struct outline *o, const struct draft *draft, m2d_mesh *mesh) {
  for (int32_t v = 0; v < mesh->vertex_count; v++) {
    const double uv[2] = {mesh->xy[v][0], mesh->xy[v][1]};
    mesh->xy[v][0] = o->origin[0] + (o->axis[0] * uv[0] - o->axis[1] * uv[1]);
    mesh->xy[v][1] = o->origin[1] + (o->axis[1] * uv[0] + o->axis[0] * uv[1]);
  }
  for (int32_t e = 0; e < draft->element_end; e++) {
    const struct draft_element *line = &draft->elements[e];
    for (int32_t k = 0; line->kind.shape == SHAPE_LINE && k < 2; k++) {
      const int32_t node = line->nodes[k], vertex = draft->node_vertex[node];
      if (vertex >= 0)
        place_on_side(o, &o->sides[line->entity - 1], draft->xy[node], mesh->xy[vertex]);
    }
  }
}

// The group is called `stem`, followed by `index` unless that is negative.
static m2d_status join(struct draft *draft, int32_t element, int32_t number, const char *stem,
                       int32_t index) {
  struct group *group = NULL;
  TRY(draft_group(draft, kind_dimension(draft->elements[element].kind), number, &group));
  if (group->count == 0) {
    char name[32];
    (void)snprintf(name, sizeof name, "%s%d", stem, index);
    TRY(arena_copy_text(draft->arena, index < 0 ? stem : name, &group->name));
  }
  return draft_add_member(draft, group, element);
}

static m2d_status add_groups(const struct outline *o, struct draft *draft) {
  for (int32_t e = 0; e < draft->element_end; e++) {
    const struct draft_element *element = &draft->elements[e];
    if (element->kind.shape >= M2D_TRIANGLE) TRY(join(draft, e, 1, "domain", -1));
    if (element->kind.shape != SHAPE_LINE) continue;
    const struct outline_side *side = &o->sides[element->entity - 1];
    TRY(side->loop ? join(draft, e, side->loop + 1, "hole", side->loop)
                   : join(draft, e, 1, "outer", -1));
    TRY(join(draft, e, o->loop_count + 1 + side->ends[0], "side", side->ends[0]));
  }
  return M2D_OK;
}

// The size in standard coordinates, in which the polygon is at most 2 across.
static double standard_size(const struct outline *o, double size) {
  enum { KEPT_BITS = 24 }; // so few that a change of unit does not change the mesh
  int exponent = 0;
  const double ratio = size / hypot(o->axis[0], o->axis[1]);
  const double fraction = frexp(fmin(fmax(ratio, 1e-100), 2), &exponent); // never 0
  return size > 0 ? ldexp(round(ldexp(fraction, KEPT_BITS)), exponent - KEPT_BITS) : 0;
}

m2d_status import_polygon(m2d_context *context, const struct source *source,
                          struct import *import) {
  SCRATCH(scratch, context);
  SESSION(session, context);
  struct outline outline;
  struct draft draft = {.arena = &scratch};
  TRY(outline_create(&session.arena, source->loop_count, source->loop_sizes, source->xy, &outline));
  const struct mesh_request request = {.surfaces = {.count = 1, .tags = (int32_t[]){1}},
                                       .diameter = 1.4, // between 1 and 2
                                       .size = standard_size(&outline, source->size)};
  TRY(mesher_open(&session));
  TRY(define_surface(&session, &outline));
  TRY(mesher_run(&session, &request, &draft, import));
  move_back(&outline, &draft, import->mesh);
  TRY(add_groups(&outline, &draft));
  return draft_build_groups(&draft, &import->notes, import->mesh);
}
