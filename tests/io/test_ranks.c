// Rank 0 writes, and all ranks hear how it went. For any number of ranks.
#include "../support/fixtures.h"
#include "../support/mesh_files.h"

#include <unistd.h>

TEST(only_the_first_rank_writes) {
  AUTO m2d_mesh *mesh = domain("square", 1, MIXED);
  OK(m2d_mesh_write_vtu(mesh, in_folder("out.vtu"), 0, NULL, NULL));
  assert_int_equal(access(in_folder("out.vtu"), F_OK) == 0, ctx->rank == 0);
  FAILS(m2d_mesh_write_msh(mesh, in_folder(ctx->rank == 0 ? "none/out" : "out"), 0, NULL, NULL),
        M2D_ERROR_FILE, "none/out");
  FAILS(m2d_write_file(ctx, ctx->rank == ctx->size - 1 ? NULL : in_folder("out"), 1, "x"),
        M2D_ERROR_ARGUMENT, "path");
}

RUN_TESTS(FOLDER_CASE(only_the_first_rank_writes))
