// Gmsh is used without a trace in the process, or in a Gmsh that the host runs.
#include "../support/host.h"
#include "../support/mesh_files.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SOURCES = 3 };

// A mesh of area 2 from a file, a script or a polygon.
static m2d_status make_mesh(int source, m2d_mesh **mesh) {
  if (source == 0)
    return m2d_mesh_read_msh(ctx, put_text("a.msh", replaced(sample_msh4, "1.0", "0.5")), mesh);
  if (source == 1)
    return run_script(
        0, mesh,
        "SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, Sqrt(2.0 / Pi)};"
        "Physical Surface(\"disk\") = {1}; DefineConstant[w = {1, Name \"guest\"}];"
        "Mesh.Algorithm = 5; Mesh.AngleSmoothNormals = 12.5; General.TextEditor = \"none\";"
        "Mesh.Color.Lines = {1, 2, 3}; View \"v\" {SP(0, 0, 0){1};}; Printf(\"hello\");\n");
  return m2d_mesh_create_polygon(ctx, 1, (int32_t[]){3}, (double[]){0, 0, 2, 0, 0, 2}, 1.5, mesh);
}

// Counts the meshes that come out right, each after a script that fails.
static int use_gmsh(void) {
  int right = 0;
  for (int source = 0; source < SOURCES; source++) {
    AUTO m2d_mesh *mesh = NULL;
    right +=
        run_script(0, &mesh, "General.Terminal = 1; Circle(1) = {1, 2, 3};\n") == M2D_ERROR_FILE &&
        make_mesh(source, &mesh) == M2D_OK && fabs(area_of(mesh) - 2) < 1e-12;
  }
  return right;
}

static void use_gmsh_silently(void) {
  const int file = open(in_folder("output"), O_WRONLY | O_CREAT, 0600), saved[] = {dup(1), dup(2)};
  char output[4096];
  assert_int_equal(fflush(NULL), 0);
  for (int k = 0; k < 2; k++) dup2(file, k + 1);
  const int right = use_gmsh();
  assert_int_equal(fflush(NULL), 0);
  for (int k = 0; k < 2; k++) {
    dup2(saved[k], k + 1);
    close(saved[k]);
  }
  close(file);
  output[get_bytes("output", output, sizeof output)] = '\0';
  assert_string_equal(output, "");
  assert_int_equal(right, SOURCES);
}

#if M2D_HAVE_GMSH
#include "mesh/gmsh/sdk.h"

static bool gmsh_is_built_with(const char *part) {
  FROM_GMSH char *parts = NULL;
  int error = 0;
  if (!sdk_running()) return false;
  gmsh.OptionGetString("General.BuildOptions", &parts, &error);
  return strstr(parts, part) != NULL;
}

// The binary SDK hides its FLTK, so the library cannot keep that from saving its preferences.
static void remove_hidden_fltk_preferences(void) {
  if (gmsh.fltk_options_read || !gmsh_is_built_with("Fltk")) return;
  assert_int_equal(unlink(in_folder("home/.fltk/fltk.org/fltk.prefs")), 0);
  assert_int_equal(rmdir(in_folder("home/.fltk/fltk.org")), 0);
  assert_int_equal(rmdir(in_folder("home/.fltk")), 0);
}
#else
static void remove_hidden_fltk_preferences(void) {}
#endif

TEST(the_process_is_left_as_it_was) {
  char home[1024];
  (void)snprintf(home, sizeof home, "%s", in_folder("home"));
  assert_int_equal(mkdir(home, 0700), 0);
  setenv("HOME", home, 1);
  const uint64_t environment = environment_hash();
  struct sigaction before, after;
  sigaction(SIGINT, NULL, &before);
  srandom(5);
  const long next = random();
  srandom(5);
  use_gmsh_silently();
  assert_int_equal(random(), next);
  sigaction(SIGINT, NULL, &after);
  assert_true(before.sa_handler == after.sa_handler);
  assert_true(environment_hash() == environment);
  remove_hidden_fltk_preferences();
  assert_int_equal(rmdir(home), 0); // no other preferences were written
}

TEST(a_decimal_comma_locale_changes_nothing_and_stays) {
  comma_locale_begin();
  assert_int_equal(use_gmsh(), SOURCES);
  comma_locale_end();
}

static int32_t cancel(const char *stage, double fraction, void *user) {
  (void)stage, (void)fraction, (void)user;
  return 1;
}

TEST(cancelling_and_failed_allocations_leak_nothing) {
  for (int source = 0; source < SOURCES; source++) {
    AUTO m2d_mesh *mesh = NULL;
    OK(m2d_context_set_progress(ctx, cancel, NULL));
    FAILS(make_mesh(source, &mesh), M2D_ERROR_CANCELLED, "cancelled");
    OK(m2d_context_set_progress(ctx, NULL, NULL));
    const int64_t live = allocation_live_count();
    for (int64_t k = 0; !mesh; k++) {
      assert_int_equal(allocation_live_count(), live);
      allocation_fail_after(k);
      const m2d_status status = make_mesh(source, &mesh);
      FAILS(status, allocation_fail_after(-1) < 0 ? M2D_ERROR_MEMORY : M2D_OK, "");
    }
  }
}

#if M2D_HAVE_GMSH
// Meshes the host's model afresh, and returns all that Gmsh would save of it and of its options.
static size_t host_state(char *text, size_t capacity) {
  void (*save)(const char *, int *) = NULL;
  void *library = dlopen(M2D_GMSH_SONAME, RTLD_LAZY | RTLD_NOLOAD);
  void *address = library ? dlsym(library, "gmshWrite") : NULL;
  if (!address) check_failed(__FILE__, __LINE__);
  memcpy(&save, &address, sizeof save);
  int error = 0;
  gmsh.OptionSetNumber("General.Terminal", 0, &error);
  gmsh.ModelMeshGenerate(1, &error);
  gmsh.ModelMeshGenerate(2, &error);
  save(in_folder("host.msh"), &error);
  save(in_folder("host.opt"), &error);
  gmsh.OptionSetNumber("General.Terminal", 1, &error);
  size_t size = get_bytes("host.msh", text, capacity);
  const size_t end = size + get_bytes("host.opt", text + size, capacity - size);
  text[end] = '\0';
  // Read-only statistics are no part of the state.
  for (char *line = text + size, *next = NULL; (next = strchr(line, '\n')); line = next + 1) {
    *next = '\0';
    if (!strstr(line, "read-only")) {
      memmove(text + size, line, (size_t)(next - line));
      size += (size_t)(next - line);
    }
  }
  text[size] = '\0';
  return size;
}

TEST(a_hosts_model_and_options_stay) {
  static char before[1 << 16], after[1 << 16];
  AUTO m2d_mesh *alone = NULL, *hosted = NULL;
  int error = 0;
  OK(make_mesh(2, &alone));
#if SDK_SINCE(4, 9)
  gmsh.Initialize(0, NULL, 0, 0, &error);
#else
  gmsh.Initialize(0, NULL, 0, &error);
#endif
  gmsh.OptionSetNumber("Mesh.RecombineAll", 1, &error);
  gmsh.OptionSetNumber("Mesh.MeshSizeFactor", 1.5, &error);
  gmsh.OptionSetNumber("Geometry.ScalingFactor", 2, &error);
  for (int k = 1; k <= 3; k++)
    gmsh.ModelGeoAddPoint(30.0 * (k == 2), 20.0 * (k == 3), 0, 0, k, &error);
  for (int k = 1; k <= 3; k++) gmsh.ModelGeoAddLine(k, k % 3 + 1, k, &error);
  gmsh.ModelGeoAddCurveLoop((int[]){1, 2, 3}, 3, 1, 0, &error);
  gmsh.ModelGeoAddPlaneSurface((int[]){1}, 1, 1, &error);
  gmsh.ModelGeoSynchronize(&error);
  gmsh.OnelabSet("{\"type\":\"number\",\"name\":\"host\",\"values\":[4]}", "json", &error);
  assert_true(host_state(before, sizeof before) > 1000);
  use_gmsh_silently();
  OK(make_mesh(2, &hosted));
  assert_same_mesh(alone, hosted);
  assert_true(sdk_running());
  host_state(after, sizeof after);
  assert_string_equal(before, after);
  FROM_GMSH char *parameters = NULL;
  FROM_GMSH int *views = NULL;
  size_t view_count = 0;
  gmsh.OnelabGet(&parameters, "", "json", &error);
  gmsh.ViewGetTags(&views, &view_count, &error);
  assert_true(strstr(parameters, "\"host\"") && !strstr(parameters, "guest"));
  assert_int_equal(view_count, 0);
  const bool stays = gmsh_is_built_with("MPI") || gmsh_is_built_with("PETSc");
  gmsh.Finalize(&error);
  use_gmsh_silently();
  assert_int_equal(sdk_running(), stays);
}
#define LAST_CASE GMSH_CASE(a_hosts_model_and_options_stay)
#else
TEST(a_build_without_gmsh_says_so) {
  for (int source = 0; source < SOURCES; source++) {
    m2d_mesh *mesh = NULL;
    FAILS(make_mesh(source, &mesh), M2D_ERROR_UNSUPPORTED, "-Dgmsh=enabled");
  }
  m2d_mesh *mesh = NULL;
  FAILS(m2d_mesh_run_geo(ctx, "a.geo", -1, &mesh), M2D_ERROR_ARGUMENT, "size");
}
#define LAST_CASE FOLDER_CASE(a_build_without_gmsh_says_so)
#endif

RUN_TESTS(GMSH_CASE(the_process_is_left_as_it_was),
          GMSH_CASE(a_decimal_comma_locale_changes_nothing_and_stays),
          GMSH_CASE(cancelling_and_failed_allocations_leak_nothing), LAST_CASE)
