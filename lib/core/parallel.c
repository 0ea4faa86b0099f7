#include "core/parallel.h"

#include "core/runtime.h"

// MPI counts are ints, so long arrays travel in pieces.
enum { PIECE = 1 << 28 };

static m2d_status reduce(m2d_context *context, int64_t count, double *values, MPI_Op op) {
  TRY(checkpoint(context));
  for (int64_t done = 0; context->size > 1 && done < count; done += PIECE)
    MPI_Allreduce(MPI_IN_PLACE, values + done, (int)MIN_OF(PIECE, count - done), MPI_DOUBLE, op,
                  context->communicator->comm);
  return M2D_OK;
}

m2d_status parallel_sum(m2d_context *context, int64_t count, double *values) {
  return reduce(context, count, values, MPI_SUM);
}

m2d_status parallel_max(m2d_context *context, int64_t count, double *values) {
  return reduce(context, count, values, MPI_MAX);
}

m2d_status parallel_broadcast(m2d_context *context, int64_t bytes, void *data) {
  TRY(checkpoint(context));
  for (int64_t done = 0; context->size > 1 && done < bytes; done += PIECE)
    MPI_Bcast((char *)data + done, (int)MIN_OF(PIECE, bytes - done), MPI_BYTE, 0,
              context->communicator->comm);
  return M2D_OK;
}

static m2d_status complete(m2d_context *context, const int32_t *starts, void *values,
                           MPI_Datatype type) {
  if (context->size == 1) return checkpoint(context);
  SCRATCH(scratch, context);
  int *counts = NULL;
  NEW(&scratch, counts, context->size);
  for (int32_t r = 0; r < context->size; r++) counts[r] = starts[r + 1] - starts[r];
  TRY(checkpoint(context));
  MPI_Allgatherv(MPI_IN_PLACE, 0, type, values, counts, starts, type, context->communicator->comm);
  return M2D_OK;
}

m2d_status parallel_complete(m2d_context *context, const int32_t *starts, double *values) {
  return complete(context, starts, values, MPI_DOUBLE);
}

m2d_status parallel_complete_indices(m2d_context *context, const int32_t *starts, int32_t *values) {
  return complete(context, starts, values, MPI_INT32_T);
}
