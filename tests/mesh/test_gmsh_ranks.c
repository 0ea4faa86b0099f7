// Rank 0 reads, and all ranks get the same mesh, warnings and failures. For any number of ranks.
#include "../support/mesh_files.h"

#include <maxwell2d/petsc.h>

TEST(every_rank_gets_what_one_alone_would) {
  const char *path = put_text(
      "disk.geo",
      "SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, 1};"
      "Point(7) = {3, 0, 0}; Point(8) = {4, 0.1, 0}; Point(9) = {4.5, 1, 0}; Point(10) = {3, 2, 0};"
      "Point(11) = {4, 1.3, 0}; Spline(2) = {7:9, 11, 10}; Line(3) = {10, 7}; Curve Loop(2) = {2, "
      "3}; Plane Surface(2) = {2};"
      "Extrude {0, -1, 0} {Point{7}; Layers{1};}" // which keeps the nodes off the spline's knots
      "Disk(3) = {9, 0, 0, 1}; Physical Surface(\"both\") = {1, 2}; Physical Curve(5) = {1};\n");
  AUTO m2d_context *single = NULL;
  AUTO m2d_mesh *alone = NULL, *shared = NULL;
  OK(m2d_context_create_on(MPI_COMM_SELF, &single));
  OK(m2d_mesh_run_geo(single, path, 0, &alone));
  OK(m2d_mesh_run_geo(ctx, path, 0, &shared));
  WARNS("surface 3");
  assert_same_mesh(alone, shared);
  assert_true(area_of(shared) == area_of(alone));
  assert_true(shared->stray.distance > 0 && shared->stray.distance == alone->stray.distance);
}

TEST(only_the_first_rank_needs_the_file) {
  AUTO m2d_mesh *mesh = NULL;
  const char *good = put_text("good.msh", sample_msh4), *absent = in_folder("absent.msh");
  FAILS(m2d_mesh_read_msh(ctx, ctx->rank == 0 ? absent : good, &mesh), M2D_ERROR_FILE,
        "absent.msh");
  OK(m2d_mesh_read_msh(ctx, ctx->rank == 0 ? good : absent, &mesh));
  assert_int_equal(group_size(mesh, 1, "bottom"), 2);
}

TEST(a_failure_on_the_last_rank_reaches_all) {
  const char *path = put_text("good.msh", sample_msh4);
  AUTO m2d_mesh *mesh = NULL;
  for (int64_t k = 0; !mesh; k += 3) {
    if (ctx->rank == ctx->size - 1) allocation_fail_after(k);
    const m2d_status status = m2d_mesh_read_msh(ctx, path, &mesh);
    allocation_fail_after(-1);
    FAILS(status, k > 0 && mesh ? M2D_OK : M2D_ERROR_MEMORY, "");
  }
}

RUN_TESTS(GMSH_CASE(every_rank_gets_what_one_alone_would),
          GMSH_CASE(only_the_first_rank_needs_the_file),
          GMSH_CASE(a_failure_on_the_last_rank_reaches_all))
