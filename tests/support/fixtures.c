#include "fixtures.h"

#include "mesh/mesh.h"
#include <maxwell2d/petsc.h>

// From degree-10 elements on geometrically graded meshes; the frame's are good to 3e-6, the others
// to 1e-11.
const double lshape_modes[10] = {1.475621823974,  3.534031366788,  PI *PI,     PI *PI,
                                 11.389479397948, 12.572387320104, 2 * PI *PI, 21.424733539414,
                                 23.344371957151, 28.490819142265};
const double slit_modes[10] = {1.03407396876, PI *PI / 4,      4.0469252914,    PI *PI,
                               PI *PI,        10.844854278095, 12.264895696193, 5 * PI *PI / 4,
                               2 * PI *PI,    21.244107181801};
const double checkerboard_modes[10] = {
    3.317548763415,  3.366324157257,  6.186389562487,  13.926323331027, 15.082990961218,
    15.778865908193, 18.643296936859, 25.797531110329, 29.852400676857, 30.537858712548};
const double frame_modes[6] = {0.316257, 0.316257, 1.041522, 1.475622, 2.604838, 2.604838};

static void *allocate(struct arena *arena, int64_t count, size_t size) {
  void *memory = arena_allocate(arena, count, size);
  if (!memory) check_failed(__FILE__, __LINE__);
  return memory;
}

// A mesh in the form that m2d_mesh_create() takes, with the source of each cell and vertex.
struct copy {
  struct arena *arena;
  const m2d_mesh *source;
  int32_t node_count, cell_count, used;
  double (*xy)[2];
  int32_t *sizes, *nodes, *cell_origin, *node_of;
};

static struct copy begin_copy(struct arena *arena, const m2d_mesh *mesh) {
  const int64_t n = mesh->cell_count;
  struct copy c = {.arena = arena, .source = mesh, .node_count = mesh->vertex_count};
  c.xy = allocate(arena, mesh->vertex_count + 8 * n, sizeof *c.xy);
  c.sizes = allocate(arena, 2 * n, sizeof(int32_t));
  c.nodes = allocate(arena, 12 * n, sizeof(int32_t));
  c.cell_origin = allocate(arena, 2 * n, sizeof(int32_t));
  c.node_of = allocate(arena, mesh->vertex_count, sizeof(int32_t));
  return c;
}

static void add_cell(struct copy *c, int32_t origin, int32_t shape, const int32_t *vertices,
                     int32_t degree) {
  const int32_t first = c->used;
  for (int32_t k = 0; k < shape; k++) c->nodes[c->used++] = c->node_of[vertices[k]];
  for (int32_t k = 0; k < shape; k++)
    for (int32_t i = 1; i < degree; i++) {
      const double *a = c->source->xy[vertices[k]], *b = c->source->xy[vertices[(k + 1) % shape]];
      for (int32_t d = 0; d < 2; d++) c->xy[c->node_count][d] = a[d] + (b[d] - a[d]) * i / degree;
      c->nodes[c->used++] = c->node_count++;
    }
  if (shape == 3 && degree == 3) c->nodes[c->used++] = c->nodes[first]; // the ignored centre
  c->cell_origin[c->cell_count] = origin;
  c->sizes[c->cell_count++] = c->used - first;
}

static m2d_mesh *end_copy(const struct copy *c) {
  m2d_mesh *mesh = NULL;
  OK(m2d_mesh_create(ctx, c->node_count, c->xy[0], c->cell_count, c->sizes, c->nodes, &mesh));
  int32_t *members = allocate(c->arena, 2 * (int64_t)mesh->edge_count, sizeof(int32_t));
  for (int32_t g = 0; g < c->source->group_count; g++) {
    const struct group *group = &c->source->groups[g];
    bool *inside = allocate(c->arena, c->source->edge_count, sizeof(bool));
    int32_t count = 0;
    for (int32_t k = 0; k < group->count; k++) inside[group->members[k]] = true;
    for (int32_t k = 0; group->dimension == 2 && k < c->cell_count; k++)
      if (inside[c->cell_origin[k]]) members[count++] = k;
    for (int32_t k = 0; group->dimension == 1 && k < 2 * group->count; k++)
      members[k] = c->node_of[c->source->edge_vertices[group->members[k / 2]][k % 2]];
    OK(group->dimension == 2
           ? m2d_mesh_add_region(mesh, group->number, group->name, count, members)
           : m2d_mesh_add_curve(mesh, group->number, group->name, group->count, members));
  }
  return mesh;
}

static int32_t *permutation(struct arena *arena, int32_t count, bool scramble) {
  int32_t *p = allocate(arena, count, sizeof(int32_t));
  for (int32_t k = 0; k < count; k++) {
    const int32_t j = scramble ? random_below(k + 1) : k;
    p[k] = p[j];
    p[j] = k;
  }
  return p;
}

static void copy_vertices(struct copy *c, bool scramble) {
  c->node_of = permutation(c->arena, c->source->vertex_count, scramble);
  for (int32_t k = 0; k < 2 * c->source->vertex_count; k++)
    c->xy[c->node_of[k / 2]][k % 2] = c->source->xy[k / 2][k % 2];
}

m2d_mesh *domain(const char *name, int32_t n, m2d_shape shape) {
  AUTO m2d_mesh *mesh = NULL;
  OK(m2d_mesh_create_domain(ctx, name, n, shape == MIXED ? M2D_QUADRILATERAL : shape, &mesh));
  if (shape != MIXED) return retain(mesh);
  SCRATCH(scratch, ctx);
  struct copy c = begin_copy(&scratch, mesh);
  copy_vertices(&c, false);
  for (int32_t k = 0; k < mesh->cell_count; k++) {
    const int32_t *v = mesh->cell_vertices[k];
    add_cell(&c, k, k % 3 ? 3 : 4, v, 1);
    if (k % 3) add_cell(&c, k, 3, (int32_t[]){v[0], v[2], v[3]}, 1);
  }
  return end_copy(&c);
}

m2d_mesh *moved(const m2d_mesh *mesh, struct motion m) {
  SCRATCH(scratch, ctx);
  struct copy c = begin_copy(&scratch, mesh);
  copy_vertices(&c, m.scramble);
  const int32_t *order = permutation(&scratch, mesh->cell_count, m.scramble);
  for (int32_t k = 0; k < mesh->cell_count; k++) {
    const int32_t shape = cell_shape(mesh, order[k]), start = m.scramble ? random_below(shape) : 0;
    const int32_t step = m.scramble && random_below(2) ? shape - 1 : 1;
    int32_t vertices[4] = {0};
    for (int32_t i = 0; i < shape; i++)
      vertices[i] = mesh->cell_vertices[order[k]][(start + i * step) % shape];
    add_cell(&c, order[k], shape, vertices, MAX_OF(m.degree, 1));
  }
  for (int32_t k = 0; k < c.node_count; k++) {
    if (m.warp) m.warp(c.xy[k]);
    const double complex z =
        (m.scale ? m.scale : 1) * cexp(m.angle * I) * (c.xy[k][0] + c.xy[k][1] * I);
    c.xy[k][0] = creal(z) + m.shift[0];
    c.xy[k][1] = cimag(z) + m.shift[1];
  }
  return end_copy(&c);
}

void wobble(double x[2]) {
  const double sx = sin(PI * remainder(x[0], 2)), sy = sin(PI * remainder(x[1], 2));
  if (x[0] != round(x[0])) x[0] += 0.08 * sx * (0.3 + sy);
  if (x[1] != round(x[1])) x[1] += 0.06 * sy * (sx - 0.4);
}

struct formula_call {
  formula function;
  int32_t components;
};

static int32_t call_formula(int32_t count, const double *xy, int32_t region, double *values,
                            void *user) {
  (void)region;
  const struct formula_call *call = user;
  for (int64_t k = 0; k < count; k++)
    call->function(xy[2 * k], xy[2 * k + 1], (double complex *)values + k * call->components);
  return 0;
}

m2d_field *field_of(int32_t components, formula function) {
  struct formula_call *call = allocate(arena_of(ctx), 1, sizeof *call);
  m2d_field *field = NULL;
  *call = (struct formula_call){function, components};
  OK(m2d_field_create_callback(ctx, components, call_formula, call, &field));
  return field;
}

m2d_method *method_of(const char *name, const char *element, int32_t order) {
  m2d_method *method = NULL;
  OK(m2d_method_create(ctx, name, &method));
  if (element) OK(m2d_method_set_element(method, element));
  if (order) OK(m2d_method_set_order(method, order));
  return method;
}

m2d_problem *problem_on(m2d_mesh *mesh) {
  m2d_problem *problem = NULL;
  OK(m2d_problem_create(mesh, &problem));
  return problem;
}

void eigenvalues_of(m2d_problem *problem, const m2d_method *method, int32_t count, double *values) {
  AUTO m2d_result *result = NULL;
  OK(m2d_solve_eigen(problem, method, count, &result));
  for (int32_t k = 0; k < count; k++) {
    double value[2];
    OK(m2d_result_get_eigenvalue(result, k, value));
    values[k] = value[0];
  }
}

m2d_field *solution_of(m2d_problem *problem, const m2d_method *method, double complex omega2) {
  AUTO m2d_result *result = NULL;
  m2d_field *field = NULL;
  OK(m2d_solve_source(problem, method, creal(omega2), cimag(omega2), &result));
  OK(m2d_result_get_field(result, 0, &field));
  return field;
}

double error_of(m2d_field *field, m2d_field *exact, m2d_norm norm) {
  double value = 0;
  OK(m2d_field_error(field, exact, norm, &value));
  return value;
}

double norm_of(m2d_field *field, m2d_norm norm) {
  double value = 0;
  OK(m2d_field_norm(field, norm, &value));
  return value;
}

void same_on_one_rank(void (*compute)(double *values), int32_t count, double tolerance) {
  SCRATCH(scratch, ctx);
  double *together = allocate(&scratch, count, sizeof(double)),
         *alone = allocate(&scratch, count, sizeof(double));
  m2d_context *world = ctx;
  assert_true(world->size > 1);
  random_seed(1);
  compute(together);
  OK(m2d_context_create_on(MPI_COMM_SELF, &ctx));
  random_seed(1);
  compute(alone);
  m2d_context_destroy(&ctx);
  ctx = world;
  for (int32_t k = 0; k < count; k++) {
    assert_true(alone[k] != 0);
    CLOSE(together[k], alone[k], tolerance);
  }
}
