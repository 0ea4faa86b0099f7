// MSH files as users have them.
#include "../support/mesh_files.h"
#include "mesh/geometry.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const samples[] = {sample_msh2, sample_msh4};

static m2d_mesh *read_text(const char *text) {
  m2d_mesh *mesh = NULL;
  OK(m2d_mesh_read_msh(ctx, put_text("mesh.msh", text), &mesh));
  return mesh;
}

// The sample, built without a file.
static m2d_mesh *expected_mesh(void) {
  m2d_mesh *mesh = NULL;
  OK(m2d_mesh_create(ctx, 6, (double[]){0, 0, 1, 0, 2, 0, 0, 1, 1, 1, 2, 1}, 3,
                     (int32_t[]){3, 3, 4}, (int32_t[]){0, 1, 4, 0, 4, 3, 1, 2, 5, 4}, &mesh));
  OK(m2d_mesh_add_region(mesh, 1, "left", 2, (int32_t[]){0, 1}));
  OK(m2d_mesh_add_region(mesh, 2, "right", 1, (int32_t[]){2}));
  OK(m2d_mesh_add_curve(mesh, 7, "bottom", 2, (int32_t[]){0, 1, 1, 2}));
  return mesh;
}

static void assert_file_is_sample(const char *path) {
  AUTO m2d_mesh *mesh = NULL, *expected = expected_mesh();
  OK(m2d_mesh_read_msh(ctx, path, &mesh));
  assert_same_mesh(mesh, expected);
  WARNS(NULL);
}

static void assert_is_sample(const char *text) {
  assert_file_is_sample(put_text("mesh.msh", text));
}

// A good file must load after every bad one.
#define REFUSED(text, status, words)                                                               \
  do {                                                                                             \
    m2d_mesh *refused = NULL;                                                                      \
    FAILS(m2d_mesh_read_msh(ctx, put_text("bad.msh", text), &refused), status, words);             \
    assert_null(refused);                                                                          \
    assert_is_sample(sample_msh4);                                                                 \
  } while (0)

TEST(line_ends_blanks_and_other_sections_change_nothing) {
  static const char *const edits[][2] = {
      {"\n", "\n"},
      {"\n", "\r\n"},
      {"\n", "\r"},
      {"\n", " \n\n"},
      {" ", " \t "},
      {"1.0", "+10e-1"},
      {"$MeshFormat", "\xef\xbb\xbf$MeshFormat"},
      {"$MeshFormat", "\n\n  $Comments\nby hand\n$EndComments\n$MeshFormat"},
      {"$EndElements\n", "$EndElements"},
      {"$EndElements\n", "$EndElements\x1a"},
      {"$Nodes", "$Unknown\n$Nodes\n99\n$EndUnknown\n$Nodes"},
      {"$EndElements\n",
       "$EndElements\n$NodeData\n1\n\"u\"\n0\n3\n0\n1\n999999999\n$EndNodeData\n"},
      {"$EndElements\n",
       "$EndElements\n$ElementData\n1\n\"u\"\n0\n3\n0\n1\n1\n3 1\n$EndElementData\n"},
      {"$EndElements\n", "$EndElements\n$Periodic\n0\n$EndPeriodic\n"}};
  for (int s = 0; s < COUNT_OF(samples); s++)
    for (int k = 0; k < COUNT_OF(edits); k++)
      assert_is_sample(replaced(samples[s], edits[k][0], edits[k][1]));
}

TEST(wide_encodings_are_decoded) {
  for (int width = 2; width <= 4; width += 2)
    for (int form = 0; form < 4; form++) {
      const bool big_endian = form & 1, marked = form & 2;
      unsigned char bytes[4096];
      size_t size = 0;
      for (int k = -marked; k < (int)strlen(sample_msh4); k++)
        for (int b = 0; b < width; b++)
          bytes[size++] = (unsigned char)((k < 0 ? 0xfeff : sample_msh4[k]) >>
                                          8 * (big_endian ? width - 1 - b : b));
      assert_file_is_sample(put_bytes("wide.msh", bytes, size));
    }
}

TEST(paths_and_names_may_hold_any_letters) {
  assert_file_is_sample(put_text("Höhle 1 \"ü\".MSH", sample_msh2));
  AUTO m2d_mesh *mesh = read_text(replaced(sample_msh4, "left", "Füllung \"ε\" $1 %s"));
  assert_int_equal(group_size(mesh, 2, "Füllung \"ε\" $1 %s"), 2);
  WARNS(NULL);
  AUTO m2d_mesh *legacy = read_text(replaced(sample_msh4, "left", "F\xfcllung"));
  assert_int_equal(group_size(legacy, 2, "Füllung"), 2);
  WARNS("Windows-1252");
}

TEST(numbering_orientation_and_height_change_nothing) {
  assert_is_sample(replaced(sample_msh2, "$Nodes\n6\n", "$Nodes\n8\n90 5 5 5\n7 nan 0 0\n"));
  assert_is_sample(replaced(replaced(sample_msh2, "6 2 1 0", "9000000000000 2 1 0"), "3 6 5",
                            "3 9000000000000 5"));
  assert_is_sample(replaced(sample_msh4, "\n3 1 2 5\n4 1 5 4", "\n700 1 5 2\n700 1 4 5"));
  assert_is_sample(replaced(sample_msh2, " 0\n", " -3.5\n"));
  assert_is_sample(replaced(sample_msh4, " 1 7 0", " 2 -7 7 0"));
  // meshio gives all elements one entity, whatever their groups.
  assert_is_sample(
      replaced(replaced(sample_msh2, "2 2 1 1 1", "2 2 1 0 1"), "3 2 2 2 2", "3 2 2 0 2"));
}

TEST(elements_may_be_in_several_groups_or_none) {
  AUTO m2d_mesh *twice =
      read_text(replaced(sample_msh2, "$Elements\n5\n",
                         "$Elements\n8\n6 2 2 9 1 5 1 2\n7 3 2 9 2 2 3 6 5\n8 1 2 8 1 2 1\n"));
  assert_int_equal(twice->cell_count, 3);
  assert_int_equal(group_size(twice, 2, "9"), 2);
  assert_int_equal(group_size(twice, 2, "left"), 2);
  assert_int_equal(group_size(twice, 1, "8"), 1);
  AUTO m2d_mesh *both = read_text(
      replaced(replaced(sample_msh4, " 1 7 0", " 2 7 8 0"), "0 1 2 0\n$End", "0 2 2 1 0\n$End"));
  assert_int_equal(both->cell_count, 3);
  assert_int_equal(group_size(both, 2, "left"), 3);
  assert_int_equal(group_size(both, 1, "8"), 2);
  assert_int_equal(group_size(both, 1, "bottom"), 2);
  AUTO m2d_mesh *some = read_text(replaced(sample_msh2, "5 3 2 2 2", "5 3 0"));
  assert_int_equal(some->cell_count, 3);
  assert_int_equal(some->cell_region[2], 0);
  WARNS("1 of the 3 cells, such as one at (1, 0), are in no region");
  AUTO m2d_mesh *none = read_text(replaced(sample_msh4, "Entities", "Ignored"));
  assert_int_equal(none->cell_count, 3);
  assert_int_equal(none->group_count, 0);
  WARNS("no element is in one");
  AUTO m2d_mesh *bare =
      read_text(replaced(replaced(sample_msh4, "Entities", "Ignored"), "PhysicalNames", "Ignored"));
  assert_same_mesh(bare, none);
  WARNS(NULL);
}

TEST(a_name_of_two_groups_selects_neither) {
  AUTO m2d_mesh *mesh = read_text(replaced(sample_msh4, "right", "left"));
  AUTO m2d_problem *problem = NULL;
  OK(m2d_problem_create(mesh, &problem));
  FAILS(m2d_problem_set_material(problem, M2D_EPS, "left", 2, 0), M2D_ERROR_NOT_FOUND,
        "regions 1 and 2 are both named");
  assert_int_equal(group_size(mesh, 2, "2"), 1);
}

TEST(regions_may_be_held_as_element_data) {
  const char *text =
      replaced(replaced(sample_msh4, "Entities", "Ignored"), "PhysicalNames", "Ignored");
  AUTO m2d_mesh *mesh =
      read_text(replaced(text, "$EndElements\n",
                         "$EndElements\n$ElementData\n1\n\"skfem:s:core\"\n1\n0.0\n3\n0\n1\n5\n"
                         "1 0\n2 0\n3 0\n4 1\n5 1.0\n$EndElementData\n"));
  assert_int_equal(group_size(mesh, 2, "core"), 2);
  assert_memory_equal(mesh->cell_region, ((int32_t[]){0, 1, 1}), 3 * sizeof(int32_t));
}

TEST(the_bookkeeping_of_meshio_is_no_region) {
  const char *text =
      replaced(replaced(sample_msh4, "Entities", "Ignored"), "PhysicalNames", "Ignored");
  AUTO m2d_mesh *mesh = read_text(replaced(
      text, "$EndElements\n",
      "$EndElements\n$ElementData\n1\n\"skfem:s:gmsh:bounding_entities\"\n1\n0.0\n3\n0\n1\n5\n"
      "1 0\n2 0\n3 1\n4 0\n5 0\n$EndElementData\n"));
  assert_int_equal(mesh->group_count, 0);
}

TEST(what_is_ignored_is_reported) {
  AUTO m2d_mesh *periodic = read_text(replaced(
      sample_msh2, "$EndElements\n", "$EndElements\n$Periodic\n1\n1 2 4\n1\n3 1\n$EndPeriodic\n"));
  WARNS("periodic");
  AUTO m2d_mesh *stray = read_text(replaced(sample_msh2, "2 1 2 7 1 2 3", "2 1 2 7 1 1 6"));
  assert_int_equal(group_size(stray, 1, "bottom"), 1);
  WARNS("no edges of cells");
  AUTO m2d_mesh *slit = read_text(
      replaced(replaced(sample_msh2, "$Nodes\n6\n", "$Nodes\n7\n7 1 1 0\n"), "3 6 5", "3 6 7"));
  assert_int_equal(slit->vertex_count, 7);
  WARNS("coincident nodes, as at (1, 1)");
}

#define DISKS                                                                                      \
  "SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 0.5};"                 \
  "BooleanFragments{Surface{1, 2}; Delete;}{} Mesh.MeshSizeMax = 0.3;"                             \
  "Physical Surface(\"all\") = Surface{:}; Physical Surface(\"core\") = {2};"                      \
  "Physical Curve(\"rims\") = Curve{:};"

// A quarter of the ring between the radii 1 and 2.
#define ARCH                                                                                       \
  "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {0, 2, 0};"        \
  "Point(5) = {0, 1, 0}; Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5};"               \
  "Circle(4) = {5, 1, 2}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};"                          \
  "Transfinite Curve{2, 4} = 7; Transfinite Curve{1, 3} = 3; Transfinite Surface{1};"

static m2d_mesh *saved_by_gmsh(const char *before, const char *after) {
  AUTO m2d_mesh *direct = NULL;
  m2d_mesh *mesh = NULL;
  OK(run_script(0, &direct, "%s Mesh 2; %s Save \"saved.msh\";\n", before, after));
  OK(m2d_mesh_read_msh(ctx, in_folder("saved.msh"), &mesh));
  WARNS(NULL);
  return mesh;
}

TEST(every_form_that_gmsh_saves_gives_the_same_mesh) {
  AUTO m2d_mesh *plain = saved_by_gmsh(DISKS, "");
  static const char *const extras[] = {"", "Mesh.SaveParametric = 1;", "PartitionMesh 3;",
                                       "Mesh.PartitionCreateGhostCells = 1; PartitionMesh 3;"};
  for (int form = 0; form < 4 * COUNT_OF(extras); form++) {
    char options[256];
    (void)snprintf(options, sizeof options, "Mesh.MshFileVersion = %s; Mesh.Binary = %d; %s",
                   form & 1 ? "2.2" : "4.1", form >> 1 & 1, extras[form / 4]);
    AUTO m2d_mesh *mesh = saved_by_gmsh(DISKS, options);
    assert_int_equal(mesh->cell_count, plain->cell_count);
    assert_int_equal(mesh->edge_count, plain->edge_count);
    assert_int_equal(mesh->group_count, 3);
    for (int g = 0; g < 3; g++) {
      const struct group *group = &plain->groups[g];
      assert_int_equal(group_size(mesh, group->dimension, group->name), group->count);
    }
    CLOSE(area_of(mesh), area_of(plain), 1e-14);
  }
}

TEST(one_file_of_a_split_mesh_is_reported) {
  AUTO m2d_mesh *whole = NULL, *part = NULL;
  OK(run_script(0, &whole,
                DISKS
                "Mesh 2; Mesh.PartitionSplitMeshFiles = 1; PartitionMesh 3; Save \"part.msh\";\n"));
  OK(m2d_mesh_read_msh(ctx, in_folder("part_2.msh"), &part));
  WARNS("only one of the mesh's 3 partitions");
}

// An edge of order p misses an arc of angle 0.3 by about 0.3^(p+1) / (p+1)! / 2^p at most.
TEST(cells_of_every_order_keep_their_curvature) {
  double bound = 0.3 * 0.3 / 4;
  for (int order = 2; order <= 10; order++) {
    bound *= 0.3 / (order + 1) / 2;
    for (int form = 0; form < 4; form++) {
      char options[512];
      (void)snprintf(
          options, sizeof options,
          ARCH "Mesh.ElementOrder = %d; Mesh.SecondOrderIncomplete = %d; Mesh.RecombineAll = %d;"
               "Mesh.Binary = 1;",
          order, form & 1, form >> 1);
      AUTO m2d_mesh *mesh = saved_by_gmsh(options, "");
      NEAR(area_of(mesh), 0.75 * PI, 2.5 * PI * fmax(bound, 1e-9)); // Gmsh places nodes no better
    }
  }
}

static size_t append(char *bytes, size_t size, const void *value, size_t width, bool swap) {
  for (size_t k = 0; k < width; k++)
    bytes[size + k] = ((const char *)value)[swap ? width - 1 - k : k];
  return size + width;
}

TEST(binary_files_of_the_other_byte_order_are_read) {
  char bytes[512];
  size_t size = 0;
#define TEXT(text) size = append(bytes, size, text, strlen(text), false)
#define NUMBER(type, value) size = append(bytes, size, &(type){value}, sizeof(type), true)
  TEXT("$MeshFormat\n2.2 1 8\n");
  NUMBER(int32_t, 1);
  TEXT("\n$EndMeshFormat\n$Nodes\n3\n");
  for (int32_t node = 0; node < 3; node++) {
    NUMBER(int32_t, node + 1);
    for (int32_t d = 0; d < 3; d++) NUMBER(double, node == d + 1 ? 3.0 : 0.0);
  }
  TEXT("\n$EndNodes\n$Elements\n1\n");
  static const int32_t words[] = {2, 1, 2, 1, 5, 1, 1, 2, 3};
  for (int k = 0; k < COUNT_OF(words); k++) NUMBER(int32_t, words[k]);
  TEXT("\n$EndElements\n");
  AUTO m2d_mesh *mesh = NULL;
  OK(m2d_mesh_read_msh(ctx, put_bytes("swapped.msh", bytes, size), &mesh));
  CLOSE(area_of(mesh), 4.5, 1e-15);
  assert_int_equal(group_size(mesh, 2, "5"), 1);
}

TEST(bad_meshes_are_refused_with_cause_and_remedy) {
  const char *m = sample_msh2;
  REFUSED(replaced(m, "5 3 2 2 2", "5 4 2 2 2"), M2D_ERROR_MESH,
          "3D mesh; mesh a plane cross-section");
  REFUSED(replaced(m, "6 2 1 0", "6 2 1 0.01"), M2D_ERROR_MESH,
          "not planar in x and y: z runs from 0 to 0.01; turn or project");
  REFUSED(replaced(m, "6 2 1 0", "6 inf 1 0"), M2D_ERROR_MESH, "finite");
  REFUSED(replaced(replaced(m, "$Elements\n5", "$Elements\n2"),
                   "3 2 2 1 1 1 2 5\n4 2 2 1 1 1 5 4\n5 3 2 2 2 2 3 6 5\n", ""),
          M2D_ERROR_MESH, "only curves; mesh it in 2D, and give the surfaces a physical group");
  REFUSED(replaced(m, "1 1 1 5 4", "1 1 1 2 5"), M2D_ERROR_MESH, "listed twice; repair the mesh");
  REFUSED(replaced(m, "4 0 1 0", "4 0.5 0.5 0"), M2D_ERROR_MESH,
          "degenerate: its Jacobian vanishes; mesh that part again");
  REFUSED(replaced(m, "6 2 1 0", "6 1.2 0.2 0"), M2D_ERROR_MESH, "inverted");
  REFUSED(replaced(replaced(replaced(m, "$Nodes\n6\n", "$Nodes\n7\n7 0.5 0.5 0\n"), "1 1 1 5 4",
                            "1 1 1 7 4\n6 2 0 7 5 4"),
                   "$Elements\n5", "$Elements\n6"),
          M2D_ERROR_MESH, "hanging node at (0.5, 0.5), inside the edge of another cell; split");
}

TEST(bad_files_are_refused_with_the_cause) {
  const char *m = sample_msh2;
  m2d_mesh *mesh = NULL;
  FAILS(m2d_mesh_read_msh(ctx, in_folder("absent.msh"), &mesh), M2D_ERROR_FILE, "absent.msh");
  FAILS(m2d_mesh_read_msh(ctx, in_folder(""), &mesh), M2D_ERROR_FILE, "not a regular file");
  assert_int_equal(mkfifo(in_folder("pipe.msh"), 0600), 0);
  FAILS(m2d_mesh_read_msh(ctx, in_folder("pipe.msh"), &mesh), M2D_ERROR_FILE, "not a regular file");
  REFUSED("", M2D_ERROR_FILE, "empty");
  REFUSED("\x1f\x8b\x08", M2D_ERROR_FILE, "compressed");
  REFUSED(replaced(m, "2.2 0", "3 0"), M2D_ERROR_FILE, "version 3;");
  REFUSED(replaced(m, "1.0", "1,0"), M2D_ERROR_FILE,
          "line 13, in $Nodes: expected a number but found '1,0'");
  REFUSED(replaced(m, "3 6 5", "3 66 5"), M2D_ERROR_FILE, "node 66");
  REFUSED(replaced(m, "6 2 1 0", "5 2 1 0"), M2D_ERROR_FILE, "twice");
  REFUSED(replaced(m, "5 3 2 2 2", "5 34 2 2 2"), M2D_ERROR_FILE, "type 34");
  allocation_take_largest();
  REFUSED(replaced(m, "$Nodes\n6", "$Nodes\n2000000000"), M2D_ERROR_FILE, "too short");
  REFUSED(replaced(sample_msh4, "2 1 2 2\n", "2 1 2 99999999999999\n"), M2D_ERROR_FILE,
          "too short");
  assert_true(allocation_take_largest() < 1e5);
  REFUSED(replaced(sample_msh4, "3 5 1 5", "3 6 1 5"), M2D_ERROR_FILE, "only 5");
}

TEST(no_truncation_passes_for_a_mesh) {
  for (int s = 0; s < COUNT_OF(samples); s++)
    for (size_t size = 0; size + 1 < strlen(samples[s]); size++) {
      m2d_mesh *mesh = NULL;
      FAILS(m2d_mesh_read_msh(ctx, put_bytes("cut.msh", samples[s], size), &mesh), M2D_ERROR_FILE,
            size > 20 ? "truncated" : "");
    }
}

TEST(data_is_never_run) {
  char script[1200];
  (void)snprintf(script, sizeof script, "Printf(\"ran\") > \"%s\";\n", in_folder("witness"));
  REFUSED(script, M2D_ERROR_FILE, "not a Gmsh MSH file");
  put_text("mesh.msh.opt", script);
  assert_is_sample(sample_msh2);
  char trailing[2400];
  (void)snprintf(trailing, sizeof trailing, "%s%s", sample_msh2, script);
  assert_is_sample(trailing);
  assert_int_not_equal(access(in_folder("witness"), F_OK), 0);
  m2d_mesh *mesh = NULL;
  FAILS(run_script(0, &mesh, "%s", script), M2D_ERROR_MESH, "no surface");
  assert_int_equal(access(in_folder("witness"), F_OK), 0); // as a script it does run
}

RUN_TESTS(GMSH_CASE(the_bookkeeping_of_meshio_is_no_region),
          GMSH_CASE(line_ends_blanks_and_other_sections_change_nothing),
          GMSH_CASE(wide_encodings_are_decoded), GMSH_CASE(paths_and_names_may_hold_any_letters),
          GMSH_CASE(numbering_orientation_and_height_change_nothing),
          GMSH_CASE(elements_may_be_in_several_groups_or_none),
          GMSH_CASE(a_name_of_two_groups_selects_neither),
          GMSH_CASE(regions_may_be_held_as_element_data), GMSH_CASE(what_is_ignored_is_reported),
          GMSH_CASE(every_form_that_gmsh_saves_gives_the_same_mesh),
          GMSH_CASE(one_file_of_a_split_mesh_is_reported),
          GMSH_CASE(cells_of_every_order_keep_their_curvature),
          GMSH_CASE(binary_files_of_the_other_byte_order_are_read),
          GMSH_CASE(bad_meshes_are_refused_with_cause_and_remedy),
          GMSH_CASE(bad_files_are_refused_with_the_cause),
          GMSH_CASE(no_truncation_passes_for_a_mesh), GMSH_CASE(data_is_never_run))
