// Fields in an MSH file: values at each element's own nodes, and the basis that interpolates them.
#include "io/msh_file.h"
#include "io/name.h"

// The coefficients of u^i v^j.
typedef double monomials[MAX_MSH_ORDER + 1][MAX_MSH_ORDER + 1];

// Multiplies by the polynomial in z = z[0] + z[1] u + z[2] v that is 1 at `node`, and 0 at the
// other integers from 0 to `last`.
static void multiply_cardinal(monomials p, const double z[3], int32_t node, int32_t last) {
  for (int32_t root = 0; root <= last; root++)
    for (int32_t i = MAX_MSH_ORDER; root != node && i >= 0; i--)
      for (int32_t j = MAX_MSH_ORDER; j >= 0; j--)
        p[i][j] = ((z[0] - root) * p[i][j] + (i ? z[1] * p[i - 1][j] : 0) +
                   (j ? z[2] * p[i][j - 1] : 0)) /
                  (node - root);
}

// Gmsh's reference triangle is ours, and its square is (-1,1)^2.
static void multiply_lagrange(monomials p, m2d_shape shape, int32_t order, const double xi[2]) {
  const double n = order;
  const int32_t i = (int32_t)lround(n * xi[0]), j = (int32_t)lround(n * xi[1]), k = order - i - j;
  if (shape == M2D_TRIANGLE) {
    multiply_cardinal(p, (double[]){0, n, 0}, i, i);
    multiply_cardinal(p, (double[]){0, 0, n}, j, j);
    multiply_cardinal(p, (double[]){n, -n, -n}, k, k);
  } else {
    multiply_cardinal(p, (double[]){n / 2, n / 2, 0}, i, order);
    multiply_cardinal(p, (double[]){n / 2, 0, n / 2}, j, order);
  }
}

// Two matrices: the coefficients of each function, and the exponents of each monomial. The lattice
// lists those exponents too.
static m2d_status put_basis(struct msh_file *text, m2d_shape shape, int32_t order) {
  const struct rule *lattice = NULL;
  TRY(lattice_get(context_of(text->mesh), GMSH_NODES, shape, order, &lattice));
  const int32_t n = lattice->count;
  (void)fprintf(text->stream, "%d\n2\n%d %d\n", shape, n, n);
  for (int32_t k = 0; k < n; k++) {
    monomials p = {{1}};
    multiply_lagrange(p, shape, order, lattice->xi[k]);
    for (int32_t m = 0; m < n; m++)
      msh_put_real(text, p[lround(order * lattice->xi[m][0])][lround(order * lattice->xi[m][1])]);
    msh_end_line(text);
  }
  (void)fprintf(text->stream, "%d 2\n", n);
  for (int32_t m = 0; m < n; m++) {
    for (int32_t d = 0; d < 2; d++) msh_put_size(text, lround(order * lattice->xi[m][d]));
    msh_end_line(text);
  }
  return M2D_OK;
}

static m2d_status put_scheme(const struct msh_file *file, int32_t order) {
  struct msh_file text = *file; // this section is text in a binary file too
  bool present[2] = {false, false};
  text.binary = false;
  for (int32_t c = 0; c < file->mesh->cell_count; c++)
    present[cell_shape(file->mesh, c) - M2D_TRIANGLE] = true;
  (void)fprintf(text.stream, "$InterpolationScheme\n\"lagrange\"\n%d\n", present[0] + present[1]);
  for (int32_t k = 0; k < 2; k++)
    if (present[k]) TRY(put_basis(&text, M2D_TRIANGLE + k, order));
  msh_end_section(&text, "InterpolationScheme");
  return M2D_OK;
}

static void put_values(struct msh_file *file, const struct sampling *sampling, int32_t components,
                       const double *values) {
  const int32_t width = spatial_components(components);
  double space[MAX_SPATIAL_COMPONENTS];
  // One real tag, the time; three integer tags: the step, the components and the elements.
  (void)fprintf(file->stream, "1\n0\n3\n0\n%d\n%d\n", width, file->mesh->cell_count);
  for (int32_t c = 0; c < file->mesh->cell_count; c++) {
    msh_put_int(file, c + 1);
    msh_put_int(file, sampling->lattices[c]->count);
    for (int32_t k = 0; k < sampling->lattices[c]->count; k++, values += components) {
      embed_in_space(components, values, space);
      for (int32_t i = 0; i < width; i++) msh_put_real(file, space[i]);
    }
    msh_end_line(file);
  }
}

static m2d_status put_view(struct msh_file *file, const struct sampling *sampling, bool has_scheme,
                           const char *name, m2d_field *field) {
  SCRATCH(scratch, context_of(file->mesh));
  struct nodal_values values;
  TRY(sampling_values(sampling, field, &scratch, &values));
  for (int32_t part = 0; part < values.part_count; part++) {
    (void)fprintf(file->stream, "$ElementNodeData\n%d\n", 1 + has_scheme);
    name_put_msh(scratch.context, file->stream, name, values.suffixes[part]);
    if (has_scheme) (void)fputs("\"lagrange\"\n", file->stream);
    put_values(file, sampling, values.components, values.parts[part]);
    msh_end_section(file, "ElementNodeData");
  }
  return M2D_OK;
}

static bool all_affine(const m2d_mesh *mesh) {
  struct cell_map map = {.affine = true};
  for (int32_t c = 0; map.affine && c < mesh->cell_count; c++) cell_map_init(&map, mesh, c);
  return map.affine;
}

m2d_status msh_put_fields(struct msh_file *file, const struct scene *scene) {
  if (scene->count == 0) return M2D_OK;
  SCRATCH(scratch, context_of(file->mesh));
  struct sampling sampling;
  const bool affine = all_affine(file->mesh);
  int32_t order = file->order;
  for (int32_t k = 0; k < scene->count; k++) {
    // A view cannot split an element, so two more orders stand in for the pieces.
    const int32_t extra = scene->fields[k]->split == SPLIT_NONE ? 0 : 2;
    order = MAX_OF(order, MIN_OF(order_to_show(scene->fields[k], affine) + extra, MAX_MSH_ORDER));
  }
  // Without a scheme, Gmsh takes the basis of the element.
  const bool has_scheme = order > file->order;
  if (has_scheme) TRY(put_scheme(file, order));
  TRY(msh_sampling(file->mesh, order, &scratch, &sampling));
  for (int32_t k = 0; k < scene->count && !ferror(file->stream); k++)
    TRY(put_view(file, &sampling, has_scheme, scene->names[k], scene->fields[k]));
  return M2D_OK;
}
