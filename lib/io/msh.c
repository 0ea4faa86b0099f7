// A mesh in Gmsh's MSH 4.1 format. The SDK is not needed to write it.
#include "io/msh_entities.h"
#include "io/msh_file.h"
#include "io/name.h"

#include <maxwell2d/io.h>

enum { MAX_TEXT_NODES = 100000 }; // a larger mesh is written in binary, which needs no parsing

static const double NOTABLE_BEND = 1e-9;   // a lost mode that draws a warning, relative to its edge
static const double SHORTEST_EDGE = 1e-13; // relative to its coordinates, which then keep 3 digits

// Node tags run through the vertices of cells, the nodes inside each edge, and those inside each
// cell.
struct msh_mesh {
  struct msh_file file;
  int32_t *vertex_tags; // 0 for a vertex of no cell
  int64_t first_on_edges, *first_inside, node_count;
  int32_t entity_counts[2];
  struct msh_entity *entities[2]; // curves and surfaces
};

static int32_t nodes_inside(const struct msh_file *file, int32_t cell) {
  const m2d_shape shape = cell_shape(file->mesh, cell);
  return lattice_size(shape, file->order) - shape * file->order;
}

static m2d_status number_nodes(struct msh_mesh *m, struct arena *arena) {
  const m2d_mesh *mesh = m->file.mesh;
  int64_t count = 0;
  NEW(arena, m->vertex_tags, mesh->vertex_count);
  NEW(arena, m->first_inside, mesh->cell_count);
  for (int32_t e = 0; e < mesh->edge_count; e++)
    for (int32_t k = 0; k < 2; k++) m->vertex_tags[mesh->edge_vertices[e][k]] = 1;
  for (int32_t v = 0; v < mesh->vertex_count; v++)
    if (m->vertex_tags[v]) m->vertex_tags[v] = (int32_t)++count;
  m->first_on_edges = count + 1;
  count += (int64_t)mesh->edge_count * (m->file.order - 1);
  for (int32_t c = 0; c < mesh->cell_count; count += nodes_inside(&m->file, c++))
    m->first_inside[c] = count + 1;
  m->node_count = count;
  if (count <= INT32_MAX) return M2D_OK;
  return FAIL(arena->context, M2D_ERROR_LIMIT,
              "at order %d the mesh has %lld nodes, too many for an MSH file; write a coarser one",
              m->file.order, (long long)count);
}

static int32_t geometry_order(const m2d_mesh *mesh) {
  int32_t order = 1;
  for (int32_t e = 0; e < mesh->edge_count; e++) order = MAX_OF(order, edge_degree(mesh, e));
  return MIN_OF(order, MAX_MSH_ORDER);
}

static void warn_of_losses(const m2d_mesh *mesh) {
  double bend_lost = 0;
  bool rounded = false, doubled = false;
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    const int32_t *ends = mesh->edge_vertices[e];
    const double *x = mesh->xy[ends[0]];
    for (int32_t k = MAX_MSH_ORDER + 1; k <= edge_degree(mesh, e); k++) {
      const double *mode = mesh->bends[e].modes[k - 2];
      bend_lost = fmax(bend_lost, hypot(mode[0], mode[1]) / edge_length(mesh, e));
    }
    rounded |= mesh->residue && edge_length(mesh, e) < SHORTEST_EDGE * (fabs(x[0]) + fabs(x[1]));
    doubled |= mesh_find_edge(mesh, ends[0], ends[1]) != e;
  }
  if (bend_lost > NOTABLE_BEND)
    warn(context_of(mesh),
         "MSH cells have order %d at most, which moves curved edges by about %.0e of their length",
         MAX_MSH_ORDER, bend_lost);
  if (rounded)
    warn(context_of(mesh), "the smallest cells are below the precision of an MSH file's "
                           "coordinates: the file can be viewed, but not solved on");
  if (doubled)
    warn(context_of(mesh), "an MSH file cannot keep a slit of a single edge open; name its curve "
                           "as a wall when solving on the file");
}

static void put_header(struct msh_file *file) {
  const m2d_mesh *mesh = file->mesh;
  (void)fprintf(file->stream, "$MeshFormat\n4.1 %d 8\n", file->binary);
  if (file->binary) msh_put_int(file, 1); // shows the byte order
  msh_end_section(file, "MeshFormat");
  int32_t named = 0;
  for (int32_t g = 0; g < mesh->group_count; g++) named += *mesh->groups[g].name != '\0';
  if (named == 0) return;
  (void)fprintf(file->stream, "$PhysicalNames\n%d\n", named);
  for (const struct group *g = mesh->groups; g < mesh->groups + mesh->group_count; g++) {
    if (!*g->name) continue;
    (void)fprintf(file->stream, "%d %d ", g->dimension, g->number);
    name_put_msh(context_of(mesh), file->stream, g->name, "");
  }
  (void)fputs("$EndPhysicalNames\n", file->stream);
}

static void put_point(struct msh_file *file, double x, double y) {
  msh_put_real(file, x);
  msh_put_real(file, y);
  msh_put_real(file, 0);
}

static void put_sizes(struct msh_file *file, int64_t a, int64_t b, int64_t c, int64_t d) {
  const int64_t sizes[] = {a, b, c, d};
  for (int32_t k = 0; k < COUNT_OF(sizes); k++) msh_put_size(file, sizes[k]);
  msh_end_line(file);
}

static void begin_block(struct msh_file *file, int32_t dimension, int32_t entity, int32_t type,
                        int64_t count) {
  msh_put_int(file, dimension);
  msh_put_int(file, entity + 1);
  msh_put_int(file, type);
  msh_put_size(file, count);
  msh_end_line(file);
}

static void put_entities(struct msh_mesh *m) {
  struct msh_file *file = &m->file;
  struct extent extent;
  mesh_extent(file->mesh, &extent);
  (void)fputs("$Entities\n", file->stream);
  put_sizes(file, 0, m->entity_counts[0], m->entity_counts[1], 0);
  for (int32_t d = 0; d < 2; d++)
    for (int32_t k = 0; k < m->entity_counts[d]; k++) {
      const struct msh_entity *entity = &m->entities[d][k];
      msh_put_int(file, k + 1);
      put_point(file, extent.box[0], extent.box[1]);
      put_point(file, extent.box[2], extent.box[3]);
      msh_put_size(file, entity->group_count);
      for (int32_t g = 0; g < entity->group_count; g++) msh_put_int(file, entity->groups[g]);
      msh_put_size(file, 0); // no bounding entities
      msh_end_line(file);
    }
  msh_end_section(file, "Entities");
}

static void put_node(struct msh_file *file, const double origin[2], const double offset[2]) {
  put_point(file, origin[0] + offset[0], origin[1] + offset[1]);
  msh_end_line(file);
}

static m2d_status put_inner_nodes(struct msh_file *file) {
  const m2d_mesh *mesh = file->mesh;
  for (int32_t e = 0; e < mesh->edge_count; e++)
    for (int32_t k = 1; k < file->order; k++) {
      double offset[2];
      edge_point(mesh, e, (double)k / file->order, offset, NULL);
      put_node(file, mesh->xy[mesh->edge_vertices[e][0]], offset);
    }
  SCRATCH(scratch, context_of(mesh));
  struct sampling sampling;
  TRY(msh_sampling(mesh, file->order, &scratch, &sampling));
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    struct cell_map map;
    struct frame frame;
    TRY(writing_progress(mesh, c));
    cell_map_init(&map, mesh, c);
    for (int32_t k = map.shape * file->order; k < sampling.lattices[c]->count; k++) {
      cell_map_frame(&map, sampling.lattices[c]->xi[k], &frame);
      put_node(file, map.origin, frame.offset);
    }
  }
  return M2D_OK;
}

static m2d_status put_nodes(struct msh_mesh *m) {
  struct msh_file *file = &m->file;
  (void)fputs("$Nodes\n", file->stream);
  put_sizes(file, 1, m->node_count, 1, m->node_count);
  begin_block(file, 2, 0, 0, m->node_count);
  for (int64_t tag = 1; tag <= m->node_count; tag++) {
    msh_put_size(file, tag);
    msh_end_line(file);
  }
  for (int32_t v = 0; v < file->mesh->vertex_count; v++)
    if (m->vertex_tags[v]) put_node(file, file->mesh->xy[v], (double[]){0, 0});
  TRY(put_inner_nodes(file));
  msh_end_section(file, "Nodes");
  return M2D_OK;
}

static void put_edge_nodes(struct msh_mesh *m, int32_t edge, bool reversed) {
  const int64_t count = m->file.order - 1, first = m->first_on_edges + edge * count;
  for (int64_t k = 0; k < count; k++)
    msh_put_size(&m->file, first + (reversed ? count - 1 - k : k));
}

// A line runs as the side of its first cell does, so the boundary has the domain on its left.
static void put_line(struct msh_mesh *m, int32_t edge, int64_t tag) {
  const m2d_mesh *mesh = m->file.mesh;
  const int32_t cell = mesh->edge_cells[edge][0];
  const bool reversed = side_reversed(mesh, cell, side_of_edge(mesh, cell, edge));
  msh_put_size(&m->file, tag);
  for (int32_t k = 0; k < 2; k++)
    msh_put_size(&m->file, m->vertex_tags[mesh->edge_vertices[edge][k != reversed]]);
  put_edge_nodes(m, edge, reversed);
  msh_end_line(&m->file);
}

static void put_cell(struct msh_mesh *m, int32_t cell) {
  const m2d_mesh *mesh = m->file.mesh;
  msh_put_size(&m->file, cell + 1);
  for (int32_t k = 0; k < cell_shape(mesh, cell); k++)
    msh_put_size(&m->file, m->vertex_tags[mesh->cell_vertices[cell][k]]);
  for (int32_t k = 0; k < cell_shape(mesh, cell); k++)
    put_edge_nodes(m, mesh->cell_edges[cell][k], side_reversed(mesh, cell, k));
  for (int32_t k = 0; k < nodes_inside(&m->file, cell); k++)
    msh_put_size(&m->file, m->first_inside[cell] + k);
  msh_end_line(&m->file);
}

static int32_t count_shape(const m2d_mesh *mesh, const struct msh_entity *surface,
                           m2d_shape shape) {
  int32_t count = 0;
  for (int32_t k = 0; k < surface->count; k++)
    count += cell_shape(mesh, surface->members[k]) == shape;
  return count;
}

static void put_surface(struct msh_mesh *m, int32_t index, m2d_shape shape) {
  const struct msh_entity *surface = &m->entities[1][index];
  const int32_t count = count_shape(m->file.mesh, surface, shape);
  if (count == 0) return;
  begin_block(&m->file, 2, index, element_type(shape, m->file.order), count);
  for (int32_t k = 0; k < surface->count; k++)
    if (cell_shape(m->file.mesh, surface->members[k]) == shape) put_cell(m, surface->members[k]);
}

static void put_elements(struct msh_mesh *m) {
  struct msh_file *file = &m->file;
  int64_t blocks = m->entity_counts[0], count = file->mesh->cell_count, tag = count;
  for (int32_t k = 0; k < m->entity_counts[0]; k++) count += m->entities[0][k].count;
  for (int32_t k = 0; k < m->entity_counts[1]; k++)
    for (m2d_shape shape = M2D_TRIANGLE; shape <= M2D_QUADRILATERAL; shape++)
      blocks += count_shape(file->mesh, &m->entities[1][k], shape) > 0;
  (void)fputs("$Elements\n", file->stream);
  put_sizes(file, blocks, count, 1, count);
  for (int32_t k = 0; k < m->entity_counts[0]; k++) {
    const struct msh_entity *curve = &m->entities[0][k];
    begin_block(file, 1, k, element_type(SHAPE_LINE, file->order), curve->count);
    for (int32_t i = 0; i < curve->count; i++) put_line(m, curve->members[i], ++tag);
  }
  for (int32_t k = 0; k < m->entity_counts[1]; k++)
    for (m2d_shape shape = M2D_TRIANGLE; shape <= M2D_QUADRILATERAL; shape++)
      put_surface(m, k, shape);
  msh_end_section(file, "Elements");
}

static m2d_status put_sections(struct msh_mesh *m, const struct scene *scene) {
  m2d_mesh *mesh = scene->mesh;
  SCRATCH(scratch, context_of(mesh));
  m->file.order = geometry_order(mesh);
  TRY(number_nodes(m, &scratch));
  for (int32_t d = 0; d < 2; d++)
    TRY(msh_find_entities(mesh, d + 1, &scratch, &m->entity_counts[d], &m->entities[d]));
  m->file.binary = m->node_count > MAX_TEXT_NODES;
  warn_of_losses(mesh);
  put_header(&m->file);
  put_entities(m);
  TRY(put_nodes(m));
  put_elements(m);
  return msh_put_fields(&m->file, scene);
}

static m2d_status write_msh(FILE *stream, const void *content) {
  const struct scene *scene = content;
  struct msh_mesh m = {.file = {.stream = stream, .mesh = scene->mesh}};
  TRY(c_locale_create(context_of(scene->mesh), &m.file.c_locale));
  const m2d_status status = put_sections(&m, scene);
  freelocale(m.file.c_locale);
  return status;
}

m2d_status m2d_mesh_write_msh(m2d_mesh *mesh, const char *path, int32_t count,
                              const char *const *names, m2d_field *const *fields) {
  NOT_NULL(NULL, mesh);
  const struct scene scene = {.mesh = mesh, .count = count, .names = names, .fields = fields};
  return scene_write(path, &scene, write_msh);
}
