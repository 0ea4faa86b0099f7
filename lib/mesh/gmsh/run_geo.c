// A mesh from a .geo script.
#include "mesh/gmsh/physical.h"
#include "mesh/gmsh/script.h"

// Gmsh applies Mesh.ScalingFactor when it saves.
static m2d_status scale_as_saved(struct session *session, m2d_mesh *mesh) {
  double factor = 1;
  TRY(GMSH(session, OptionGetNumber, "Mesh.ScalingFactor", &factor));
  if (!(factor > 0 && factor < MAX_COORDINATE))
    return FAIL(context_of(mesh), M2D_ERROR_MESH, "Mesh.ScalingFactor is %g; make it positive",
                factor);
  for (int32_t d = 0; d < 2; d++) {
    for (int32_t v = 0; v < mesh->vertex_count; v++) mesh->xy[v][d] *= factor;
    for (int32_t e = 0; e < mesh->edge_count; e++)
      for (int32_t m = 2; m <= edge_degree(mesh, e); m++) mesh->bends[e].modes[m - 2][d] *= factor;
  }
  mesh->stray.distance *= factor;
  mesh->stray.area *= factor * factor;
  return M2D_OK;
}

m2d_status import_geo(m2d_context *context, const struct source *source, struct import *import) {
  SCRATCH(scratch, context);
  SESSION(session, context);
  struct mesh_request request = {.size = source->size,
                                 .stretched = source->purpose == M2D_FOR_TOLERANCE};
  struct draft draft = {.arena = &scratch}, names = {.arena = &session.arena};
  TRY(mesher_open(&session));
  TRY(script_run(&session, source, &request.traits));
  TRY(physical_take_names(&session, &names, &import->notes));
  TRY(model_surfaces(&session, source->path, "add a Curve Loop and a Plane Surface",
                     &request.surfaces));
  TRY(physical_drop_ungrouped(&session, &request.surfaces, &import->notes));
  TRY(mesher_measure(&session, &request));
  request.traits.sizes |= request.premeshed;
  if (request.traits.periodic)
    note(&import->notes, "the periodic curves of '%s' get matching nodes, but are ordinary walls",
         source->path);
  TRY(mesher_run(&session, &request, &draft, import));
  TRY(scale_as_saved(&session, import->mesh));
  physical_give_names(&names, &draft);
  return draft_build_groups(&draft, &import->notes, import->mesh);
}
