#include "io/msh_file.h"

static void separate(struct msh_file *file) {
  if (file->in_line) (void)putc(' ', file->stream);
  file->in_line = true;
}

void msh_put_int(struct msh_file *file, int32_t value) {
  if (file->binary)
    (void)fwrite(&value, sizeof value, 1, file->stream);
  else
    msh_put_size(file, value);
}

void msh_put_size(struct msh_file *file, int64_t value) {
  if (file->binary) {
    (void)fwrite(&value, sizeof value, 1, file->stream);
    return;
  }
  separate(file);
  (void)fprintf(file->stream, "%lld", (long long)value);
}

void msh_put_real(struct msh_file *file, double value) {
  if (file->binary) {
    (void)fwrite(&value, sizeof value, 1, file->stream);
    return;
  }
  separate(file);
  const locale_t host_locale = uselocale(file->c_locale);
  (void)fprintf(file->stream, "%.17g", value);
  uselocale(host_locale);
}

void msh_end_line(struct msh_file *file) {
  if (!file->binary) (void)putc('\n', file->stream);
  file->in_line = false;
}

void msh_end_section(struct msh_file *file, const char *name) {
  (void)fprintf(file->stream, "%s$End%s\n", file->binary ? "\n" : "", name);
}

m2d_status msh_sampling(const m2d_mesh *mesh, int32_t order, struct arena *arena,
                        struct sampling *sampling) {
  const struct rule *lattices[2];
  *sampling = (struct sampling){.mesh = mesh};
  for (int32_t k = 0; k < 2; k++)
    TRY(lattice_get(arena->context, GMSH_NODES, M2D_TRIANGLE + k, order, &lattices[k]));
  NEW(arena, sampling->lattices, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    sampling->lattices[c] = lattices[cell_shape(mesh, c) - M2D_TRIANGLE];
    sampling->node_count += sampling->lattices[c]->count;
  }
  return M2D_OK;
}
