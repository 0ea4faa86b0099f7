// Writes files into the current folder for check_samples.py, under the locale of the environment.
#include <locale.h>
#include <maxwell2d.h>
#include <stdio.h>
#include <stdlib.h>

static m2d_context *context;

static void check(m2d_status status) {
  if (status == M2D_OK) return;
  (void)fprintf(stderr, "%s\n", m2d_context_message(NULL));
  exit(1);
}

// Polynomials of the degree *user: (p, x - y) + i (0, p), with p = (x + 2 y)^degree.
static int32_t polynomial(int32_t count, const double *xy, int32_t region, double *values,
                          void *user) {
  (void)region;
  for (int32_t k = 0; k < count; k++, xy += 2, values += 4) {
    double p = 1;
    for (int32_t i = 0; i < *(const int32_t *)user; i++) p *= xy[0] + 2 * xy[1];
    values[0] = values[3] = p;
    values[2] = xy[0] - xy[1];
  }
  return 0;
}

// The field in a space that contains it, its curl, a number per cell and a constant tensor.
static void write_sample(const char *name, m2d_mesh *mesh, m2d_family family, int32_t order,
                         int32_t degree) {
  const char *names[] = {"E", "curl <&> \xc3\xa9", "cell", "tensor"};
  m2d_field *formula = NULL, *fields[4] = {NULL};
  m2d_space *space = NULL;
  char path[64];
  check(m2d_field_create_callback(context, 2, polynomial, &degree, &formula));
  check(m2d_space_create(mesh, family, order, &space));
  check(m2d_space_interpolate(space, formula, &fields[0]));
  check(m2d_field_derive(fields[0], M2D_CURL, &fields[1]));
  check(m2d_field_create_cellwise(mesh, (double[]){0.5, 1.5}, &fields[2]));
  check(m2d_field_create_constant(context, 3, (double[]){1.5, 0, 2.5, 0, 3.5, 0}, &fields[3]));
  (void)snprintf(path, sizeof path, "%s.vtu", name);
  check(m2d_mesh_write_vtu(mesh, path, 4, names, fields));
  (void)snprintf(path, sizeof path, "%s.msh", name);
  check(m2d_mesh_write_msh(mesh, path, 4, names, fields));
  for (int32_t k = 0; k < 4; k++) m2d_field_destroy(&fields[k]);
  m2d_field_destroy(&formula);
  m2d_space_destroy(&space);
  m2d_mesh_destroy(&mesh);
}

// Two cells on the nodes of the unit square and a triangle beside it. The last nodes bulge the
// bottom and the slanted side by parabolas, which adds 1/12 and 1/8 to the area.
static m2d_mesh *two_cells(const int32_t sizes[2], const int32_t *nodes) {
  static const double xy[][2] = {{0, 0},
                                 {1, 0},
                                 {1, 1},
                                 {0, 1},
                                 {2, 0},
                                 {0.5, -0.125},
                                 {1, 0.5},
                                 {0.5, 1},
                                 {0, 0.5},
                                 {1.5, 0},
                                 {1.59375, 0.59375}};
  m2d_mesh *mesh = NULL;
  check(m2d_mesh_create(context, 11, (const double *)xy, 2, sizes, nodes, &mesh));
  check(m2d_mesh_add_region(mesh, 3, "a <b> & 'c'", 1, (int32_t[]){0}));
  check(m2d_mesh_add_region(mesh, 4, "both", 2, (int32_t[]){0, 1}));
  check(m2d_mesh_add_curve(mesh, 3, "bottom", 1, (int32_t[]){0, 1}));
  check(m2d_mesh_add_curve(mesh, 8, "two sides", 2, (int32_t[]){0, 1, 1, 2}));
  return mesh;
}

static m2d_mesh *straight(void) {
  return two_cells((int32_t[]){4, 3}, (int32_t[]){0, 1, 2, 3, 1, 4, 2});
}

static m2d_mesh *triangles(void) {
  return two_cells((int32_t[]){3, 3}, (int32_t[]){0, 1, 2, 1, 4, 2});
}

static void write_large(void) {
  m2d_mesh *mesh = NULL;
  m2d_field *field = NULL;
  check(m2d_mesh_create_domain(context, "square", 316, M2D_QUADRILATERAL, &mesh));
  check(m2d_field_create_constant(context, 1, (double[]){1.5, 0}, &field));
  check(m2d_mesh_write_msh(mesh, "binary.msh", 1, (const char *[]){"constant"}, &field));
  m2d_field_destroy(&field);
  m2d_mesh_destroy(&mesh);
}

int main(void) {
  if (!setlocale(LC_NUMERIC, "")) return 1;
  check(m2d_context_create(&context));
  write_sample("linear", straight(), M2D_NEDELEC2, 1, 1);
  write_sample("order7", straight(), M2D_NEDELEC2, 7, 7);
  write_sample("curved",
               two_cells((int32_t[]){8, 6}, (int32_t[]){0, 1, 2, 3, 5, 6, 7, 8, 1, 4, 2, 9, 10, 6}),
               M2D_LAGRANGE_VECTOR, 2, 1);
  write_sample("powell-sabin", triangles(), M2D_POWELL_SABIN, 1, 1);
  write_sample("clough-tocher", triangles(), M2D_CLOUGH_TOCHER, 2, 2);
  write_large();
  printf("%.1f\n", 0.5);
  m2d_context_destroy(&context);
  return 0;
}
