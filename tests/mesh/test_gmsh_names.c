// A script and the MSH file that Gmsh saves from it are the same mesh, however they are spelt.
#include "../support/fixtures.h"
#include "../support/mesh_files.h"

#include <stdio.h>
#include <string.h>

enum { STRIPS = 4, NAME_SIZE = 64 };

static void random_name(int32_t serial, char name[NAME_SIZE]) {
  static const char *const pieces[] = {"_", "__", "air", "Core", " ", "-",  "1",       "part{1}",
                                       "é", "µ",  ".",   "=",    "/", "$N", "_dim{2}", "Exit"};
  (void)snprintf(name, NAME_SIZE, "%s%s%d%s", pieces[random_below(COUNT_OF(pieces))],
                 pieces[random_below(COUNT_OF(pieces))], serial,
                 pieces[random_below(COUNT_OF(pieces))]);
}

// A row of strips, with tags that start anywhere. One at an end may be in no group.
static void write_strips(FILE *script, int32_t base, char names[][NAME_SIZE]) {
  if (random_below(2)) (void)fputs("SetFactory(\"OpenCASCADE\");\n", script);
  for (int32_t k = 0; k <= STRIPS; k++) {
    const double x = k + random_uniform(0, 0.5);
    const int32_t p = base + 3 * k;
    (void)fprintf(script, "Point(%d)={%g,0,0}; Point(%d)={%g,1,0}; Line(%d)={%d,%d};\n", p, x,
                  p + 1, x, p, p, p + 1);
    if (k == 0) continue;
    (void)fprintf(script,
                  "Line(%d)={%d,%d}; Line(%d)={%d,%d}; Curve Loop(%d)={%d,%d,-%d,-%d};"
                  "Plane Surface(%d)={%d};\n",
                  p - 1, p - 3, p, p - 2, p - 2, p + 1, 10 * p, p - 1, p, p - 2, p - 3, p, 10 * p);
  }
  for (int32_t k = 1 + random_below(2); k <= STRIPS; k++) {
    random_name(k, names[k]);
    (void)fprintf(script, "Physical Surface(\"%s\", %d)={%d};\n", names[k],
                  1000 * random_below(50) + k, base + 3 * k);
  }
  random_name(0, names[0]);
  (void)fprintf(script, "Physical Curve(\"%s\")={%d};\n", names[0],
                (random_below(2) ? 1 : -1) * (base + 3 * STRIPS));
}

static void solve(m2d_mesh *mesh, char names[][NAME_SIZE], double values[3]) {
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  for (int32_t k = 2; k <= STRIPS; k++)
    OK(m2d_problem_set_material(problem, M2D_EPS, names[k], k, 0));
  OK(m2d_problem_set_wall(problem, names[0], M2D_PMC));
  eigenvalues_of(problem, method, 3, values);
}

TEST(a_script_and_its_saved_mesh_agree) {
  static const char *const endings[] = {"", "PartitionMesh 3;",
                                        "Mesh.PartitionCreatePhysicals = 1; PartitionMesh 2;",
                                        "RenumberMeshNodes; Mesh.NbPartitions = 2;"};
  for (int32_t trial = 0; trial < 24; trial++) {
    char text[4096] = "", names[STRIPS + 1][NAME_SIZE];
    FILE *script = fmemopen(text, sizeof text, "w");
    write_strips(script, 1 + random_below(500), names);
    (void)fclose(script);
    AUTO m2d_mesh *run = NULL, *saved = NULL;
    OK(run_script(0, &run,
                  "%sMesh.MeshSizeMax = 0.4; Mesh.MshFileVersion = %s; Mesh 2;\n"
                  "Save \"saved.msh\";\n%s\n",
                  text, (const char *[]){"2.2", "4.0", "4.1"}[trial % 3], endings[trial % 4]));
    OK(m2d_mesh_read_msh(ctx, in_folder("saved.msh"), &saved));
    assert_int_equal(run->cell_count, saved->cell_count);
    assert_int_equal(run->group_count, saved->group_count);
    for (int32_t g = 0; g < run->group_count; g++) {
      assert_string_equal(run->groups[g].name, saved->groups[g].name);
      assert_int_equal(run->groups[g].number, saved->groups[g].number);
      assert_int_equal(run->groups[g].count, saved->groups[g].count);
    }
    double values[2][3];
    solve(run, names, values[0]);
    solve(saved, names, values[1]);
    for (int32_t k = 0; k < 3; k++) CLOSE(values[0][k], values[1][k], 1e-9);
  }
}

// A size makes the library mesh again, which changes Gmsh's model once more.
TEST(names_survive_meshing_a_partitioned_model_anew) {
  AUTO m2d_mesh *mesh = NULL;
  OK(run_script(0.1, &mesh,
                "SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 0.25};"
                "BooleanFragments{Surface{:}; Delete;}{} Physical Surface(\"air_gap\") = {3};"
                "Physical Curve(\"_rim\") = {1:2}; Mesh 2; PartitionMesh 4;\n"));
  CLOSE(area_of(mesh), PI * 15 / 16, 1e-12);
  assert_int_equal(group_size(mesh, 2, "air_gap"), mesh->cell_count);
  assert_true(group_size(mesh, 1, "_rim") > 60);
}

static m2d_status run_with(const char *name, double value, const char *text, double *area) {
  AUTO m2d_mesh *mesh = NULL;
  char script[512];
  (void)snprintf(script, sizeof script,
                 "SetFactory(\"OpenCASCADE\");\n%s\nRectangle(1) = {0, 0, 0, a, 1};\n", text);
  TRY(m2d_mesh_run_geo_with(ctx, put_text("set.geo", script), 0, M2D_FOR_ANY_ORDER, 1, &name,
                            &value, &mesh));
  *area = area_of(mesh);
  return M2D_OK;
}

TEST(a_variable_is_set_or_the_caller_is_told) {
  static const char *const heeded[] = {
      "DefineConstant[a = 1];",
      "DefineConstant[b = 7, a = {1, Min 0, Name \"Sizes/a\"}];",
      "If (!Exists(a)) a = 1; EndIf",
      "DefineConstant[a = 1]; a = a * 1;",
      "DefineConstant[a = 1]; If (0) a = 2; EndIf",
      "Include \"defaults.geo\";",
      "DefineConstant[a = 1]; General.Terminal = 1;", // which is run from a copy
      ""};
  static const char *const ignored[] = {"a = 1;", "DefineConstant[a = 1]; a = 2;",
                                        "a = DefineNumber[1, Name \"a\"];"};
  double area = 0;
  put_text("defaults.geo", "DefineConstant[a = 1];\n");
  for (int32_t k = 0; k < COUNT_OF(heeded); k++) {
    OK(run_with("a", 1 / 3.0, heeded[k], &area));
    CLOSE(area, 1 / 3.0, 1e-14);
  }
  OK(run_with("w_2", 3, "DefineConstant[w~{2} = 1]; a = w~{2};", &area));
  CLOSE(area, 3.0, 1e-14);
  for (int32_t k = 0; k < COUNT_OF(ignored); k++)
    FAILS(run_with("a", 3, ignored[k], &area), M2D_ERROR_NOT_FOUND, "overwrites");
  FAILS(run_with("b", 3, "DefineConstant[a = 1, b = 2]; // b", &area), M2D_ERROR_NOT_FOUND,
        "no use of 'b'; the variables in its DefineConstant: a, b");
  FAILS(run_with("a = 1; Exit", 3, "", &area), M2D_ERROR_ARGUMENT, "letters");
  FAILS(run_with("Rectangle", 3, "a = 1;", &area), M2D_ERROR_ARGUMENT, "Gmsh's language");
}

RUN_TESTS(GMSH_CASE(a_script_and_its_saved_mesh_agree),
          GMSH_CASE(names_survive_meshing_a_partitioned_model_anew),
          GMSH_CASE(a_variable_is_set_or_the_caller_is_told))
