// How far assembly and the triangular solves are from the memory's bandwidth, for edge elements on
// the L-shape: bench-bandwidth N ORDER prints a row of a Markdown table for each.
#include <maxwell2d.h>
#include <maxwell2d/petsc.h>

#include <stdio.h>
#include <stdlib.h>

#define CHECK(call)                                                                                \
  do {                                                                                             \
    if ((call) != 0) {                                                                             \
      (void)fprintf(stderr, "%s failed. %s\n", #call, m2d_context_message(NULL));                  \
      exit(1);                                                                                     \
    }                                                                                              \
  } while (0)

enum { REPEATS = 5, STREAM_ENTRIES = 1 << 25 };

// Runs a statement several times, and keeps the shortest time.
#define TIME(best, statement)                                                                      \
  for (int repeat = 0; repeat < REPEATS; repeat++) {                                               \
    const double start = MPI_Wtime();                                                              \
    statement;                                                                                     \
    (best) = PetscMin(best, MPI_Wtime() - start);                                                  \
  }

static void report(const char *name, double bytes, double seconds, double bandwidth) {
  printf("| %s | %.0f | %.3g | %.2f | %.0f%% |\n", name, 1e-6 * bytes, seconds,
         1e-9 * bytes / seconds, 100 * bytes / seconds / bandwidth);
}

// The dot product of two vectors far larger than the caches.
static double measure_stream(void) {
  Vec x[2] = {NULL, NULL};
  double seconds = HUGE_VAL, dot = 0;
  for (int k = 0; k < 2; k++) {
    CHECK(VecCreateSeq(PETSC_COMM_SELF, STREAM_ENTRIES, &x[k]));
    CHECK(VecSet(x[k], k + 1));
  }
  TIME(seconds, CHECK(VecDot(x[0], x[1], &dot)));
  for (int k = 0; k < 2; k++) CHECK(VecDestroy(&x[k]));
  const double bytes = 2.0 * STREAM_ENTRIES * sizeof dot;
  report("Dot product", bytes, seconds, bytes / seconds);
  return bytes / seconds;
}

static m2d_form *curl_form(m2d_mesh *mesh, int32_t order) {
  m2d_space *space = NULL;
  m2d_form *form = NULL;
  CHECK(m2d_space_create_constrained(mesh, M2D_NEDELEC1, order, M2D_FIX_TRACE, NULL, &space));
  CHECK(m2d_form_create(1, &space, &form));
  CHECK(m2d_form_add(form, M2D_CELLS, 1, NULL, 0, M2D_CURL, 0, M2D_CURL));
  CHECK(m2d_form_add(form, M2D_CELLS, 1, NULL, 0, M2D_VALUE, 0, M2D_VALUE));
  m2d_space_destroy(&space);
  return form;
}

// An entry of a sparse matrix has a value and an index.
static double bytes_of(Mat matrix) {
  MatInfo info;
  CHECK(MatGetInfo(matrix, MAT_LOCAL, &info));
  return info.nz_used * (sizeof(PetscScalar) + sizeof(PetscInt));
}

// Assembly must at least write the matrix, and read three vertices and edges per triangle.
static Mat measure_assembly(m2d_mesh *mesh, int32_t order, double bandwidth) {
  m2d_form *form = curl_form(mesh, order);
  Mat matrix = NULL;
  int64_t cells = 0;
  double seconds = HUGE_VAL;
  CHECK(m2d_mesh_get_count(mesh, M2D_COUNT_CELLS, &cells));
  TIME(seconds, CHECK(MatDestroy(&matrix) || m2d_form_assemble_mat(form, &matrix)));
  m2d_form_destroy(&form);
  report("Assembly", bytes_of(matrix) + 32.0 * (double)cells, seconds, bandwidth);
  return matrix;
}

// With the factor that the library takes for eigenvalues; a solve reads it twice.
static void measure_solves(Mat matrix, double bandwidth) {
  Mat factor = NULL;
  IS rows = NULL, columns = NULL;
  Vec b = NULL, x = NULL;
  MatFactorInfo info;
  double seconds = HUGE_VAL;
  CHECK(PetscOptionsInsertString(NULL, "-mat_cholmod_factor simplicial -mat_cholmod_nmethods 1"));
  CHECK(MatFactorInfoInitialize(&info));
  CHECK(MatGetOrdering(matrix, MATORDERINGNATURAL, &rows, &columns));
  CHECK(MatGetFactor(matrix, MATSOLVERCHOLMOD, MAT_FACTOR_CHOLESKY, &factor));
  CHECK(MatCholeskyFactorSymbolic(factor, matrix, rows, &info));
  CHECK(MatCholeskyFactorNumeric(factor, matrix, &info));
  CHECK(MatCreateVecs(matrix, &x, &b) || VecSet(b, 1));
  TIME(seconds, CHECK(MatSolve(factor, b, x)));
  report("Two triangular solves", 2 * bytes_of(factor), seconds, bandwidth);
  CHECK(MatDestroy(&factor) || ISDestroy(&rows) || ISDestroy(&columns));
  CHECK(VecDestroy(&b) || VecDestroy(&x));
}

int main(int argc, char **argv) {
  m2d_context *context = NULL;
  m2d_mesh *mesh = NULL;
  CHECK(argc != 3);
  CHECK(m2d_context_create(&context));
  CHECK(m2d_mesh_create_domain(context, "lshape", (int32_t)strtol(argv[1], NULL, 10), M2D_TRIANGLE,
                               &mesh));
  const double bandwidth = measure_stream();
  Mat matrix = measure_assembly(mesh, (int32_t)strtol(argv[2], NULL, 10), bandwidth);
  measure_solves(matrix, bandwidth);
  CHECK(MatDestroy(&matrix));
  m2d_mesh_destroy(&mesh);
  m2d_context_destroy(&context);
  return 0;
}
