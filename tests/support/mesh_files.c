#include "mesh_files.h"

#include "mesh/geometry.h"
#include "mesh/group.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NAMES "$PhysicalNames\n3\n1 7 \"bottom\"\n2 1 \"left\"\n2 2 \"right\"\n$EndPhysicalNames\n"

const char sample_msh2[] = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" NAMES "$Nodes\n6\n"
                           "1 0 0 0\n2 1.0 0 0\n3 2 0 0\n4 0 1 0\n5 1.0 1 0\n6 2 1 0\n$EndNodes\n"
                           "$Elements\n5\n1 1 2 7 1 1 2\n2 1 2 7 1 2 3\n"
                           "3 2 2 1 1 1 2 5\n4 2 2 1 1 1 5 4\n5 3 2 2 2 2 3 6 5\n$EndElements\n";

const char sample_msh4[] =
    "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n" NAMES "$Entities\n0 1 2 0\n1 0 0 0 2 0 0 1 7 0\n"
    "1 0 0 0 1 1 0 1 1 0\n2 1 0 0 2 1 0 1 2 0\n$EndEntities\n"
    "$Nodes\n1 6 1 6\n2 1 0 6\n1\n2\n3\n4\n5\n6\n"
    "0 0 0\n1.0 0 0\n2 0 0\n0 1 0\n1.0 1 0\n2 1 0\n$EndNodes\n"
    "$Elements\n3 5 1 5\n1 1 1 2\n1 1 2\n2 2 3\n2 1 2 2\n3 1 2 5\n4 1 5 4\n2 2 3 1\n5 2 3 6 5\n"
    "$EndElements\n";

enum { KEPT = 4, TEXT_SIZE = 8192 };
static char folder[512];

int folder_setup(void **state) {
  const char *parent = getenv("TMPDIR");
  (void)snprintf(folder, sizeof folder, "%s/maxwell2d-XXXXXX", parent ? parent : "/tmp");
  return mkdtemp(folder) ? test_setup(state) : 1;
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk) {
  (void)info, (void)kind, (void)walk;
  return remove(path);
}

int folder_teardown(void **state) {
  const int left_over = nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
  return test_teardown(state) || left_over;
}

void skip_without_gmsh(void **state) {
  (void)state;
  skip();
}

const char *in_folder(const char *name) {
  static char paths[KEPT][1024];
  static int next;
  char *path = paths[next++ % KEPT];
  (void)snprintf(path, sizeof *paths, "%s/%s", folder, name);
  return path;
}

const char *put_bytes(const char *name, const void *bytes, size_t size) {
  const char *path = in_folder(name);
  FILE *file = fopen(path, "wb");
  if (!file) check_failed(__FILE__, __LINE__);
  assert_int_equal(fwrite(bytes, 1, size, file), size);
  assert_int_equal(fclose(file), 0);
  return path;
}

const char *put_text(const char *name, const char *text) {
  return put_bytes(name, text, strlen(text));
}

size_t get_bytes(const char *name, char *bytes, size_t capacity) {
  FILE *file = fopen(in_folder(name), "rb");
  if (!file) check_failed(__FILE__, __LINE__);
  const size_t size = fread(bytes, 1, capacity, file);
  assert_int_equal(fclose(file), 0);
  assert_true(size < capacity);
  return size;
}

const char *replaced(const char *text, const char *old, const char *replacement) {
  static char results[KEPT][TEXT_SIZE];
  static int next;
  char *result = results[next++ % KEPT];
  size_t size = 0;
  assert_non_null(strstr(text, old));
  for (const char *at = NULL; (at = strstr(text, old)); text = at + strlen(old)) {
    size += (size_t)snprintf(result + size, TEXT_SIZE - size, "%.*s%s", (int)(at - text), text,
                             replacement);
    assert_true(size < TEXT_SIZE);
  }
  (void)snprintf(result + size, TEXT_SIZE - size, "%s", text);
  return result;
}

m2d_status run_script(double size, m2d_mesh **mesh, const char *format, ...) {
  char text[TEXT_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  return m2d_mesh_run_geo(ctx, put_text("script.geo", text), size, mesh);
}

double area_of(const m2d_mesh *mesh) {
  double area = 0;
  OK(m2d_mesh_get_extent(mesh, &area, NULL));
  return area;
}

int32_t group_size(const m2d_mesh *mesh, int32_t dimension, const char *key) {
  const struct group *group = NULL;
  return mesh_find_group((m2d_mesh *)mesh, dimension, key, &group) == M2D_OK ? group->count : -1;
}

double least_angle(const m2d_mesh *mesh) {
  double least = PI;
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0, n = cell_shape(mesh, c); k < n; k++) {
      const int32_t *v = mesh->cell_vertices[c];
      double a[2], b[2];
      vertex_offset(mesh, v[k], v[(k + 1) % n], a);
      vertex_offset(mesh, v[k], v[(k + n - 1) % n], b);
      least = fmin(least, atan2(a[0] * b[1] - a[1] * b[0], a[0] * b[0] + a[1] * b[1]));
    }
  return least * 180 / PI;
}

void assert_same_mesh(const m2d_mesh *a, const m2d_mesh *b) {
  assert_int_equal(a->vertex_count, b->vertex_count);
  assert_int_equal(a->cell_count, b->cell_count);
  assert_int_equal(a->group_count, b->group_count);
  assert_memory_equal(a->xy, b->xy, (size_t)a->vertex_count * sizeof *a->xy);
  assert_memory_equal(a->cell_edges, b->cell_edges, (size_t)a->cell_count * sizeof *a->cell_edges);
  for (int32_t g = 0; g < a->group_count; g++) {
    const struct group *p = &a->groups[g], *q = &b->groups[g];
    assert_int_equal(p->number, q->number);
    assert_string_equal(p->name, q->name);
    assert_int_equal(p->count, q->count);
    assert_memory_equal(p->members, q->members, (size_t)p->count * sizeof *p->members);
  }
}

void check_warnings(const char *words, const char *file, int line) {
  bool found = false;
  for (const char *text = NULL; (text = m2d_context_next_warning(ctx));) {
    found |= !words || strstr(text, words);
    if (!words) print_error("unexpected warning: %s\n", text);
  }
  if (found != (words != NULL)) check_failed(file, line);
}
