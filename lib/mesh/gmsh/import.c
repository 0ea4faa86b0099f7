#include "mesh/gmsh/import.h"

#include "core/parallel.h"
#include "mesh/check.h"
#include "mesh/group.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void note(struct notes *notes, const char *format, ...) {
  if (notes->count == MAX_NOTES) return;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(notes->texts[notes->count++], MESSAGE_SIZE, format, arguments);
  va_end(arguments);
}

#define SHARE(context, array, count)                                                               \
  TRY(parallel_broadcast(context, (int64_t)(count) * (int64_t)sizeof(*(array)), array))

struct mesh_summary {
  int32_t vertex_count, cell_count, group_count;
  bool curved;
};

static m2d_status share_bends(m2d_mesh *mesh) {
  m2d_context *context = context_of(mesh);
  SCRATCH(scratch, context);
  int32_t *degrees = NULL;
  double(*modes)[2] = NULL;
  int64_t count = 0;
  NEW(&scratch, degrees, mesh->edge_count);
  for (int32_t e = 0; e < mesh->edge_count; e++) degrees[e] = edge_degree(mesh, e);
  SHARE(context, degrees, mesh->edge_count);
  for (int32_t e = 0; e < mesh->edge_count; e++) count += degrees[e] - 1;
  NEW(context->rank == 0 ? &scratch : arena_of(mesh), modes, count);
  if (!mesh->bends) NEW(arena_of(mesh), mesh->bends, mesh->edge_count);
  double(*next)[2] = modes;
  for (int32_t e = 0; e < mesh->edge_count; next += degrees[e++] - 1) {
    if (degrees[e] == 1) continue;
    if (context->rank == 0)
      memcpy(next, mesh->bends[e].modes, (size_t)(degrees[e] - 1) * sizeof *next);
    else
      mesh->bends[e] = (struct bend){.degree = degrees[e], .modes = next};
  }
  SHARE(context, modes, count);
  return M2D_OK;
}

static m2d_status share_group(m2d_mesh *mesh, int32_t index) {
  m2d_context *context = context_of(mesh);
  SCRATCH(scratch, context);
  struct group group = context->rank == 0 ? mesh->groups[index] : (struct group){.name = ""};
  int32_t head[4] = {group.dimension, group.number, group.count, (int32_t)strlen(group.name)};
  char *name = (char *)group.name;
  SHARE(context, head, 4);
  if (context->rank > 0) {
    NEW(&scratch, group.members, head[2]);
    NEW(&scratch, name, head[3] + 1);
  }
  SHARE(context, group.members, head[2]);
  SHARE(context, name, head[3]);
  if (context->rank == 0) return M2D_OK;
  return mesh_add_group(mesh, head[0], head[1], name, head[2], group.members);
}

static m2d_status share(m2d_context *context, struct import *import) {
  const m2d_mesh *made = import->mesh;
  struct mesh_summary summary = {0};
  if (made)
    summary = (struct mesh_summary){.vertex_count = made->vertex_count,
                                    .cell_count = made->cell_count,
                                    .group_count = made->group_count,
                                    .curved = made->bends != NULL};
  SHARE(context, &summary, 1);
  SHARE(context, &import->refinements, 1);
  SHARE(context, &import->notes, 1);
  if (!made) TRY(mesh_allocate(context, summary.vertex_count, summary.cell_count, &import->mesh));
  m2d_mesh *mesh = import->mesh;
  SHARE(context, &mesh->stray, 1);
  SHARE(context, mesh->xy, mesh->vertex_count);
  SHARE(context, mesh->cell_vertices, mesh->cell_count);
  if (!made) TRY(mesh_connect(mesh, NULL));
  if (summary.curved) TRY(share_bends(mesh));
  for (int32_t g = 0; g < summary.group_count; g++) TRY(share_group(mesh, g));
  return M2D_OK;
}

// Such cells keep the default materials whatever is given to the regions.
static void warn_of_unnamed_cells(const m2d_mesh *mesh) {
  int32_t count = 0, example = 0;
  for (int32_t c = 0; c < mesh->cell_count; c++)
    if (!mesh->cell_region[c] && count++ == 0) example = c;
  const double *x = mesh->xy[mesh->cell_vertices[example][0]];
  if (count > 0 && count < mesh->cell_count)
    warn(context_of(mesh),
         "%d of the %d cells, such as one at (%g, %g), are in no region, so only a material that "
         "is set everywhere reaches them; put every surface in a Physical Surface",
         count, mesh->cell_count, x[0], x[1]);
}

static m2d_status run(m2d_context *context, importer make, const struct source *source,
                      struct import *import, m2d_mesh **mesh) {
  if (!make)
    return FAIL(context, M2D_ERROR_UNSUPPORTED,
                "this build has no Gmsh; install the Gmsh SDK and configure with -Dgmsh=enabled");
  if (context->size <= 1 || context->rank == 0) TRY(make(context, source, import));
  if (context->size > 1) TRY(share(context, import));
  TRY(mesh_check_cells(import->mesh));
  TRY(mesh_check_layout(import->mesh));
  for (int32_t k = 0; k < import->notes.count; k++) warn(context, "%s", import->notes.texts[k]);
  warn_of_unnamed_cells(import->mesh);
  if (import->refinements > 0) return m2d_mesh_refine(import->mesh, import->refinements, mesh);
  *mesh = retain(import->mesh);
  return M2D_OK;
}

m2d_status import_mesh(m2d_context *context, importer make, const struct source *source,
                       m2d_mesh **mesh) {
  struct import import = {0};
  const m2d_status status =
      COLLECTIVE_NEW(context, run(context, make, source, &import, mesh), mesh);
  release(import.mesh);
  return status;
}
