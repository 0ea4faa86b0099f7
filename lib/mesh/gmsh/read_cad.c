// A mesh of the faces in a STEP, IGES or BREP file.
#include "mesh/gmsh/file.h"
#include "mesh/gmsh/mesher.h"

#include <string.h>

// Files hold each face with edges of its own, which would be slits unless they are merged.
static m2d_status import_faces(struct session *session, const char *path, const char *format) {
  MUTED(stdout); // OpenCASCADE's readers print there
  FROM_GMSH int *pairs = NULL;
  size_t size = 0;
  char what[MESSAGE_SIZE / 2];
  (void)snprintf(what, sizeof what, "Gmsh cannot read '%s'", path);
  gmsh.ModelOccImportShapes(path, &pairs, &size, 1, format, &session->error);
  TRY(session_check_log(session, M2D_ERROR_FILE, what));
  TRY(session_status(session, "gmshModelOccImportShapes"));
  if (size > 2 && pairs[0] == 2) gmsh.ModelOccRemoveAllDuplicates(&session->error);
  gmsh.ModelOccSynchronize(&session->error);
  TRY(session_check_log(session, M2D_ERROR_MESH, what));
  return session_status(session, "gmshModelOccSynchronize");
}

// Every face is a region and every edge a curve, under Gmsh's number for it.
static m2d_status group_by_entity(struct draft *draft) {
  for (int32_t e = 0; e < draft->element_end; e++) {
    const struct draft_element *element = &draft->elements[e];
    struct group *group = NULL;
    if (!element->kind.shape) continue;
    TRY(draft_group(draft, kind_dimension(element->kind), element->entity, &group));
    TRY(draft_add_member(draft, group, e));
  }
  return M2D_OK;
}

// By the content, whatever the file's name.
static m2d_status recognise(m2d_context *context, const char *path, const char **format) {
  enum { IGES_SECTION_COLUMN = 72 };
  SCRATCH(scratch, context);
  struct text text;
  TRY(text_load(&scratch, path, 0, &text));
  const bool is_iges =
      strcspn(text.bytes, "\r\n") > IGES_SECTION_COLUMN && text.bytes[IGES_SECTION_COLUMN] == 'S';
  *format = strstr(text.bytes, "END-ISO-10303-21")   ? "step"
            : strstr(text.bytes, "CASCADE Topology") ? "brep"
            : is_iges                                ? "iges"
                                                     : NULL;
  if (*format) return M2D_OK;
  return FAIL(context, M2D_ERROR_FILE,
              "'%s' is not a whole STEP, IGES or BREP file; export the cross-section again", path);
}

m2d_status import_cad(m2d_context *context, const struct source *source, struct import *import) {
  SCRATCH(scratch, context);
  SESSION(session, context);
  struct mesh_request request = {.size = source->size,
                                 .stretched = source->purpose == M2D_FOR_TOLERANCE};
  struct draft draft = {.arena = &scratch};
  const char *format = NULL;
  TRY(recognise(context, source->path, &format));
  TRY(mesher_open(&session));
  TRY(import_faces(&session, source->path, format));
  TRY(model_surfaces(&session, source->path,
                     "it is damaged, or holds curves where faces are needed", &request.surfaces));
  TRY(mesher_measure(&session, &request));
  TRY(mesher_run(&session, &request, &draft, import));
  TRY(group_by_entity(&draft));
  return draft_build_groups(&draft, &import->notes, import->mesh);
}
