#include "io/scene.h"

#include "core/team.h"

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
  int32_t cell, end, piece, next;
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
  if (walk->cell == walk->end) return false;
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

// A sampling that threads share, in runs of cells.
struct node_job {
  const struct sampling *sampling;
  m2d_field *field; // NULL for the positions
  struct arena *arena;
  double *real, *_Atomic imaginary;
  int64_t *first_node; // per cell
};

static m2d_status make_complex(struct node_job *job) {
  double *imaginary = NULL;
  LOCKED;
  if (job->imaginary) return M2D_OK;
  NEW(job->arena, imaginary, job->sampling->node_count * job->field->components);
  job->imaginary = imaginary;
  return M2D_OK;
}

static m2d_status put_values(struct node_job *job, const struct points *at, int64_t node) {
  const int32_t components = job->field->components;
  sample samples[BATCH];
  TRY(field_sample(job->field, M2D_VALUE, at, samples));
  for (int64_t q = 0, k = node * components; q < at->count; q++)
    for (int32_t c = 0; c < components; c++, k++) {
      job->real[k] = creal(samples[q][c]);
      if (cimag(samples[q][c]) == 0) continue;
      if (!job->imaginary) TRY(make_complex(job));
      job->imaginary[k] = cimag(samples[q][c]);
    }
  return M2D_OK;
}

static m2d_status sample_cells(void *user, int32_t first, int32_t end) {
  struct node_job *job = user;
  // Derivatives jump between the pieces, so each piece is sampled from its own side.
  const double inset = 0x1p-40; // beyond rounding, yet too little to show
  struct node_walk walk = {
      .sampling = job->sampling, .inset = job->field ? inset : 0, .cell = first, .end = end};
  for (int64_t node = job->first_node[first]; walk_on(&walk); node += walk.at.count) {
    TRY(writing_progress(job->sampling->mesh, walk.at.cell));
    if (job->field) TRY(put_values(job, &walk.at, node));
    for (int32_t q = 0; !job->field && q < walk.at.count; q++)
      memcpy(job->real + 2 * (node + q), walk.at.frame[q].x, sizeof walk.at.frame[q].x);
  }
  return M2D_OK;
}

static m2d_status sample_nodes(struct node_job *job) {
  const double node_work = 0.1; // microseconds
  const struct sampling *sampling = job->sampling;
  const int32_t cells = sampling->mesh->cell_count;
  SCRATCH(scratch, context_of(sampling->mesh));
  NEW(&scratch, job->first_node, cells + 1);
  for (int32_t c = 0; c < cells; c++)
    job->first_node[c + 1] =
        job->first_node[c] + (int64_t)sampling_pieces(sampling, c) * sampling->lattices[c]->count;
  return team_for(scratch.context, cells, node_work * (double)sampling->node_count / cells,
                  sample_cells, job);
}

m2d_status sampling_positions(const struct sampling *sampling, double (*xy)[2]) {
  return sample_nodes(&(struct node_job){.sampling = sampling, .real = (double *)xy});
}

m2d_status sampling_values(const struct sampling *sampling, m2d_field *field, struct arena *arena,
                           struct nodal_values *values) {
  struct node_job job = {.sampling = sampling, .field = field, .arena = arena};
  NEW(arena, job.real, sampling->node_count * field->components);
  TRY(sample_nodes(&job));
  *values = (struct nodal_values){.components = field->components,
                                  .part_count = 1,
                                  .parts = {job.real, job.imaginary},
                                  .suffixes = {"", "_im"}};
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
