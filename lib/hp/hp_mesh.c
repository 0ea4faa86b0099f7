#include "hp/hp_mesh.h"

#include "mesh/grade.h"

#include <string.h>

void hp_mesh_release(struct hp_mesh *hp) {
  release(hp->triangles);
  release(hp->isolated);
  release(hp->graded);
  arena_release(&hp->arena);
}

static void replace(m2d_mesh **slot, m2d_mesh *mesh) {
  release(*slot);
  *slot = mesh;
}

// The least Jacobian of a cell over the greatest, on a lattice.
static double evenness(const struct cell_map *map) {
  enum { N = 6 };
  double least = HUGE_VAL, greatest = 0;
  for (int32_t j = 0; !map->affine && j <= N; j++)
    for (int32_t i = 0; i <= N - j; i++) {
      struct frame frame;
      cell_map_frame(map, (const double[]){(double)i / N, (double)j / N}, &frame);
      least = fmin(least, frame.determinant);
      greatest = fmax(greatest, frame.determinant);
    }
  return map->affine ? 1 : least / greatest;
}

static bool is_folded(const m2d_mesh *mesh) {
  for (int32_t c = 0; mesh->bends && c < mesh->cell_count; c++) {
    struct cell_map map;
    cell_map_init(&map, mesh, c);
    if (!(evenness(&map) > 0)) return true;
  }
  return false;
}

// Half of a strongly curved quadrilateral can fold over, but not half of a small part of it.
static m2d_status triangulate(m2d_mesh *mesh, m2d_mesh **triangles) {
  for (int32_t times = 0; times <= 3; times++) {
    AUTO m2d_mesh *refined = NULL;
    release_slot(triangles);
    TRY(m2d_mesh_refine(mesh, times, &refined));
    TRY(mesh_triangulate(refined, triangles));
    if (!is_folded(*triangles)) return M2D_OK;
  }
  return FAIL(context_of(mesh), M2D_ERROR_MESH,
              "curved cells are too distorted to refine; use a finer mesh");
}

static double distance(const m2d_mesh *mesh, int32_t a, int32_t b) {
  double offset[2];
  vertex_offset(mesh, a, b, offset);
  return hypot(offset[0], offset[1]);
}

// Along a side, polynomials converge like rho^-p, where (rho + 1/rho) / 2 is the detour through a
// singular vertex over the side's length. Layers mend that only in the cells at the vertex.
static bool grazes_singularity(const struct hp_mesh *hp, int32_t cell) {
  const m2d_mesh *mesh = hp->triangles;
  for (int32_t k = 0; k < 3; k++) {
    const int32_t other = cell_neighbour(mesh, cell, k), edge = mesh->cell_edges[cell][k];
    if (other < 0) continue;
    const int32_t v = mesh->cell_vertices[other][(side_of_edge(mesh, other, edge) + 2) % 3];
    if (v >= hp->vertex_count || hp->singular[v].exponent > 1 || hp->singular[v].weight < 0.3)
      continue;
    const int32_t *ends = mesh->edge_vertices[edge];
    if (distance(mesh, v, ends[0]) + distance(mesh, v, ends[1]) <
        1.25 * distance(mesh, ends[0], ends[1]))
      return true;
  }
  return false;
}

// By Weyl's law a cell holds area eps mu lambda / (4 pi) of the modes below lambda.
static m2d_status mark_crowded(const struct hp_mesh *hp, uint8_t *marked, int64_t *count) {
  AUTO struct setting *s = NULL;
  TRY(problem_setting_on(hp->job->problem, hp->triangles, &s));
  for (int32_t c = 0; c < s->mesh->cell_count; c++) {
    struct cell_map map;
    sample eps, mu;
    cell_map_init(&map, s->mesh, c);
    TRY(field_at_centre(s->medium.eps, s->mesh, c, eps));
    TRY(field_at_centre(s->medium.mu_z, s->mesh, c, mu));
    const double permittivity = s->medium.eps->components == 1
                                    ? cabs(eps[0])
                                    : sqrt(cabs(eps[0] * eps[2] - eps[1] * eps[1]));
    marked[c] = cell_map_area(&map) * permittivity * cabs(mu[0]) * hp->task->resolve > 4 * PI ||
                evenness(&map) < 0.3 || grazes_singularity(hp, c);
    *count += marked[c];
  }
  return M2D_OK;
}

static m2d_status refine_crowded(struct hp_mesh *hp) {
  const int64_t most_cells = (int64_t)job_max_unknowns(hp->job) / 8;
  for (int32_t pass = 0; pass < 12; pass++) {
    SCRATCH(scratch, hp->arena.context);
    uint8_t *marked = NULL;
    int64_t count = 0;
    m2d_mesh *refined = NULL;
    NEW(&scratch, marked, hp->triangles->cell_count);
    TRY(mark_crowded(hp, marked, &count));
    if (count == 0 || hp->triangles->cell_count + 3 * count > most_cells) break;
    TRY(m2d_mesh_refine_marked(hp->triangles, marked, &refined));
    replace(&hp->triangles, refined);
  }
  return M2D_OK;
}

// Each layer holds GRADING_RATIO^(2a) of the last one's singular energy, and an order gains a
// digit. Saving a little less than that keeps the sum over the layers near its first term.
static int32_t orders_saved(const struct hp_mesh *hp, int32_t v, int32_t layer) {
  const double digits = -2 * fmin(hp->singular[v].exponent, 1.2) * log10(GRADING_RATIO);
  return hp->task->tapers ? (int32_t)fmin(0.85 * digits * layer, M2D_MAX_ORDER) : 0;
}

static double diameter_of(const m2d_mesh *mesh, int32_t cell) {
  struct cell_map map;
  cell_map_init(&map, mesh, cell);
  return cell_map_diameter(&map);
}

// A cell of size h gains 2 log10(4 d / h) digits per order, where the solution is analytic within
// d.
static int32_t bulk_saving(const struct hp_mesh *hp, int32_t cell, int32_t count,
                           const int32_t *singular) {
  struct cell_map map;
  cell_map_init(&map, hp->graded, cell);
  if (map.degree > 1) return 0;
  const double h = cell_map_diameter(&map);
  double square = pow(1 / fmax(hp->wave, 3 / hp->job->survey.diameter) + h, 2);
  for (int32_t k = 0; k < count; k++) {
    const double *x = hp->graded->xy[singular[k]];
    square = fmin(square, (x[0] - map.origin[0]) * (x[0] - map.origin[0]) +
                              (x[1] - map.origin[1]) * (x[1] - map.origin[1]));
  }
  const double gain = 2 * log10(fmax(4 * (sqrt(square) - h) / h, 2));
  return MAX_OF(hp->first_order - MAX_OF((int32_t)ceil((hp->first_order + 1) / gain), 2), 0);
}

static m2d_status taper_bulk(struct hp_mesh *hp) {
  SCRATCH(scratch, hp->arena.context);
  int32_t *singular = NULL, count = 0;
  NEW(&scratch, singular, hp->vertex_count);
  for (int32_t v = 0; v < hp->vertex_count; v++)
    if (hp->singular[v].weight > 0) singular[count++] = v;
  for (int32_t c = 0; c < hp->graded->cell_count; c++)
    hp->taper[c] = (uint8_t)bulk_saving(hp, c, count, singular);
  return M2D_OK;
}

static m2d_status set_taper(struct hp_mesh *hp) {
  arena_free(&hp->arena, hp->taper);
  NEW(&hp->arena, hp->taper, hp->graded->cell_count);
  if (hp->first_order > 0) TRY(taper_bulk(hp));
  for (int32_t c = 0; c < hp->graded->cell_count; c++)
    for (int32_t k = 0; k < 3; k++) {
      const int32_t v = hp->isolated->cell_vertices[hp->origin[c]][k];
      if (v >= hp->vertex_count || hp->layers[v] == 0) continue;
      const double shrunk = diameter_of(hp->graded, c) / diameter_of(hp->isolated, hp->origin[c]);
      hp->taper[c] =
          (uint8_t)orders_saved(hp, v, (int32_t)lround(log(shrunk) / log(GRADING_RATIO)));
    }
  return M2D_OK;
}

m2d_status hp_mesh_taper_bulk(struct hp_mesh *hp, int32_t order) {
  hp->first_order = order;
  return set_taper(hp);
}

int32_t hp_mesh_triangle(const struct hp_mesh *hp, int32_t cell) {
  return hp->isolated == hp->triangles ? hp->origin[cell]
                                       : hp->isolated->cell_parent[hp->origin[cell]];
}

// Starts the layers afresh.
static m2d_status restart(struct hp_mesh *hp) {
  SCRATCH(scratch, hp->arena.context);
  bool *marked = NULL;
  m2d_mesh *isolated = NULL;
  NEW(&scratch, marked, hp->triangles->vertex_count);
  for (int32_t v = 0; v < hp->vertex_count; v++) marked[v] = hp->singular[v].weight > 0;
  TRY(mesh_isolate(hp->triangles, marked, &isolated));
  replace(&hp->isolated, isolated);
  replace(&hp->graded, retain(isolated));
  memset(hp->layers, 0, (size_t)hp->vertex_count * sizeof *hp->layers);
  memset(hp->size, 0, (size_t)hp->vertex_count * sizeof *hp->size);
  for (int32_t k = 0; k < 2 * isolated->edge_count; k++) {
    const int32_t v = isolated->edge_vertices[k / 2][k % 2];
    if (v < hp->vertex_count && marked[v])
      hp->size[v] = fmax(hp->size[v], edge_length(isolated, k / 2));
  }
  arena_free(&hp->arena, hp->origin);
  NEW(&hp->arena, hp->origin, isolated->cell_count);
  for (int32_t c = 0; c < isolated->cell_count; c++) hp->origin[c] = c;
  return set_taper(hp);
}

m2d_status hp_mesh_init(struct hp_mesh *hp, const struct job *job,
                        const struct tolerance_task *task) {
  *hp = (struct hp_mesh){.arena = {job->context, NULL}, .job = job, .task = task};
  AUTO struct setting *setting = NULL;
  TRY(triangulate(job->problem->mesh, &hp->triangles));
  TRY(problem_setting_on(job->problem, hp->triangles, &setting));
  hp->wave = sqrt(task->resolve * job->survey.eps_max * job->survey.mu_max);
  hp->vertex_count = hp->triangles->vertex_count;
  TRY(find_singularities(setting, hp->triangles, task->forced, &hp->arena, &hp->singular));
  NEW(&hp->arena, hp->size, hp->vertex_count);
  NEW(&hp->arena, hp->layers, hp->vertex_count);
  TRY(refine_crowded(hp));
  return restart(hp);
}

static double relative_size(const struct hp_mesh *hp, int32_t v) {
  return hp->task->confined ? 1 : 3 * hp->size[v] / hp->job->survey.diameter;
}

// Fitted to the L-shape, the slit and the checkerboard. It only guides the choice of the first
// order.
double hp_mesh_amplitude(const struct hp_mesh *hp) {
  double sum = 0;
  for (int32_t v = 0; v < hp->vertex_count; v++) {
    const double power = 2 * hp->singular[v].exponent;
    if (hp->singular[v].weight > 0)
      sum += 0.08 * hp->singular[v].weight * pow(fmin(relative_size(hp, v), 1.5), power) /
             pow(power, 1.5);
  }
  return fmin(fmax(sum, 0.02), 1);
}

// The innermost cells, of size h, miss the energy of r^a within about h / p^2 of the vertex.
static double vertex_error(const struct hp_mesh *hp, int32_t v, int32_t layers, int32_t order) {
  const int32_t inner = MAX_OF(order - orders_saved(hp, v, layers), MIN_OF(order, 2));
  const double radius =
      fmin(relative_size(hp, v), 1) * pow(GRADING_RATIO, layers) / (2.0 * inner * inner);
  return hp->singular[v].weight * pow(radius, 2 * hp->singular[v].exponent);
}

m2d_status hp_mesh_grade(struct hp_mesh *hp, int32_t order, double target, double *left) {
  SCRATCH(scratch, hp->arena.context);
  const double smallest = hp->task->depth * hp->job->survey.diameter;
  int32_t *more = NULL, *origin = NULL;
  NEW(&scratch, more, hp->vertex_count);
  *left = 0;
  for (int32_t v = 0; v < hp->vertex_count; v++) {
    int32_t *layers = &hp->layers[v];
    for (; hp->singular[v].weight > 0 && vertex_error(hp, v, *layers, order) > target;
         ++*layers, more[v]++)
      if (hp->size[v] * pow(GRADING_RATIO, *layers + 1) < smallest) {
        *left += vertex_error(hp, v, *layers, order);
        break;
      }
  }
  AUTO m2d_mesh *graded = NULL;
  TRY(mesh_grade(hp->graded, hp->vertex_count, more, &graded));
  if (graded == hp->graded) return M2D_OK;
  NEW(&hp->arena, origin, graded->cell_count);
  for (int32_t c = 0; c < graded->cell_count; c++) origin[c] = hp->origin[graded->cell_parent[c]];
  arena_free(&hp->arena, hp->origin);
  hp->origin = origin;
  replace(&hp->graded, retain(graded));
  return set_taper(hp);
}

m2d_status hp_mesh_refine(struct hp_mesh *hp, const uint8_t *marked) {
  m2d_mesh *refined = NULL;
  TRY(m2d_mesh_refine_marked(hp->triangles, marked, &refined));
  replace(&hp->triangles, refined);
  return restart(hp);
}
