#include "hp/data.h"

#include "core/sum.h"
#include "field/kink.h"
#include "field/misfit.h"
#include "hp/shapes.h"

#include <string.h>

// The polynomials of the survey; they hold the map of every curved cell.
enum { SURVEY_DEGREE = MAX_BEND_DEGREE };
// The points of measure_roughness() are as dense as the survey's in a cell of so many resolutions.
static const double seen_size = 8;
// A deviation below this share of the data is rounding, whatever the tolerance.
static const double least_deviation = 1e-10;
// One above this share is followed up, whatever the tolerance.
static const double most_deviation = 1e-3;
// A misfit changes its sign, so that quadrature errs by no more than this share of its mean size.
static const double net_share = 0.4;
// The factor from a source's squared misfit to the squared error that it may cause.
static const double source_safety = 8;

enum role { MATERIAL, SOURCE, WALL };
enum { MAX_DATA = 7 };

struct datum {
  m2d_field *field;
  enum role role;
  double size; // its largest value so far
};

struct data {
  const struct hp_mesh *hp;
  const struct setting *setting;
  int32_t count;
  struct datum items[MAX_DATA];
};

static void add_datum(struct data *data, m2d_field *field, enum role role) {
  const bool polynomial = field->pointwise && !field->uniform;
  if (field->rough || polynomial)
    data->items[data->count++] = (struct datum){.field = field, .role = role};
}

static struct data list_data(const struct hp_mesh *hp, const struct setting *s) {
  struct data data = {.hp = hp, .setting = s};
  add_datum(&data, s->medium.eps, MATERIAL);
  add_datum(&data, s->medium.mu_z, MATERIAL);
  if (hp->task->axial && s->medium.own_eps_z) add_datum(&data, s->medium.eps_z, MATERIAL);
  if (!hp->task->forced) return data;
  add_datum(&data, s->source, SOURCE);
  add_datum(&data, s->axial_source, SOURCE);
  if (hp->job->omega2 == 0) add_datum(&data, s->divergence, SOURCE);
  add_datum(&data, s->walls.tangential, WALL);
  return data;
}

bool has_rough_data(const struct hp_mesh *hp) { return list_data(hp, hp->setting).count > 0; }

// Whether a datum lives on a side of a cell or, for side -1, on the cell.
static bool lives_on(const struct data *data, const struct datum *datum, int32_t cell,
                     int32_t side) {
  const struct setting *s = data->setting;
  if (datum->role != WALL) return side < 0;
  return side >= 0 && s->walls.kind[s->mesh->cell_edges[cell][side]] == WALL_ELECTRIC;
}

double resolution_of(const struct hp_mesh *hp) {
  return job_resolution(hp->job) * hp->job->survey.width;
}

// A material counts relative to its value in the cell, other data to their largest anywhere.
static double negligible(const struct hp_mesh *hp) {
  return fmin(fmax(hp->job->goal.tolerance, least_deviation), most_deviation);
}

static m2d_status find_kink(const void *user, int32_t edge, void *places) {
  const struct data *data = user;
  double *place = (double *)places + edge;
  for (int32_t k = 0; *place == 0 && k < data->count; k++)
    if (data->items[k].role == MATERIAL)
      TRY(field_kink_on_edge(data->items[k].field, data->hp->triangles, edge, place));
  return M2D_OK;
}

m2d_status follow_kinks(struct hp_mesh *hp) {
  const struct data data = list_data(hp, hp->setting);
  const int32_t edges = hp->triangles->edge_count;
  SCRATCH(scratch, hp->arena.context);
  double *places = NULL, sum = 0;
  if (data.count == 0) return M2D_OK;
  NEW(&scratch, places, edges);
  TRY(sum_over(scratch.context, "surveying the data", edges, find_kink, &data,
               (size_t)edges * sizeof *places, places));
  for (int32_t e = 0; e < edges; e++) sum += places[e];
  return sum > 0 ? hp_mesh_cut_at(hp, places) : M2D_OK;
}

// What the survey finds of each datum in a triangle.
struct finding {
  double deviation, size;
};

static m2d_status survey_cell(const void *user, int32_t cell, void *sums) {
  const struct data *data = user;
  const m2d_mesh *mesh = data->setting->mesh;
  struct finding *found = (struct finding *)sums + (int64_t)cell * data->count;
  for (int32_t k = 0; !data->hp->cells[cell].surveyed && k < data->count; k++)
    for (int32_t side = -1; side < 3; side++) {
      const struct datum *datum = &data->items[k];
      if (!lives_on(data, datum, cell, side)) continue;
      SCRATCH(scratch, context_of(mesh));
      struct misfit misfit;
      // A disk of diameter w holds a point of any lattice with a spacing of w / sqrt 2.
      const struct misfit_request request = {
          .field = datum->field,
          .mesh = mesh,
          .cell = cell,
          .side = side,
          .degree = SURVEY_DEGREE,
          .spacing = resolution_of(data->hp) / sqrt(2),
          .enough = datum->role == MATERIAL || datum->size > 0 ? negligible(data->hp) : 0,
          .size = datum->size};
      TRY(field_misfit(&request, &scratch, &misfit));
      found[k].deviation = fmax(found[k].deviation, misfit.largest);
      found[k].size = fmax(found[k].size, misfit.size);
    }
  return M2D_OK;
}

static m2d_status note_jump(const struct data *data, const struct datum *datum, int32_t cell,
                            struct jump *strongest) {
  struct jump jump;
  if (datum->role == WALL) return M2D_OK;
  TRY(field_jump_in_cell(datum->field, data->setting->mesh, cell, false, &jump));
  if (jump.strength > strongest->strength) *strongest = jump;
  return M2D_OK;
}

// Surveys the triangles that are new, and marks those that hide something.
static m2d_status survey_pass(struct hp_mesh *hp, struct data *data, bool *marked,
                              struct jump *jump) {
  const int32_t cells = hp->triangles->cell_count;
  SCRATCH(scratch, hp->arena.context);
  struct finding *found = NULL;
  NEW(&scratch, found, (int64_t)cells * data->count);
  TRY(sum_over(scratch.context, "surveying the data", cells, survey_cell, data,
               (size_t)cells * (size_t)data->count * sizeof *found, found));
  for (int64_t i = 0; i < (int64_t)cells * data->count; i++) {
    struct datum *datum = &data->items[i % data->count];
    if (datum->role != MATERIAL) datum->size = fmax(datum->size, found[i].size);
  }
  for (int32_t c = 0; c < cells; c++) {
    const bool small = cell_diameter(hp->triangles, c) <= seen_size * resolution_of(hp);
    for (int32_t k = 0; k < data->count; k++) {
      const struct finding *f = &found[(int64_t)c * data->count + k];
      if (f->deviation <= negligible(hp) * fmax(f->size, data->items[k].size)) continue;
      marked[c] = !small;
      if (small) TRY(note_jump(data, &data->items[k], c, jump));
    }
    hp->cells[c].surveyed = !marked[c];
  }
  return M2D_OK;
}

m2d_status survey_data(struct hp_mesh *hp, double most_cells, struct jump *jump, bool *blind) {
  *blind = false;
  struct data data = {0};
  *jump = (struct jump){0};
  for (int32_t cells = 0; has_rough_data(hp) && cells < hp->triangles->cell_count;) {
    SCRATCH(scratch, hp->arena.context);
    const struct data earlier = data;
    bool *marked = NULL;
    cells = hp->triangles->cell_count;
    data = list_data(hp, hp->setting);
    for (int32_t k = 0; k < earlier.count; k++) data.items[k].size = earlier.items[k].size;
    NEW(&scratch, marked, cells);
    TRY(survey_pass(hp, &data, marked, jump));
    *blind = cells >= most_cells && memchr(marked, true, (size_t)cells);
    if (!*blind) TRY(hp_mesh_refine(hp, marked));
  }
  return M2D_OK;
}

// The sums of measure_roughness(): one entry per cell, and last the squared norm of the sources.
static void add_misfit(const struct data *data, const struct misfit_request *r, enum role role,
                       const struct misfit *m, struct roughness *sums) {
  struct roughness *own = &sums[r->cell];
  if (role == MATERIAL && m->size > 0) {
    own->material += net_share * m->mean / sqrt(m->mean_square_size);
    own->material_square += m->mean_square / m->mean_square_size;
  } else if (role == SOURCE) {
    const double area = cell_area(r->mesh, r->cell);
    own->source += source_safety * m->mean_square * area;
    sums[data->setting->mesh->cell_count].source += m->mean_square_size * area;
  } else if (role == WALL) {
    // Wall data that oscillate so often along an edge reach as little into the domain.
    const double length = edge_length(r->mesh, r->mesh->cell_edges[r->cell][r->side]);
    own->wall += source_safety * m->mean_square * length * length / r->degree;
  }
}

static m2d_status measure_cell(const void *user, int32_t cell, void *sums) {
  const struct data *data = user;
  const m2d_mesh *mesh = data->setting->mesh;
  for (const struct datum *datum = data->items; datum < data->items + data->count; datum++)
    for (int32_t side = -1; side < cell_shape(mesh, cell); side++) {
      if (!lives_on(data, datum, cell, side)) continue;
      SCRATCH(scratch, context_of(mesh));
      struct misfit misfit;
      const int32_t margin = datum->role == MATERIAL ? MATERIAL_DEGREES : SOURCE_DEGREES;
      const struct misfit_request request = {.field = datum->field,
                                             .mesh = mesh,
                                             .cell = cell,
                                             .side = side,
                                             .degree = data->hp->orders[cell] + margin};
      TRY(field_misfit(&request, &scratch, &misfit));
      add_misfit(data, &request, datum->role, &misfit, sums);
    }
  return M2D_OK;
}

m2d_status measure_roughness(const struct hp_mesh *hp, const struct setting *setting,
                             struct arena *arena, struct roughness **out) {
  const struct data data = list_data(hp, setting);
  const int32_t cells = setting->mesh->cell_count;
  *out = NULL;
  if (data.count == 0) return M2D_OK;
  NEW(arena, *out, cells + 1);
  TRY(sum_over(arena->context, "surveying the data", cells, measure_cell, &data,
               ((size_t)cells + 1) * sizeof **out, *out));
  const double square = (*out)[cells].source;
  for (int32_t c = 0; square > 0 && c < cells; c++) (*out)[c].source /= square;
  return M2D_OK;
}
