#include "config.h"
#include "core/runtime.h"

#include <maxwell2d/petsc.h>
#include <string.h>
#include <time.h>

struct cache_entry {
  struct cache_key key;
  void *value;
  struct cache_entry *next;
};

const char *m2d_version(void) { return M2D_VERSION; }

static void finalize(void *self) {
  m2d_context *context = self;
  if (context->communicator && runtime_alive()) MPI_Comm_free(&context->communicator->comm);
}

static m2d_status allocate(m2d_context **context, struct communicator **communicator) {
  NEW_OBJECT(NULL, *context, finalize);
  NEW(arena_of(*context), *communicator, 1);
  return M2D_OK;
}

static m2d_status create(MPI_Comm comm, m2d_context **out) {
  TRY(runtime_start(comm));
  AUTO m2d_context *context = NULL;
  struct communicator *communicator = NULL;
  const m2d_status status = allocate(&context, &communicator);
  int failed = status != M2D_OK;
  MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, comm);
  TRY(status);
  if (failed) return FAIL(NULL, M2D_ERROR_MEMORY, "another rank is out of memory");
  if (MPI_Comm_dup(comm, &communicator->comm) != MPI_SUCCESS)
    return FAIL(NULL, M2D_ERROR_EXTERNAL, "MPI cannot duplicate the communicator");
  context->communicator = communicator;
  context->threads = 1;
  MPI_Comm_rank(comm, &context->rank);
  MPI_Comm_size(comm, &context->size);
  *out = retain(context);
  return M2D_OK;
}

m2d_status m2d_context_create(m2d_context **context) {
  NOT_NULL(NULL, context);
  *context = NULL;
  return create(MPI_COMM_WORLD, context);
}

m2d_status m2d_context_create_on(MPI_Comm comm, m2d_context **context) {
  NOT_NULL(NULL, context);
  *context = NULL;
  REQUIRE(NULL, comm != MPI_COMM_NULL, "%s: the communicator is MPI_COMM_NULL", __func__);
  if (!runtime_alive())
    return FAIL(NULL, M2D_ERROR_EXTERNAL, "MPI is not running; call MPI_Init first");
  return create(comm, context);
}

void m2d_context_destroy(m2d_context **context) { release_slot(context); }

m2d_status m2d_context_get_rank(const m2d_context *context, int32_t *rank, int32_t *size) {
  NOT_NULL(NULL, context);
  if (rank) *rank = context->rank;
  if (size) *size = context->size;
  return M2D_OK;
}

m2d_status m2d_context_set_solver(m2d_context *context, m2d_solver solver) {
  NOT_NULL(NULL, context);
  IN_RANGE(context, solver, M2D_SOLVER_DIRECT, M2D_SOLVER_ITERATIVE);
  context->solver = solver;
  return M2D_OK;
}

m2d_status m2d_context_set_threads(m2d_context *context, int32_t count) {
  NOT_NULL(NULL, context);
  IN_RANGE(context, count, 1, M2D_MAX_THREADS);
  context->threads = count;
  return M2D_OK;
}

m2d_status m2d_context_get_threads(const m2d_context *context, int32_t *count) {
  NOT_NULL(NULL, context);
  NOT_NULL((m2d_context *)context, count);
  *count = context->threads;
  return M2D_OK;
}

m2d_status m2d_context_set_progress(m2d_context *context, m2d_progress_callback callback,
                                    void *user) {
  NOT_NULL(NULL, context);
  context->progress = callback;
  context->progress_user = user;
  return M2D_OK;
}

double wall_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void stopwatch_stop(struct stopwatch *watch) { *watch->total += wall_seconds() - watch->start; }

static uint32_t bucket_of(struct cache_key key) {
  const uint32_t golden = 2654435761U; // Knuth's multiplier, which mixes towards the high bits
  uint32_t hash = 0;
  for (int32_t k = 0; k < COUNT_OF(key.numbers); k++)
    hash = (hash + (uint32_t)key.numbers[k]) * golden;
  return hash / (UINT32_MAX / CACHE_BUCKETS + 1);
}

void *cache_find(const m2d_context *context, struct cache_key key) {
  for (const struct cache_entry *entry = context->cache[bucket_of(key)]; entry; entry = entry->next)
    if (entry->key.kind == key.kind && !memcmp(entry->key.numbers, key.numbers, sizeof key.numbers))
      return entry->value;
  return NULL;
}

m2d_status cache_insert(m2d_context *context, struct cache_key key, void *value) {
  struct cache_entry *entry = NULL, **bucket = &context->cache[bucket_of(key)];
  NEW(arena_of(context), entry, 1);
  *entry = (struct cache_entry){.key = key, .value = value, .next = *bucket};
  *bucket = entry;
  return M2D_OK;
}
