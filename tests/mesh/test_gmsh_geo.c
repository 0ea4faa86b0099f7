// Meshes from scripts follow the true geometry.
#include "../support/mesh_files.h"
#include "mesh/geometry.h"
#include "mesh/group.h"

#include <sys/stat.h>

#define OCC "SetFactory(\"OpenCASCADE\");\n"
#define SQUARE OCC "Rectangle(1) = {0, 0, 0, 1, 1};\n"
// Takes the radius and the centre's two equal coordinates.
#define BUILT_IN_DISK                                                                              \
  "r = %.17g; c = %.17g; Point(1) = {c, c, 0}; Point(2) = {c + r, c, 0};"                          \
  "Point(3) = {c, c + r, 0}; Point(4) = {c - r, c, 0}; Point(5) = {c, c - r, 0};"                  \
  "Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {5, 1, 4}; Circle(4) = {5, 1, 2};"    \
  "Curve Loop(1) = {1, 2, -3, 4}; Plane Surface(1) = {1}; Physical Curve(\"rim\") = {1:4};\n"
#define OCC_DISK                                                                                   \
  OCC "r = %.17g; c = %.17g; Disk(1) = {c, c, 0, r}; Physical Curve(\"rim\") = {1};\n"

// The largest relative distance of the curve "rim" from an ellipse about (c, c).
static double ellipse_misfit(const m2d_mesh *mesh, double c, double a, double b) {
  const struct group *rim = NULL;
  double largest = 0, x[2];
  OK(mesh_find_group((m2d_mesh *)mesh, 1, "rim", &rim));
  for (int32_t k = 0; k < rim->count; k++)
    for (int32_t i = 0; i <= 20; i++) {
      const double *start = mesh->xy[mesh->edge_vertices[rim->members[k]][0]];
      edge_point(mesh, rim->members[k], i / 20.0, x, NULL);
      largest =
          fmax(largest, fabs(hypot((start[0] - c + x[0]) / a, (start[1] - c + x[1]) / b) - 1));
    }
  return largest;
}

static int64_t curved_edges(const m2d_mesh *mesh) {
  int64_t count = 0;
  OK(m2d_mesh_get_count(mesh, M2D_COUNT_CURVED_EDGES, &count));
  return count;
}

TEST(circles_are_exact_in_any_unit_and_position) {
  static const double places[][2] = {{1, 0}, {1e-9, 0}, {1e-6, 3e-6}, {1e6, 0}, {1, 100}};
  for (int kernel = 0; kernel < 2; kernel++)
    for (int k = 0; k < COUNT_OF(places); k++) {
      const double r = places[k][0], c = places[k][1];
      AUTO m2d_mesh *mesh = NULL;
      OK(run_script(0, &mesh, kernel ? OCC_DISK : BUILT_IN_DISK, r, c));
      NEAR(ellipse_misfit(mesh, c, r, r), 0, 1e-12);
      CLOSE(area_of(mesh), PI * r * r, 1e-12);
      assert_int_equal(curved_edges(mesh), group_size(mesh, 1, "rim"));
      BETWEEN(mesh->cell_count, 16, 30);
      assert_true(mesh->stray.distance == 0);
      WARNS(NULL);
    }
}

TEST(interfaces_follow_their_curves_and_lines_stay_straight) {
  AUTO m2d_mesh *mesh = NULL, *fine = NULL;
  OK(run_script(0, &mesh,
                OCC
                "Rectangle(1) = {-1, -1, 0, 2, 2}; Disk(2) = {0, 0, 0, 0.6, 0.05};"
                "Rotate {{0, 0, 1}, {0, 0, 0}, 0.3} {Surface{1};}"
                "BooleanFragments{Surface{1, 2}; Delete;}{} Physical Surface(\"all\") = Surface{:};"
                "Physical Surface(\"Füllung\", 9) = {2}; Physical Curve(\"rim\") = "
                "Boundary{Surface{2};};\n"));
  assert_int_equal(curved_edges(mesh), group_size(mesh, 1, "rim"));
  assert_int_equal(group_size(mesh, 2, "Füllung"), group_size(mesh, 2, "9"));
  assert_true(least_angle(mesh) >= 20);
  OK(m2d_mesh_refine(mesh, 1, &fine));
  NEAR(ellipse_misfit(fine, 0, 0.6, 0.05), 0, 1e-12);
  CLOSE(area_of(mesh), 4.0, 1e-13);
}

TEST(a_thin_ring_gets_valid_cells) {
  for (int own_size = 0; own_size < 2; own_size++) {
    AUTO m2d_mesh *mesh = NULL;
    OK(run_script(0, &mesh,
                  OCC "Disk(1) = {0, 0, 0, 1}; Disk(2) = {0.01, 0, 0, 0.97};"
                      "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;} %s\n",
                  own_size ? "MeshSize{PointsOf{Surface{1};}} = 1;" : ""));
    CLOSE(area_of(mesh), PI * (1 - 0.97 * 0.97), 1e-12);
    assert_true(own_size || least_angle(mesh) >= 20);
    WARNS(NULL);
  }
}

#define ARCH(kind)                                                                                 \
  "Point(1) = {0, 0, 0}; Point(2) = {1, 1, 0}; Point(3) = {2, 0, 0}; Line(2) = {3, 1};" kind       \
  "Curve Loop(1) = {1, 2}; Plane Surface(1) = {1};\n"

TEST(splines_are_exact_or_say_how_far_off_they_are) {
  AUTO m2d_mesh *parabola = NULL, *stalled = NULL, *knotted = NULL;
  OK(run_script(0, &parabola, OCC ARCH("Bezier(1) = {1, 2, 3};")));
  CLOSE(area_of(parabola), 2.0 / 3, 1e-13);
  assert_true(parabola->stray.distance == 0);
  // Two equal control points stop the curve at its start, which must not flatten the cell there.
  OK(run_script(0, &stalled, OCC ARCH("Point(4) = {0, 0, 0}; Bezier(1) = {1, 4, 2, 3};")));
  NEAR(area_of(stalled), 0.6, 3 * stalled->stray.distance + 1e-12);
  assert_true(stalled->stray.distance < 1e-5);
  // Gmsh's own spline is Catmull-Rom: here y = t + t^2 - t^3 at t = x, mirrored about x = 1. Its
  // third derivative jumps at the knot, which the middle one of 7 edges holds, since the nodes of
  // a model with layers stay where they are.
  OK(run_script(0, &knotted,
                ARCH("Spline(1) = {1, 2, 3};") "Transfinite Curve{1} = 8; Extrude {0, -1, 0} "
                                               "{Point{1}; Layers{1};}\n"));
  double largest = 0, x[2], u[2];
  for (int32_t e = 0; e < knotted->edge_count; e++)
    for (int32_t i = 0; edge_degree(knotted, e) > 1 && i <= 200; i++) {
      const double *start = knotted->xy[knotted->edge_vertices[e][0]];
      edge_point(knotted, e, i / 200.0, x, u);
      const double t = 1 - fabs(start[0] + x[0] - 1),
                   gap = start[1] + x[1] - (t + t * t - t * t * t);
      largest = fmax(largest, fabs(gap * u[0]) / hypot(u[0], u[1]));
    }
  assert_true(largest > 1e-9);
  CLOSE(knotted->stray.distance, largest, 0.2);
  WARNS(NULL);
}

TEST(sizes_come_from_the_script_or_the_caller) {
  static const char *const sizes[] = {
      "Mesh.MeshSizeMax = 0.1;", "MeshSize{1:4} = 0.1;", "Characteristic Length{1:4} = 0.1;",
      "Field[1] = MathEval; Field[1].F = \"0.1\"; Background Field = 1;"};
  for (int k = 0; k < COUNT_OF(sizes); k++) {
    AUTO m2d_mesh *own = NULL, *given = NULL;
    OK(run_script(0, &own, SQUARE "%s Physical Curve(1) = {1};\n", sizes[k]));
    OK(run_script(0.25, &given, SQUARE "%s Physical Curve(1) = {1};\n", sizes[k]));
    BETWEEN(group_size(own, 1, "1"), 10, 11);
    assert_int_equal(group_size(given, 1, "1"), 4);
  }
  m2d_mesh *mesh = NULL;
  FAILS(run_script(1e-6, &mesh, SQUARE), M2D_ERROR_LIMIT, "2.31e+12 cells");
  FAILS(run_script(0, &mesh, SQUARE "Mesh.MeshSizeMax = 1e-6;\n"), M2D_ERROR_LIMIT,
        "2.31e+12 cells");
  FAILS(run_script(NAN, &mesh, SQUARE), M2D_ERROR_ARGUMENT, "size");
}

TEST(quadrilaterals_with_a_flat_corner_are_split) {
  AUTO m2d_mesh *mesh = NULL;
  int64_t triangles = 0;
  OK(run_script(0, &mesh,
                BUILT_IN_DISK
                "Transfinite Curve{1:4} = 5; Transfinite Surface{1};"
                "Recombine Surface{1}; Physical Surface(1) = {1}; Mesh.ScalingFactor = 1e-3;\n",
                1.0, 0.0));
  OK(m2d_mesh_get_count(mesh, M2D_COUNT_TRIANGLES, &triangles));
  assert_int_equal(triangles, 8);
  assert_int_equal(group_size(mesh, 2, "1"), 20);
  NEAR(ellipse_misfit(mesh, 0, 1e-3, 1e-3), 0, 1e-12);
}

TEST(random_plates_with_holes_keep_their_area) {
  for (int trial = 0; trial < 8; trial++) {
    const double a = pow(10, random_uniform(-2, -1)), b = a * random_uniform(0.2, 1);
    const double x = random_uniform(0.15, 0.85), y = random_uniform(0.15, 0.85);
    AUTO m2d_mesh *mesh = NULL;
    OK(run_script(0, &mesh,
                  SQUARE "Disk(2) = {%.17g, %.17g, 0, %.17g, %.17g}; Mesh.RecombineAll = %d;"
                         "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}\n",
                  x, y, a, b, trial % 4 > 0));
    CLOSE(area_of(mesh), 1 - PI * a * b, 1e-13);
    WARNS(NULL);
  }
}

TEST(cusps_periodicity_and_omissions_are_reported) {
  AUTO m2d_mesh *cusp = NULL, *periodic = NULL, *part = NULL, *apart = NULL;
  OK(run_script(0, &cusp,
                OCC "Disk(1) = {0, 0, 0, 1}; Disk(2) = {0.5, 0, 0, 0.5};"
                    "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}\n"));
  WARNS("stay straight");
  BETWEEN(cusp->stray.distance, 1e-12, 1e-5);
  NEAR(area_of(cusp), 0.75 * PI, cusp->stray.distance);
  OK(run_script(0, &periodic,
                BUILT_IN_DISK "Periodic Curve{2} = {1} Rotate{{0, 0, 1}, {0, 0, 0}, Pi / 2};\n",
                1.0, 0.0));
  WARNS("periodic");
  NEAR(ellipse_misfit(periodic, 0, 1, 1), 0, 1e-12);
  OK(run_script(0, &part, SQUARE "Disk(2) = {0, 0, 0, 1}; Physical Surface(1) = {1};\n"));
  WARNS("surface 2");
  CLOSE(area_of(part), 1.0, 1e-14);
  OK(run_script(0, &apart, SQUARE "Rectangle(2) = {1, 0, 0, 1, 1};\n"));
  WARNS("separate parts");
}

TEST(scripts_may_include_exit_and_have_a_byte_order_mark) {
  assert_int_equal(mkdir(in_folder("parts"), 0700), 0);
  put_text("parts/square.geo", SQUARE "Mesh.MeshSizeMax = 0.1; Physical Curve(1) = {1};\n");
  static const char *const forms[][2] = {
      {"", "// Exit;"}, {"// note\r", ""}, {"\xef\xbb\xbf", ""}, {"", "Mesh 2;\r\nExit;"}};
  for (int k = 0; k < COUNT_OF(forms); k++) {
    AUTO m2d_mesh *mesh = NULL;
    OK(run_script(0, &mesh, "%sInclude \"parts/square.geo\";\r\n%s", forms[k][0], forms[k][1]));
    BETWEEN(group_size(mesh, 1, "1"), 10, 11);
  }
  m2d_mesh *mesh = NULL;
  put_text("exit.geo", "Exit;\n");
  FAILS(run_script(0, &mesh, SQUARE "Include \"exit.geo\";\n"), M2D_ERROR_FILE, "Exit");
  put_text("mute.geo", "General.Verbosity = 0; x = nothing;\n");
  FAILS(run_script(0, &mesh, SQUARE "Include StrCat(CurrentDirectory, \"mute.geo\"); Exit;\n"),
        M2D_ERROR_FILE, "nothing");
}

#define SECOND "Rectangle(2) = {2, 0, 0, 1, 1};"

TEST(the_last_line_needs_no_line_break) {
  static const char *const ends[] = {SECOND, "x = 1; " SECOND, "If (1) " SECOND " EndIf",
                                     SECOND "\nIf (0)\nx = 1;\nEndIf",
                                     "Translate {0, 1, 0} {Surface{1};} " SECOND};
  for (int k = 0; k < COUNT_OF(ends); k++) {
    AUTO m2d_mesh *mesh = NULL;
    OK(run_script(0, &mesh, SQUARE "%s", ends[k]));
    CLOSE(area_of(mesh), 2.0, 1e-13);
  }
  AUTO m2d_mesh *mesh = NULL;
  put_text("part.geo", ends[1]);
  FAILS(run_script(0, &mesh, SQUARE "Include \"part.geo\";\n"), M2D_ERROR_FILE, "line break");
  put_text("part.geo", SECOND "\nBooleanFragments{Surface{:}; Delete;}{}");
  OK(run_script(0, &mesh, SQUARE "Include \"part.geo\";\n"));
  CLOSE(area_of(mesh), 2.0, 1e-13);
}

TEST(bad_scripts_are_refused_and_leave_nothing_behind) {
  static const struct {
    const char *text, *words;
    m2d_status status;
  } scripts[] = {
      {SQUARE "x = nothing;\n", "line 3: Unknown variable 'nothing'", M2D_ERROR_FILE},
      {"General.Verbosity = 0;\n" SQUARE "x = nothing;\n", "nothing", M2D_ERROR_FILE},
      {"General.AbortOnError = 4;\n" SQUARE "x = nothing;\n", "nothing", M2D_ERROR_FILE},
      {SQUARE "Include \"absent.geo\";\n", "absent.geo", M2D_ERROR_FILE},
      {"Point(1) = {0, 0, 0};\n", "no surface", M2D_ERROR_MESH},
      {sample_msh2, "not a Gmsh script", M2D_ERROR_FILE},
      {OCC "Box(1) = {0, 0, 0, 1, 1, 1};\n", "3D", M2D_ERROR_MESH},
      {SQUARE "Rotate {{1, 0, 0}, {0, 0, 0}, Pi / 3} {Surface{1};}\n", "not planar",
       M2D_ERROR_MESH},
      {SQUARE "Disk(2) = {0.5, 0.5, 0, 0.1};\n", "overlap", M2D_ERROR_MESH},
      {SQUARE "Rectangle(2) = {1, 0.1, 0, 1, 0.7};\n", "hanging node", M2D_ERROR_MESH},
      {"Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Point(4) = {1.3, 1, 0};"
       "Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};"
       "Curve Loop(1) = {1:4}; Plane Surface(1) = {1};\n",
       "Gmsh", M2D_ERROR_MESH}};
  for (int k = 0; k < COUNT_OF(scripts); k++) {
    AUTO m2d_mesh *mesh = NULL;
    FAILS(run_script(0, &mesh, "%s", scripts[k].text), scripts[k].status, scripts[k].words);
    OK(run_script(0, &mesh,
                  SQUARE
                  "DefineConstant[w = {%d, Name \"w\"}]; Dilate {{0, 0, 0}, w} {Surface{1};}\n",
                  k + 1));
    CLOSE(area_of(mesh), (k + 1.0) * (k + 1), 1e-13);
  }
  m2d_mesh *mesh = NULL;
  FAILS(m2d_mesh_run_geo(ctx, in_folder("absent.geo"), 0, &mesh), M2D_ERROR_FILE, "absent.geo");
}

RUN_TESTS(GMSH_CASE(circles_are_exact_in_any_unit_and_position),
          GMSH_CASE(interfaces_follow_their_curves_and_lines_stay_straight),
          GMSH_CASE(a_thin_ring_gets_valid_cells),
          GMSH_CASE(splines_are_exact_or_say_how_far_off_they_are),
          GMSH_CASE(sizes_come_from_the_script_or_the_caller),
          GMSH_CASE(quadrilaterals_with_a_flat_corner_are_split),
          GMSH_CASE(random_plates_with_holes_keep_their_area),
          GMSH_CASE(cusps_periodicity_and_omissions_are_reported),
          GMSH_CASE(scripts_may_include_exit_and_have_a_byte_order_mark),
          GMSH_CASE(the_last_line_needs_no_line_break),
          GMSH_CASE(bad_scripts_are_refused_and_leave_nothing_behind))
