// VTK's XML format for unstructured grids, with Lagrange cells and arrays in base 64.
#include "io/name.h"
#include "io/scene.h"

#include <maxwell2d/element.h>
#include <maxwell2d/io.h>
#include <string.h>

enum { VTK_TRIANGLE = 5, VTK_QUAD = 9, VTK_LAGRANGE_TRIANGLE = 69, VTK_LAGRANGE_QUAD = 70 };

// One DataArray: its size in bytes, then its bytes, as one stream of base 64.
enum { CHUNK = 3 * 1024 }; // a multiple of 3, so that only the last chunk is padded
struct data_array {
  FILE *stream;
  size_t used;
  unsigned char bytes[CHUNK];
};

static void encode(struct data_array *array) {
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const size_t padding = (3 - array->used % 3) % 3;
  char text[CHUNK / 3 * 4], *end = text;
  memset(array->bytes + array->used, 0, padding);
  for (const unsigned char *b = array->bytes; b < array->bytes + array->used; b += 3) {
    const uint32_t bits = (uint32_t)b[0] << 16 | (uint32_t)b[1] << 8 | b[2];
    for (int32_t shift = 18; shift >= 0; shift -= 6) *end++ = digits[bits >> shift & 63];
  }
  memset(end - padding, '=', padding);
  (void)fwrite(text, 1, (size_t)(end - text), array->stream);
  array->used = 0;
}

static void array_put(struct data_array *array, const void *data, size_t size) {
  for (const unsigned char *byte = data; size > 0; size--) {
    array->bytes[array->used++] = *byte++;
    if (array->used == CHUNK) encode(array);
  }
}

struct number_type {
  const char *name;
  uint64_t size;
};
static const struct number_type FLOAT64 = {"Float64", 8}, INT64 = {"Int64", 8},
                                INT32 = {"Int32", 4}, UINT8 = {"UInt8", 1};

static void array_begin(struct data_array *array, struct number_type type, const char *name,
                        const char *suffix, int64_t tuples, int32_t components) {
  const uint64_t size = type.size * (uint64_t)tuples * (uint64_t)components;
  (void)fprintf(array->stream, "<DataArray type=\"%s\" Name=\"", type.name);
  name_put_xml(array->stream, name);
  (void)fprintf(array->stream, "%s\" NumberOfTuples=\"%lld\"", suffix, (long long)tuples);
  if (components > 1) (void)fprintf(array->stream, " NumberOfComponents=\"%d\"", components);
  (void)fputs(" format=\"binary\">\n", array->stream);
  array_put(array, &size, sizeof size);
}

static void array_end(struct data_array *array) {
  encode(array);
  (void)fputs("\n</DataArray>\n", array->stream);
}

struct vtu_grid {
  struct sampling sampling;
  int64_t cell_count; // with every piece as a cell
  struct data_array array;
};

// Each cell gets the least order that holds its shape and all fields.
static m2d_status plan_grid(const struct scene *scene, struct arena *arena, struct vtu_grid *grid) {
  const m2d_mesh *mesh = scene->mesh;
  struct sampling *sampling = &grid->sampling;
  int32_t field_order[2] = {1, 1}; // by whether the cell is affine
  for (int32_t k = 0; k < scene->count; k++) {
    sampling->split = MAX_OF(sampling->split, scene->fields[k]->split);
    for (int32_t affine = 0; affine < 2; affine++)
      field_order[affine] = MAX_OF(field_order[affine], order_to_show(scene->fields[k], affine));
  }
  const struct rule *lattices[2][M2D_MAX_ORDER + 1] = {{NULL}};
  NEW(arena, sampling->lattices, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    struct cell_map map;
    cell_map_init(&map, mesh, c);
    const int32_t order = MIN_OF(MAX_OF(field_order[map.affine], map.degree), M2D_MAX_ORDER);
    const struct rule **lattice = &lattices[map.shape - 3][order];
    if (!*lattice) TRY(lattice_get(arena->context, VTK_NODES, map.shape, order, lattice));
    sampling->lattices[c] = *lattice;
    grid->cell_count += sampling_pieces(sampling, c);
    sampling->node_count += (int64_t)sampling_pieces(sampling, c) * (*lattice)->count;
  }
  return M2D_OK;
}

static void put_at_nodes(struct vtu_grid *grid, const char *name, const char *suffix,
                         int32_t components, const double *values) {
  const int32_t width = spatial_components(components);
  double space[MAX_SPATIAL_COMPONENTS];
  array_begin(&grid->array, FLOAT64, name, suffix, grid->sampling.node_count, width);
  for (int64_t k = 0; k < grid->sampling.node_count; k++) {
    embed_in_space(components, values + k * components, space);
    array_put(&grid->array, space, (size_t)width * sizeof *space);
  }
  array_end(&grid->array);
}

static m2d_status put_points(struct vtu_grid *grid) {
  SCRATCH(scratch, context_of(grid->sampling.mesh));
  double(*xy)[2] = NULL;
  NEW(&scratch, xy, grid->sampling.node_count);
  TRY(sampling_positions(&grid->sampling, xy));
  put_at_nodes(grid, "Points", "", 2, (const double *)xy);
  return M2D_OK;
}

static m2d_status put_field(struct vtu_grid *grid, const char *name, m2d_field *field) {
  SCRATCH(scratch, context_of(grid->sampling.mesh));
  struct nodal_values values;
  TRY(sampling_values(&grid->sampling, field, &scratch, &values));
  for (int32_t part = 0; part < values.part_count; part++)
    put_at_nodes(grid, name, values.suffixes[part], values.components, values.parts[part]);
  return M2D_OK;
}

static uint8_t cell_type(const struct sampling *sampling, int32_t cell) {
  const m2d_shape shape = cell_shape(sampling->mesh, cell);
  if (sampling->lattices[cell]->count == shape)
    return shape == M2D_TRIANGLE ? VTK_TRIANGLE : VTK_QUAD;
  return shape == M2D_TRIANGLE ? VTK_LAGRANGE_TRIANGLE : VTK_LAGRANGE_QUAD;
}

static void put_cells(struct vtu_grid *grid) {
  const struct sampling *sampling = &grid->sampling;
  struct data_array *array = &grid->array;
  array_begin(array, INT64, "connectivity", "", sampling->node_count, 1);
  for (int64_t k = 0; k < sampling->node_count; k++) array_put(array, &k, sizeof k);
  array_end(array);
  array_begin(array, INT64, "offsets", "", grid->cell_count, 1);
  int64_t end = 0;
  for (int32_t c = 0; c < sampling->mesh->cell_count; c++)
    for (int32_t piece = 0; piece < sampling_pieces(sampling, c); piece++) {
      end += sampling->lattices[c]->count;
      array_put(array, &end, sizeof end);
    }
  array_end(array);
  array_begin(array, UINT8, "types", "", grid->cell_count, 1);
  for (int32_t c = 0; c < sampling->mesh->cell_count; c++)
    for (int32_t piece = 0; piece < sampling_pieces(sampling, c); piece++)
      array_put(array, &(uint8_t){cell_type(sampling, c)}, 1);
  array_end(array);
}

static void put_regions(struct vtu_grid *grid) {
  const m2d_mesh *mesh = grid->sampling.mesh;
  array_begin(&grid->array, INT32, "region", "", grid->cell_count, 1);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t piece = 0; piece < sampling_pieces(&grid->sampling, c); piece++)
      array_put(&grid->array, &mesh->cell_region[c], sizeof *mesh->cell_region);
  array_end(&grid->array);
}

// The number of each named region, under its name.
static void put_region_names(const m2d_mesh *mesh, struct data_array *array) {
  for (int32_t g = 0; g < mesh->group_count; g++) {
    const struct group *group = &mesh->groups[g];
    if (group->dimension != 2 || !*group->name) continue;
    array_begin(array, INT32, group->name, "", 1, 1);
    array_put(array, &group->number, sizeof group->number);
    array_end(array);
  }
}

static m2d_status write_vtu(FILE *stream, const void *content) {
  const struct scene *scene = content;
  SCRATCH(scratch, context_of(scene->mesh));
  struct vtu_grid grid = {.sampling.mesh = scene->mesh, .array.stream = stream};
  TRY(plan_grid(scene, &scratch, &grid));
  (void)fprintf(
      stream,
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
      "byte_order=\"%sEndian\" header_type=\"UInt64\">\n<UnstructuredGrid>\n<FieldData>\n",
      __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "Big" : "Little");
  put_region_names(scene->mesh, &grid.array);
  (void)fprintf(stream,
                "</FieldData>\n<Piece NumberOfPoints=\"%lld\" NumberOfCells=\"%lld\">\n<Points>\n",
                (long long)grid.sampling.node_count, (long long)grid.cell_count);
  TRY(put_points(&grid));
  (void)fputs("</Points>\n<Cells>\n", stream);
  put_cells(&grid);
  (void)fputs("</Cells>\n<CellData>\n", stream);
  put_regions(&grid);
  (void)fputs("</CellData>\n<PointData>\n", stream);
  for (int32_t k = 0; k < scene->count && !ferror(stream); k++)
    TRY(put_field(&grid, scene->names[k], scene->fields[k]));
  (void)fputs("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", stream);
  return M2D_OK;
}

m2d_status m2d_mesh_write_vtu(m2d_mesh *mesh, const char *path, int32_t count,
                              const char *const *names, m2d_field *const *fields) {
  NOT_NULL(NULL, mesh);
  const struct scene scene = {.mesh = mesh, .count = count, .names = names, .fields = fields};
  return scene_write(path, &scene, write_vtu);
}
