#include "io/scene.h"

#include <string.h>

enum { ROUGH_ORDER = 3 };         // a formula is shown by cubics at least
enum { CELLS_PER_REPORT = 4096 }; // keeps the progress callback a small part of the work

static m2d_status check_and_write(const char *path, const struct scene *scene,
                                  output_writer writer) {
  m2d_context *context = context_of(scene->mesh);
  NOT_NULL(context, path);
  REQUIRE(context, scene->count >= 0, "the number of fields to write is negative");
  REQUIRE(context, scene->count == 0 || (scene->names && scene->fields),
          "the names or the fields to write are NULL");
  for (int32_t k = 0; k < scene->count; k++) {
    REQUIRE(context, scene->fields[k], "field %d to write is NULL", k);
    REQUIRE(context, context_of(scene->fields[k]) == context,
            "field %d to write belongs to another context than the mesh", k);
    REQUIRE(context, scene->fields[k]->components <= 3,
            "field %d to write is no scalar, vector or symmetric tensor", k);
    REQUIRE(context, scene->names[k] && *scene->names[k], "field %d to write has no name", k);
    for (int32_t j = 0; j < k; j++)
      REQUIRE(context, strcmp(scene->names[j], scene->names[k]) != 0,
              "two fields to write are named '%s'; give each its own name", scene->names[k]);
  }
  return output_write(context, path, writer, scene);
}

m2d_status scene_write(const char *path, const struct scene *scene, output_writer writer) {
  return COLLECTIVE(context_of(scene->mesh), check_and_write(path, scene, writer));
}

int32_t order_to_show(const m2d_field *field, bool affine) {
  if (field->uniform) return 1;
  // Where the Jacobian varies, a mapped function or its derivative is rational.
  const int32_t order = field->degree + !affine;
  return MAX_OF(order, field->rough ? ROUGH_ORDER : 1);
}

int32_t sampling_pieces(const struct sampling *sampling, int32_t cell) {
  if (sampling->split == SPLIT_NONE || cell_shape(sampling->mesh, cell) != M2D_TRIANGLE) return 1;
  return sampling->split == SPLIT_CLOUGH_TOCHER ? 3 : 6;
}

// Goes through the nodes of a sampling in batches.
struct node_walk {
  const struct sampling *sampling;
  double inset; // how far the nodes of a piece move towards its centre
  int32_t cell, piece, next;
  struct cell_map map;
  struct points at;
};

static void piece_corners(const struct node_walk *walk, double corners[3][2]) {
  if (walk->sampling->split == SPLIT_CLOUGH_TOCHER) {
    clough_tocher_piece(walk->piece, corners);
    return;
  }
  struct split split;
  double listed[3][2];
  split_cell(SPLIT_POWELL_SABIN, walk->sampling->mesh, walk->cell, &split);
  split_piece(&split, M2D_TRIANGLE, walk->piece, listed);
  for (int32_t k = 0; k < 3; k++) // the second half of a side is listed clockwise
    memcpy(corners[k], listed[walk->piece % 2 && k < 2 ? 1 - k : k], sizeof *listed);
}

static void add_in_piece(struct node_walk *walk, double corners[3][2], const double node[2]) {
  const double u = node[0] + walk->inset * (1.0 / 3 - node[0]);
  const double v = node[1] + walk->inset * (1.0 / 3 - node[1]);
  double xi[2];
  for (int32_t d = 0; d < 2; d++)
    xi[d] = (1 - u - v) * corners[0][d] + u * corners[1][d] + v * corners[2][d];
  points_add(&walk->at, xi, 0);
}

static bool walk_on(struct node_walk *walk) {
  const struct sampling *sampling = walk->sampling;
  if (walk->cell == sampling->mesh->cell_count) return false;
  const struct rule *lattice = sampling->lattices[walk->cell];
  const int32_t pieces = sampling_pieces(sampling, walk->cell);
  double corners[3][2];
  if (walk->piece == 0 && walk->next == 0) cell_map_init(&walk->map, sampling->mesh, walk->cell);
  points_begin(&walk->at, sampling->mesh, &walk->map, walk->cell);
  if (pieces > 1)
    piece_corners(walk, corners);
  else {
    walk->at.rule = lattice;
    walk->at.first = walk->next;
  }
  for (; walk->next < lattice->count && walk->at.count < BATCH; walk->next++)
    if (pieces > 1)
      add_in_piece(walk, corners, lattice->xi[walk->next]);
    else
      points_add(&walk->at, lattice->xi[walk->next], 0);
  if (walk->next < lattice->count) return true;
  walk->next = 0;
  walk->piece = (walk->piece + 1) % pieces;
  walk->cell += walk->piece == 0;
  return true;
}

m2d_status writing_progress(const m2d_mesh *mesh, int32_t cell) {
  if (cell % CELLS_PER_REPORT != 0) return M2D_OK;
  return progress(context_of(mesh), "writing the file", (double)cell / mesh->cell_count);
}

m2d_status sampling_positions(const struct sampling *sampling, double (*xy)[2]) {
  struct node_walk walk = {.sampling = sampling};
  while (walk_on(&walk)) {
    TRY(writing_progress(sampling->mesh, walk.at.cell));
    for (int32_t q = 0; q < walk.at.count; q++) memcpy(*xy++, walk.at.frame[q].x, sizeof *xy);
  }
  return M2D_OK;
}

m2d_status sampling_values(const struct sampling *sampling, m2d_field *field, struct arena *arena,
                           struct nodal_values *values) {
  const int64_t size = sampling->node_count * field->components;
  // Derivatives jump between the pieces, so each piece is sampled from its own side.
  const double inset = 0x1p-40; // beyond rounding, yet too little to show
  struct node_walk walk = {.sampling = sampling, .inset = inset};
  sample samples[BATCH];
  *values = (struct nodal_values){
      .components = field->components, .part_count = 1, .suffixes = {"", "_im"}};
  NEW(arena, values->parts[0], size);
  for (int64_t k = 0; walk_on(&walk);) {
    TRY(writing_progress(sampling->mesh, walk.at.cell));
    TRY(field_sample(field, M2D_VALUE, &walk.at, samples));
    for (int32_t q = 0; q < walk.at.count; q++)
      for (int32_t c = 0; c < field->components; c++, k++) {
        values->parts[0][k] = creal(samples[q][c]);
        if (cimag(samples[q][c]) == 0) continue;
        if (!values->parts[1]) NEW(arena, values->parts[1], size);
        values->parts[1][k] = cimag(samples[q][c]);
      }
  }
  if (!values->parts[1]) return M2D_OK;
  values->part_count = 2;
  values->suffixes[0] = "_re";
  return M2D_OK;
}

int32_t spatial_components(int32_t components) {
  return components == 1 ? 1 : components == 2 ? 3 : MAX_SPATIAL_COMPONENTS;
}

void embed_in_space(int32_t components, const double *plane, double *space) {
  for (int32_t c = 0; c < spatial_components(components); c++) space[c] = 0;
  space[0] = plane[0];
  if (components > 1) space[1] = plane[1];
  if (components < 3) return;
  space[3] = plane[1];
  space[4] = plane[2];
}
