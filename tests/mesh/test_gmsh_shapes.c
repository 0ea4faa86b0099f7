// Geometry as users draw it: in any plane, in CAD files, with splines and typed arcs.
#include "../support/fixtures.h"
#include "../support/mesh_files.h"
#include "mesh/geometry.h"

#include <stdio.h>

#define OCC "SetFactory(\"OpenCASCADE\");\n"
#define TWO_FACES OCC "Rectangle(1) = {0, 0, 0, 3, 2}; Disk(2) = {1, 1, 0, 0.5};\n"

static void expect_two_faces(const m2d_mesh *mesh, double unit) {
  double box[4];
  int64_t parts = 0;
  OK(m2d_mesh_get_extent(mesh, NULL, box));
  OK(m2d_mesh_get_count(mesh, M2D_COUNT_COMPONENTS, &parts));
  CLOSE(box[2] - box[0], 3 * unit, 1e-12);
  CLOSE(box[3] - box[1], 2 * unit, 1e-12);
  CLOSE(area_of(mesh), 6 * unit * unit, 1e-12);
  assert_int_equal(parts, 1);
  assert_true(mesh->bends && mesh->stray.distance == 0);
}

TEST(a_section_may_lie_in_any_plane_of_the_axes) {
  static const char *const turns[][2] = {{"{1, 0, 0}, {0, 0, 0}, Pi / 2", "xz plane"},
                                         {"{1, 1, 1}, {0, 0, 0}, 2 * Pi / 3", "yz plane"}};
  for (int32_t k = 0; k < COUNT_OF(turns); k++) {
    AUTO m2d_mesh *drawn = NULL, *saved = NULL;
    OK(run_script(0, &drawn,
                  TWO_FACES "Coherence; Rotate {%s} {Surface{:};} Translate {5, 6, 7} {Surface{:};}"
                            "Coherence; Mesh 2; Save \"turned.msh\";\n",
                  turns[k][0]));
    WARNS(turns[k][1]);
    expect_two_faces(drawn, 1);
    OK(m2d_mesh_read_msh(ctx, in_folder("turned.msh"), &saved));
    WARNS(turns[k][1]);
    CLOSE(area_of(saved), 6.0, 1e-12);
  }
}

TEST(the_faces_of_a_cad_file_are_joined_and_numbered) {
  AUTO m2d_mesh *overlapping = NULL, *none = NULL;
  FAILS(run_script(0, &overlapping, TWO_FACES "Save \"faces.step\"; Save \"faces.brep\";\n"),
        M2D_ERROR_MESH, "overlap");
  for (int32_t k = 0; k < 2; k++) {
    AUTO m2d_mesh *mesh = NULL;
    OK(m2d_mesh_read_cad(ctx, in_folder(k ? "faces.step" : "faces.brep"), 0, M2D_FOR_ANY_ORDER,
                         &mesh));
    expect_two_faces(mesh, 1);
    assert_int_equal(mesh->group_count, 2 + 5);
    WARNS(NULL);
  }
  static char bytes[1 << 16];
  const size_t size = get_bytes("faces.step", bytes, sizeof bytes) / 2;
  FAILS(m2d_mesh_read_cad(ctx, put_bytes("cut.step", bytes, size), 0, M2D_FOR_ANY_ORDER, &none),
        M2D_ERROR_FILE, "not a whole");
  FAILS(m2d_mesh_read_cad(ctx, put_text("script.step", TWO_FACES), 0, M2D_FOR_ANY_ORDER, &none),
        M2D_ERROR_FILE, "not a whole");
  FAILS(run_script(0, &none, OCC "Box(1) = {0, 0, 0, 1, 1, 1}; Save \"solid.step\";\n"),
        M2D_ERROR_MESH, "3D");
  FAILS(m2d_mesh_read_cad(ctx, in_folder("solid.step"), 0, M2D_FOR_ANY_ORDER, &none),
        M2D_ERROR_MESH, "3D");
}

// A triangle with legs of 3 and 2 inches, as a trimmed plane.
static const char *put_iges(void) {
  static const char *const entities[] = {"110,0.,0.,0.,3.,0.,0.;", "110,3.,0.,0.,0.,2.,0.;",
                                         "110,0.,2.,0.,0.,0.,0.;", "102,3,1,3,5;",
                                         "108,0.,0.,1.,0.,7,0.,0.,0.,0.;"};
  char text[2048];
  FILE *file = fmemopen(text, sizeof text, "w");
  (void)fprintf(file, "%-72sS%7d\n%-72sG%7d\n%-72sG%7d\n", "A triangle", 1,
                ",,1Ht,1Ht,1Ht,1Ht,32,38,6,308,15,1Ht,1.,1,2HIN,1,0.01,", 1,
                "15H20260101.000000,1E-07,3.,1Ht,1Ht,11,0;", 2);
  for (int k = 0; k < COUNT_OF(entities); k++)
    (void)fprintf(file, "%8.3s%8d%8d%8d%8d%8d%8d%8d%sD%7d\n%8.3s%8d%8d%8d%8d%32dD%7d\n",
                  entities[k], k + 1, 0, 0, 0, 0, 0, 0, k < 4 ? "00010000" : "00000000", 2 * k + 1,
                  entities[k], 0, 0, 1, k == 4, 0, 2 * k + 2);
  for (int k = 0; k < COUNT_OF(entities); k++)
    (void)fprintf(file, "%-65s%7dP%7d\n", entities[k], 2 * k + 1, k + 1);
  (void)fprintf(file, "%-72sT%7d\n", "S      1G      2D     10P      5", 1);
  (void)fclose(file);
  return put_text("triangle.igs", text);
}

TEST(an_iges_file_comes_in_millimetres) {
  AUTO m2d_mesh *mesh = NULL;
  OK(m2d_mesh_read_cad(ctx, put_iges(), 0, M2D_FOR_ANY_ORDER, &mesh));
  CLOSE(area_of(mesh), 3 * 25.4 * 25.4, 1e-12);
}

// The area inside a closed Catmull-Rom spline, from its cubic pieces.
static double spline_area(int32_t count, double (*p)[2]) {
  double s[3], w[3], area = 0;
  gauss_points(3, s, w);
  for (int32_t i = 0; i < count; i++)
    for (int32_t q = 0; q < 3; q++) {
      double x[2], u[2];
      for (int32_t d = 0; d < 2; d++) {
        const double a = p[(i + count - 1) % count][d], b = p[i][d], c = p[(i + 1) % count][d],
                     e = p[(i + 2) % count][d];
        const double c1 = (c - a) / 2, c2 = a - 2.5 * b + 2 * c - e / 2,
                     c3 = (e - a) / 2 + 1.5 * (b - c);
        x[d] = b + s[q] * (c1 + s[q] * (c2 + s[q] * c3));
        u[d] = c1 + s[q] * (2 * c2 + 3 * s[q] * c3);
      }
      area += w[q] * (x[0] * u[1] - x[1] * u[0]) / 2;
    }
  return area;
}

TEST(splines_are_followed_across_their_knots) {
  static const char *const kinds[] = {"Spline", "BSpline"};
  static const char *const sizes[] = {"", "Mesh.MeshSizeMax = 0.5; Mesh 2;",
                                      "Transfinite Curve{1} = 47;"};
  for (int32_t trial = 0; trial < 12; trial++) {
    const int32_t count = 7 + random_below(12);
    double p[20][2];
    char text[2048];
    FILE *script = fmemopen(text, sizeof text, "w");
    if (trial % 4 > 1) (void)fputs(OCC, script);
    for (int32_t k = 0; k < count; k++) {
      const double angle = 2 * PI * (k + random_uniform(0, 0.3)) / count,
                   r = random_uniform(1, 1.1);
      p[k][0] = 30 + r * cos(angle);
      p[k][1] = 0.7 * r * sin(angle);
      (void)fprintf(script, "Point(%d) = {%.17g, %.17g, 0};\n", k + 1, p[k][0], p[k][1]);
    }
    (void)fclose(script);
    AUTO m2d_mesh *mesh = NULL;
    OK(run_script(0, &mesh, "%s%s(1) = {1:%d, 1}; Curve Loop(1) = {1}; Plane Surface(1) = {1};%s\n",
                  text, kinds[trial % 2], count, sizes[trial % 3]));
    NEAR(mesh->stray.distance, 0, 1e-11);
    if (trial % 4 == 0) CLOSE(area_of(mesh), spline_area(count, p), 1e-11);
  }
}

TEST(tangent_circles_leave_next_to_no_area_unmeshed) {
  for (int32_t k = 0; k < 4; k++) {
    AUTO m2d_mesh *mesh = NULL;
    const double r = random_uniform(0.2, 0.8);
    OK(run_script(0, &mesh,
                  OCC "Rectangle(1) = {-2, -1, 0, 4, 2}; Disk(2) = {-0.5, 0, 0, 0.5};"
                      "Disk(3) = {%.17g, 0, 0, %.17g};"
                      "BooleanDifference{Surface{1}; Delete;}{Surface{2, 3}; Delete;}\n",
                  r, r));
    NEAR(area_of(mesh), 8 - PI * (0.25 + r * r), mesh->stray.area + 1e-11);
    NEAR(mesh->stray.area, 0, 1e-8);
  }
}

#define TYPED_ARCS                                                                                 \
  "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0.707, 0.707, 0};"                      \
  "Line(1) = {1, 2}; Circle(7) = {2, 1, 3}; Line(3) = {3, 1};"                                     \
  "Curve Loop(1) = {1, 7, 3}; Plane Surface(1) = {1};\n"

TEST(a_typed_arc_meets_its_points_at_any_size) {
  AUTO m2d_mesh *coarse = NULL, *fine = NULL, *none = NULL;
  OK(run_script(0, &coarse, TYPED_ARCS));
  WARNS("curve 7 would miss an end point");
  OK(run_script(0.05, &fine, TYPED_ARCS));
  CLOSE(area_of(coarse), area_of(fine), 1e-12);
  BETWEEN(area_of(coarse), PI / 8 * 2 * 0.707 * 0.707, PI / 8);
  assert_true(coarse->stray.distance == 0);
  FAILS(run_script(0, &none, OCC TYPED_ARCS), M2D_ERROR_FILE, "same distance from the centre");
}

TEST(a_script_for_a_newer_gmsh_is_told_so) {
  static const char *const lines[] = {"Field[1] = Distance; Field[1].OfALaterVersion = 10;",
                                      "Field[1] = OfALaterVersion;", "Mesh.OfALaterVersion = 1;"};
  AUTO m2d_mesh *mesh = NULL;
  for (int32_t k = 0; k < COUNT_OF(lines); k++)
    FAILS(run_script(0, &mesh, OCC "Disk(1) = {0, 0, 0, 1}; %s\n", lines[k]), M2D_ERROR_FILE,
          "needs a newer Gmsh");
  const m2d_status status = run_script(0, &mesh, OCC "Disk(1) = {0, 0, 0, 1}; HealShapes;\n");
  if (status != M2D_OK) FAILS(status, M2D_ERROR_FILE, "HealShapes came with version 4.10");
}

RUN_TESTS(GMSH_CASE(a_section_may_lie_in_any_plane_of_the_axes),
          GMSH_CASE(the_faces_of_a_cad_file_are_joined_and_numbered),
          GMSH_CASE(an_iges_file_comes_in_millimetres),
          GMSH_CASE(splines_are_followed_across_their_knots),
          GMSH_CASE(tangent_circles_leave_next_to_no_area_unmeshed),
          GMSH_CASE(a_typed_arc_meets_its_points_at_any_size),
          GMSH_CASE(a_script_for_a_newer_gmsh_is_told_so))
