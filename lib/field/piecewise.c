// Fields that are pieced together from others, by cell or by edge.
#include "field/data.h"
#include "mesh/group.h"

#include <string.h>

struct piecewise {
  m2d_field field;
  int32_t count, *choice;
  m2d_field **pieces;
};

static void finalize(m2d_field *field) {
  const struct piecewise *self = (struct piecewise *)field;
  for (int32_t k = 0; k < self->count; k++) release(self->pieces[k]);
}

static m2d_status sample_piece(const struct piecewise *self, int32_t chosen, m2d_operator op,
                               const struct points *at, sample *out) {
  m2d_field *piece = self->pieces[chosen];
  TRY(field_sample(piece, op, at, out));
  for (int32_t q = 0; piece->components < self->field.components && q < at->count; q++) {
    out[q][1] = 0;
    out[q][2] = out[q][0];
  }
  return M2D_OK;
}

// Each run of points in one piece becomes a pool of its own.
static m2d_status sample_pool(const struct piecewise *self, const struct points *at, sample *out) {
  struct points run;
  points_begin(&run, at->mesh, NULL, 0);
  run.inside = true;
  for (int32_t first = 0; first < at->count; first += run.count) {
    run.cells = at->cells + first;
    run.cell = run.cells[0];
    const int32_t chosen = self->choice[run.cell];
    for (run.count = 0;
         first + run.count < at->count && self->choice[run.cells[run.count]] == chosen; run.count++)
      memcpy(run.frame[run.count].x, at->frame[first + run.count].x, sizeof run.frame->x);
    TRY(sample_piece(self, chosen, M2D_VALUE, &run, out + first));
  }
  return M2D_OK;
}

static m2d_status sample_piecewise(m2d_field *field, m2d_operator op, const struct points *at,
                                   sample *out) {
  const struct piecewise *self = (struct piecewise *)field;
  const bool by_cell = field->kind->tied; // then field_sample() brings the points to this mesh
  REQUIRE(context_of(field), field->mesh->cells_id == at->mesh->cells_id,
          "a field that is defined on curves can be used on its own mesh only");
  if (at->cells) return sample_pool(self, at, out);
  const int32_t chosen = by_cell        ? self->choice[at->cell]
                         : at->side < 0 ? 0
                                        : self->choice[4 * at->cell + at->side];
  return sample_piece(self, chosen, op, at, out);
}

static const struct field_kind cell_kind = {
    .sample = sample_piecewise, .tied = true, .pools = true, .finalize = finalize};
static const struct field_kind side_kind = {.sample = sample_piecewise, .finalize = finalize};

m2d_status field_piecewise(m2d_mesh *mesh, int32_t count, m2d_field *const *pieces,
                           const int32_t *choice, bool by_side, m2d_field **field) {
  AUTO struct piecewise *self = NULL;
  const int64_t choices = (by_side ? 4 : 1) * (int64_t)mesh->cell_count;
  NEW_FIELD(context_of(mesh), self, by_side ? &side_kind : &cell_kind, NULL, 1);
  NEW(arena_of(self), self->pieces, count);
  NEW(arena_of(self), self->choice, choices);
  memcpy(self->choice, choice, (size_t)choices * sizeof *choice);
  for (; self->count < count; self->count++) {
    m2d_field *piece = self->pieces[self->count] = retain(pieces[self->count]);
    self->field.components = MAX_OF(self->field.components, piece->components);
    field_absorb(&self->field, piece);
    self->field.pointwise &= field_pools_on(piece, mesh);
  }
  release(self->field.mesh);
  self->field.mesh = retain(mesh);
  *field = retain(self);
  return M2D_OK;
}

m2d_status field_indicator(m2d_mesh *mesh, const bool *marked, m2d_field **field) {
  m2d_context *context = context_of(mesh);
  SCRATCH(scratch, context);
  AUTO m2d_field *zero = NULL, *one = NULL;
  int32_t *choice = NULL;
  TRY(field_constant(context, 1, NULL, &zero));
  TRY(field_constant(context, 1, (double complex[]){1}, &one));
  NEW(&scratch, choice, 4 * (int64_t)mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++)
      choice[4 * c + k] = marked[mesh->cell_edges[c][k]];
  return field_piecewise(mesh, 2, (m2d_field *[]){zero, one}, choice, true, field);
}

m2d_status m2d_field_create_indicator(m2d_mesh *mesh, const char *curve, m2d_field **field) {
  HAND_OUT(mesh, field);
  NOT_NULL(context_of(mesh), curve);
  SCRATCH(scratch, context_of(mesh));
  const struct group *group = NULL;
  bool *marked = NULL;
  TRY(mesh_find_group(mesh, 1, curve, &group));
  NEW(&scratch, marked, mesh->edge_count);
  for (int32_t k = 0; k < group->count; k++) marked[group->members[k]] = true;
  return field_indicator(mesh, marked, field);
}

m2d_status field_at_midpoint(m2d_field *field, const m2d_mesh *mesh, int32_t edge, sample value) {
  const int32_t cell = mesh->edge_cells[edge][0];
  struct cell_map map;
  struct points at;
  cell_map_init(&map, mesh, cell);
  points_begin(&at, mesh, &map, cell);
  at.side = side_of_edge(mesh, cell, edge);
  points_add_on_side(&at, 0.5, 0);
  return field_sample(field, M2D_VALUE, &at, (sample *)value);
}

m2d_status field_support(m2d_field *field, const m2d_mesh *mesh, struct arena *arena,
                         bool **marked) {
  NEW(arena, *marked, mesh->edge_count);
  // An indicator needs no geometry, which matters on large meshes.
  const bool listed = field && field->kind == &side_kind && field->mesh->cells_id == mesh->cells_id;
  const struct piecewise *self = (struct piecewise *)field;
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    const int32_t cell = mesh->edge_cells[e][0];
    m2d_field *piece =
        listed ? self->pieces[self->choice[4 * cell + side_of_edge(mesh, cell, e)]] : field;
    const double complex *constant = piece ? field_constant_value(piece) : NULL;
    sample value;
    value[0] = constant ? constant[0] : on_boundary(mesh, e);
    if (piece && !constant) TRY(field_at_midpoint(piece, mesh, e, value));
    (*marked)[e] = value[0] != 0;
  }
  return M2D_OK;
}
