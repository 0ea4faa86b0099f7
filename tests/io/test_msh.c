// A written mesh reads back with its groups, slits and curvature.
#include "../support/fixtures.h"
#include "../support/mesh_files.h"

#include "mesh/group.h"
#include <stdio.h>
#include <string.h>

enum { MODES = 4 };

static m2d_mesh *read_back(m2d_mesh *mesh) {
  m2d_mesh *copy = NULL;
  OK(m2d_mesh_write_msh(mesh, in_folder("out.msh"), 0, NULL, NULL));
  OK(m2d_mesh_read_msh(ctx, in_folder("out.msh"), &copy));
  assert_int_equal(copy->cell_count, mesh->cell_count);
  assert_int_equal(copy->edge_count, mesh->edge_count);
  assert_int_equal(copy->group_count, mesh->group_count);
  CLOSE(area_of(copy), area_of(mesh), 1e-11);
  return copy;
}

// Every region gets its own permittivity and every other curve is magnetic, so that a cell or an
// edge in the wrong group shows.
static void modes_on(m2d_mesh *mesh, const m2d_mesh *groups_of, double values[MODES]) {
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 2);
  for (int32_t g = 0; g < groups_of->group_count; g++) {
    const struct group *group = &groups_of->groups[g];
    assert_int_equal(group_size(mesh, group->dimension, group->name), group->count);
    if (group->dimension == 2)
      OK(m2d_problem_set_material(problem, M2D_EPS, group->name, 1 + g, 0));
    else
      OK(m2d_problem_set_wall(problem, group->name, g % 2 ? M2D_PMC : M2D_PEC));
  }
  eigenvalues_of(problem, method, MODES, values);
}

static void assert_same_modes(m2d_mesh *mesh) {
  AUTO m2d_mesh *copy = read_back(mesh);
  double before[MODES], after[MODES];
  modes_on(mesh, mesh, before);
  modes_on(copy, mesh, after);
  for (int32_t k = 0; k < MODES; k++) CLOSE(after[k], before[k], 1e-10);
}

TEST(domains_read_back_to_the_same_modes) {
  static const char *const names[] = {"slit", "checkerboard", "frame"};
  for (int32_t k = 0; k < COUNT_OF(names); k++) {
    AUTO m2d_mesh *plain = domain(names[k], 2, MIXED);
    AUTO m2d_mesh *mesh =
        moved(plain, (struct motion){1e-6, 0.3, {1e-5, 0}, true, wobble, .degree = k + 1});
    assert_same_modes(mesh);
  }
}

TEST(overlapping_groups_and_cells_in_none_are_kept) {
  AUTO m2d_mesh *plain = domain("square", 3, MIXED), *mesh = NULL;
  int32_t sizes[18], nodes[72], members[40], size = 0;
  for (int32_t c = 0; c < plain->cell_count; size += sizes[c++]) {
    sizes[c] = cell_shape(plain, c);
    memcpy(nodes + size, plain->cell_vertices[c], (size_t)sizes[c] * sizeof *nodes);
  }
  OK(m2d_mesh_create(ctx, plain->vertex_count, (double *)plain->xy, plain->cell_count, sizes, nodes,
                     &mesh));
  for (int32_t g = 0; g < 6; g++) {
    const int32_t dimension = 1 + g % 2;
    for (int32_t k = 0; k < 5; k++)
      members[k] = random_below(dimension == 2 ? mesh->cell_count : mesh->edge_count);
    OK(mesh_add_group(mesh, dimension, 9 - g / 2, (char[]){(char)('a' + g), 0}, 5, members));
  }
  assert_same_modes(mesh);
}

TEST(true_circles_keep_their_high_order) {
  AUTO m2d_mesh *mesh = NULL;
  OK(run_script(0.7, &mesh,
                "SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, 1};"
                "Physical Surface(\"disk\") = {1};"));
  assert_same_modes(mesh);
}

TEST(a_large_mesh_is_binary) {
  AUTO m2d_mesh *plain = domain("slit", 54, MIXED);
  AUTO m2d_mesh *mesh = moved(plain, (struct motion){.scale = 1, .warp = wobble, .degree = 3});
  AUTO m2d_mesh *copy = read_back(mesh);
  char head[20] = "";
  FILE *file = fopen(in_folder("out.msh"), "rb");
  assert_true(file && fread(head, 1, 19, file) == 19 && fclose(file) == 0);
  assert_string_equal(head, "$MeshFormat\n4.1 1 8");
  assert_int_equal(group_size(copy, 1, "slit"), group_size(mesh, 1, "slit"));
}

TEST(names_stay_text) {
  static const char *const names[][2] = {
      {"c\xc5\x93ur <&> $Nodes", "c\xc5\x93ur <&> $Nodes"},
      {"a\"\n$EndPhysicalNames\n", "a' $EndPhysicalNames "},
      {"b\xff\x01\xed\xa0", "b\xef\xbf\xbd\xef\xbf\xbd\xef\xbf\xbd\xef\xbf\xbd"}};
  for (int32_t k = 0; k < COUNT_OF(names); k++) {
    AUTO m2d_mesh *mesh = domain("square", 1, M2D_TRIANGLE);
    OK(m2d_mesh_add_region(mesh, 50, names[k][0], 1, (int32_t[]){1}));
    AUTO m2d_mesh *copy = read_back(mesh);
    WARNS(k == 0 ? NULL : "a name was written as");
    assert_int_equal(group_size(copy, 2, names[k][1]), 1);
  }
}

TEST(a_slit_that_the_format_closes_is_reported) {
  AUTO m2d_mesh *mesh = domain("square", 3, M2D_QUADRILATERAL), *cut = NULL;
  bool marked[24] = {false};
  marked[mesh->cell_edges[4][0]] = true;
  OK(mesh_cut(mesh, marked, &cut));
  OK(m2d_mesh_write_msh(cut, in_folder("out.msh"), 0, NULL, NULL));
  WARNS("slit of a single edge");
}

RUN_TESTS(GMSH_CASE(domains_read_back_to_the_same_modes),
          GMSH_CASE(overlapping_groups_and_cells_in_none_are_kept),
          GMSH_CASE(true_circles_keep_their_high_order), GMSH_CASE(a_large_mesh_is_binary),
          GMSH_CASE(names_stay_text), GMSH_CASE(a_slit_that_the_format_closes_is_reported))
