// A mesh from an MSH file.
#include "mesh/gmsh/model.h"
#include "mesh/gmsh/vet.h"

static const char STAGE[] = "reading the mesh"; // its fractions of progress are nominal

static m2d_status vet_file(const char *path, struct private_file *copy, struct draft *labels,
                           struct notes *notes) {
  SCRATCH(scratch, labels->arena->context);
  struct text text;
  TRY(text_load(&scratch, path, '$', &text));
  TRY(private_open(scratch.context, copy));
  locale_t c_locale;
  TRY(c_locale_create(scratch.context, &c_locale));
  const locale_t host_locale = uselocale(c_locale);
  const m2d_status status = msh_vet(path, &text, copy->stream, labels, notes);
  uselocale(host_locale);
  freelocale(c_locale);
  TRY(status);
  return private_flush(scratch.context, copy);
}

static m2d_status read_copy(const char *path, struct draft *draft) {
  SESSION(session, draft->arena->context);
  struct entities surfaces;
  TRY(session_open(&session));
  TRY(GMSH(&session, Merge, path));
  TRY(session_check_log(&session, M2D_ERROR_FILE, "Gmsh cannot read the mesh"));
  TRY(model_entities(&session, draft->arena, 2, &surfaces));
  return model_read(&session, &surfaces, draft);
}

m2d_status import_msh(m2d_context *context, const struct source *source, struct import *import) {
  SCRATCH(scratch, context);
  PRIVATE_FILE(copy);
  struct draft draft = {.arena = &scratch};
  TRY(progress(context, STAGE, 0));
  TRY(vet_file(source->path, &copy, &draft, &import->notes));
  TRY(progress(context, STAGE, 0.4));
  TRY(read_copy(copy.path, &draft));
  TRY(progress(context, STAGE, 0.8));
  TRY(draft_build_cells(&draft, true, &import->mesh));
  return draft_build_groups(&draft, &import->notes, import->mesh);
}
