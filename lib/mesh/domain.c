// The built-in domains: unions of unit squares, on a grid.
#include "mesh/group.h"

#include <string.h>

struct domain {
  const char *name;
  int32_t low, width;  // the bounding square is (low, low + width)^2
  const char *squares; // row by row from below: the region's number, or '.' outside
  const char *regions[2];
  const char *inner_curve; // the boundary inside the bounding square
  bool slit;
};

static const struct domain domains[] = {
    {"square", 0, 1, "1", {"domain"}},
    {"lshape", -1, 2, "1.11", {"domain"}, "notch"},
    {"slit", -1, 2, "1111", {"domain"}, "slit", true},
    {"checkerboard", -1, 2, "1221", {"diagonal", "antidiagonal"}},
    {"frame", 0, 4, "11111..11..11111", {"domain"}, "hole"},
};

struct domain_grid {
  const struct domain *domain;
  int32_t n, width;  // cells per unit length, and across
  int32_t *vertices; // of each grid point, or -1
  int32_t lower_lip; // the vertex before the first of the slit's second copies
};

static int32_t region_at(const struct domain_grid *grid, int32_t i, int32_t j) {
  if (i < 0 || j < 0 || i >= grid->width || j >= grid->width) return 0;
  const char mark = grid->domain->squares[j / grid->n * grid->domain->width + i / grid->n];
  return mark == '.' ? 0 : mark - '0';
}

static int32_t number_vertices(struct domain_grid *grid) {
  int32_t count = 0, *vertex = grid->vertices;
  for (int32_t j = 0; j <= grid->width; j++)
    for (int32_t i = 0; i <= grid->width; i++) {
      const bool used = region_at(grid, i, j) || region_at(grid, i - 1, j) ||
                        region_at(grid, i, j - 1) || region_at(grid, i - 1, j - 1);
      *vertex++ = used ? count++ : -1;
    }
  grid->lower_lip = count - 1;
  return count + (grid->domain->slit ? grid->n : 0);
}

// The vertex at grid point (i, j) of a cell in row `row`.
static int32_t place_vertex(const struct domain_grid *grid, int32_t i, int32_t j, int32_t row,
                            m2d_mesh *mesh) {
  const bool below_slit = grid->domain->slit && j == grid->n && i > grid->n && row < j;
  const int32_t v = below_slit ? grid->lower_lip + i - grid->n
                               : grid->vertices[(int64_t)j * (grid->width + 1) + i];
  mesh->xy[v][0] = (double)(i + grid->domain->low * grid->n) / grid->n;
  mesh->xy[v][1] = (double)(j + grid->domain->low * grid->n) / grid->n;
  return v;
}

static void fill_cells(const struct domain_grid *grid, m2d_shape shape, m2d_mesh *mesh) {
  int32_t cell = 0;
  for (int32_t j = 0; j < grid->width; j++)
    for (int32_t i = 0; i < grid->width; i++) {
      const int32_t region = region_at(grid, i, j);
      if (!region) continue;
      const int32_t a = place_vertex(grid, i, j, j, mesh),
                    b = place_vertex(grid, i + 1, j, j, mesh);
      const int32_t c = place_vertex(grid, i + 1, j + 1, j, mesh);
      const int32_t d = place_vertex(grid, i, j + 1, j, mesh);
      const int32_t cells[3][4] = {{a, b, c, -1}, {a, c, d, -1}, {a, b, c, d}};
      for (int32_t k = shape == M2D_TRIANGLE ? 0 : 2; k < shape - 1; k++) {
        memcpy(mesh->cell_vertices[cell], cells[k], sizeof cells[k]);
        mesh->cell_region[cell++] = region;
      }
    }
}

enum { WHOLE, LEFT, RIGHT, BOTTOM, TOP, INNER };

static int32_t curve_of(const struct domain *domain, const m2d_mesh *mesh, int32_t edge) {
  const double *a = mesh->xy[mesh->edge_vertices[edge][0]];
  const double *b = mesh->xy[mesh->edge_vertices[edge][1]];
  for (int32_t curve = LEFT; curve <= TOP; curve++) {
    const int32_t d = curve >= BOTTOM;
    const double line = domain->low + (curve == RIGHT || curve == TOP ? domain->width : 0);
    if (a[d] == line && b[d] == line) return curve;
  }
  return INNER;
}

static m2d_status add_groups(const struct domain *domain, m2d_mesh *mesh) {
  SCRATCH(scratch, context_of(mesh));
  int32_t *members = NULL;
  NEW(&scratch, members, mesh->edge_count);
  for (int32_t r = 0; r < 2 && domain->regions[r]; r++) {
    int32_t count = 0;
    for (int32_t c = 0; c < mesh->cell_count; c++)
      if (mesh->cell_region[c] == r + 1) members[count++] = c;
    TRY(mesh_add_group(mesh, 2, r + 1, domain->regions[r], count, members));
  }
  const char *names[] = {"boundary", "left", "right", "bottom", "top", domain->inner_curve};
  for (int32_t curve = WHOLE; curve <= INNER && names[curve]; curve++) {
    int32_t count = 0;
    for (int32_t e = 0; e < mesh->edge_count; e++)
      if (on_boundary(mesh, e) && (curve == WHOLE || curve_of(domain, mesh, e) == curve))
        members[count++] = e;
    TRY(mesh_add_group(mesh, 1, curve + 1, names[curve], count, members));
  }
  return M2D_OK;
}

static m2d_status create(m2d_context *context, const struct domain *domain, int32_t n,
                         m2d_shape shape, m2d_mesh **out) {
  double cell_count = 0;
  for (const char *mark = domain->squares; *mark; mark++)
    if (*mark != '.') cell_count += (shape == M2D_TRIANGLE ? 2.0 : 1.0) * n * n;
  if (cell_count > M2D_MAX_CELLS)
    return FAIL(context, M2D_ERROR_LIMIT, "n = %d makes %.3g cells, beyond the limit of %d", n,
                cell_count, M2D_MAX_CELLS);
  SCRATCH(scratch, context);
  struct domain_grid grid = {.domain = domain, .n = n, .width = n * domain->width};
  NEW(&scratch, grid.vertices, (int64_t)(grid.width + 1) * (grid.width + 1));
  AUTO m2d_mesh *mesh = NULL;
  TRY(mesh_allocate(context, number_vertices(&grid), (int64_t)cell_count, &mesh));
  fill_cells(&grid, shape, mesh);
  TRY(mesh_connect(mesh, NULL));
  TRY(add_groups(domain, mesh));
  *out = retain(mesh);
  return M2D_OK;
}

m2d_status m2d_mesh_create_domain(m2d_context *context, const char *name, int32_t n,
                                  m2d_shape shape, m2d_mesh **mesh) {
  HAND_OUT(context, mesh);
  NOT_NULL(context, name);
  IN_RANGE(context, n, 1, INT32_MAX);
  IN_RANGE(context, shape, M2D_TRIANGLE, M2D_QUADRILATERAL);
  char names[128] = "";
  for (int32_t k = 0; k < COUNT_OF(domains); k++) {
    if (strcmp(name, domains[k].name) == 0) return create(context, &domains[k], n, shape, mesh);
    list_append(names, sizeof names, domains[k].name);
  }
  return FAIL(context, M2D_ERROR_NOT_FOUND, "there is no built-in domain '%.100s'; choose from %s",
              name, names);
}
