// A mesh from a .geo script.
#include "mesh/gmsh/file.h"
#include "mesh/gmsh/mesher.h"
#include "mesh/gmsh/script.h"

#include "mesh/gmsh/sources.h"
#include <stdio.h>
#include <string.h>

enum { SEARCHED_GROUPS = 1024 };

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

// As in a file that Gmsh saves, surfaces in no physical group are left out if others are in one.
static m2d_status drop_ungrouped(struct session *session, struct entities *surfaces,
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
  note(
      notes,
      "%d of the script's surfaces, such as surface %d, are in no physical group and are left out; "
      "to keep them, correct a wrong number in a Physical Surface, add one, or set Mesh.SaveAll = "
      "1",
      surfaces->count - kept, dropped);
  surfaces->count = kept;
  return M2D_OK;
}

static m2d_status choose_surfaces(struct session *session, const char *path,
                                  struct entities *surfaces, struct notes *notes) {
  m2d_context *context = session->arena.context;
  struct entities volumes;
  gmsh.ModelMeshUnpartition(&session->error); // partitions would stand in for the surfaces
  TRY(session_status(session, "gmshModelMeshUnpartition"));
  TRY(model_entities(session, &session->arena, 3, &volumes));
  TRY(model_entities(session, &session->arena, 2, surfaces));
  if (volumes.count > 0)
    return FAIL(context, M2D_ERROR_MESH, "'%s' is a 3D model; give a plane cross-section instead",
                path);
  if (surfaces->count == 0)
    return FAIL(context, M2D_ERROR_MESH,
                "'%s' defines no surface, so there are no 2D cells; add a Curve Loop and a Plane "
                "Surface",
                path);
  return drop_ungrouped(session, surfaces, notes);
}

static m2d_status measure_surfaces(struct session *session, struct mesh_request *request) {
  double low[2] = {HUGE_VAL, HUGE_VAL}, high[2] = {-HUGE_VAL, -HUGE_VAL}, depth = 0;
  request->premeshed = true;
  for (int32_t k = 0; k < request->surfaces.count; k++) {
    const int tag = request->surfaces.tags[k];
    FROM_GMSH int *types = NULL;
    size_t count = 0;
    double b[6] = {0};
    TRY(GMSH(session, ModelGetBoundingBox, 2, tag, &b[0], &b[1], &b[2], &b[3], &b[4], &b[5]));
    TRY(GMSH(session, ModelMeshGetElementTypes, &types, &count, 2, tag));
    request->premeshed &= count > 0;
    depth = fmax(depth, b[5] - b[2]);
    for (int32_t d = 0; d < 2; d++) {
      low[d] = fmin(low[d], b[d]);
      high[d] = fmax(high[d], b[d + 3]);
    }
  }
  request->diameter = hypot(hypot(high[0] - low[0], high[1] - low[1]), depth);
  if (request->diameter > 0 && request->diameter < MAX_COORDINATE) return M2D_OK;
  return FAIL(session->arena.context, M2D_ERROR_MESH,
              "the surfaces measure %g across; check the script's coordinates", request->diameter);
}

static m2d_status name_groups(struct session *session, struct draft *draft, struct notes *notes) {
  bool guessed = false;
  for (struct group *group = draft->groups; group < draft->groups + draft->group_count; group++) {
    FROM_GMSH char *name = NULL;
    TRY(GMSH(session, ModelGetPhysicalName, group->dimension, group->number, &name));
    TRY(text_copy_name(draft->arena, name, (int64_t)strlen(name), &group->name, &guessed));
  }
  if (guessed) note(notes, "the script's group names are not UTF-8 and were read as Windows-1252");
  return M2D_OK;
}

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
  mesh->geometry_error *= factor;
  return M2D_OK;
}

m2d_status import_geo(m2d_context *context, const struct source *source, struct import *import) {
  SCRATCH(scratch, context);
  SESSION(session, context);
  struct script_traits traits = {0};
  struct mesh_request request = {.size = source->size};
  struct draft draft = {.arena = &scratch};
  TRY(session_open(&session));
  TRY(mesher_reset(&session));
  TRY(script_run(&session, source->path, &traits));
  TRY(choose_surfaces(&session, source->path, &request.surfaces, &import->notes));
  TRY(measure_surfaces(&session, &request));
  request.own_sizes = traits.sizes || request.premeshed;
  request.structured = traits.structured;
  if (traits.periodic)
    note(&import->notes, "the periodic curves of '%s' get matching nodes, but are ordinary walls",
         source->path);
  TRY(mesher_run(&session, &request, &draft, import));
  TRY(scale_as_saved(&session, import->mesh));
  TRY(name_groups(&session, &draft, &import->notes));
  return draft_build_groups(&draft, &import->notes, import->mesh);
}
