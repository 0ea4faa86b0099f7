#include "io/msh_file.h"

// Writes a number's bytes to a binary file. In a text file it only writes the space before the
// number, and returns false.
static bool put_binary(struct msh_file *file, const void *value, size_t size) {
  if (file->binary) (void)fwrite(value, size, 1, file->stream);
  if (file->in_line) (void)putc(' ', file->stream);
  file->in_line = !file->binary;
  return file->binary;
}

void msh_put_int(struct msh_file *file, int32_t value) {
  if (!put_binary(file, &value, sizeof value)) (void)fprintf(file->stream, "%d", value);
}

void msh_put_size(struct msh_file *file, int64_t value) {
  if (!put_binary(file, &value, sizeof value))
    (void)fprintf(file->stream, "%lld", (long long)value);
}

void msh_put_real(struct msh_file *file, double value) {
  if (put_binary(file, &value, sizeof value)) return;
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
