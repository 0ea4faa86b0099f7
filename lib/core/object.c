#define _DEFAULT_SOURCE // NOLINT(clang-diagnostic-reserved-macro-identifier): for madvise
#include "core/object.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

struct allocation {
  _Alignas(max_align_t) struct allocation *older;
  struct allocation *newer;
};

static _Atomic int64_t failure_countdown = -1, live_allocations;
static _Atomic double largest_request;

int64_t allocation_fail_after(int64_t countdown) {
  const int64_t previous = failure_countdown;
  failure_countdown = countdown;
  return previous;
}

int64_t allocation_live_count(void) { return live_allocations; }

double allocation_take_largest(void) {
  const double largest = largest_request;
  largest_request = 0;
  return largest;
}

// The first touch of a page costs about as much as filling it ten times, unless it is a huge one.
static void prefer_huge_pages(char *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t page = 2 << 20, skipped = -(uintptr_t)memory % page;
  if (bytes >= skipped + page)
    madvise(memory + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
#else
  (void)memory, (void)bytes;
#endif
}

static void *allocate(m2d_context *context, int64_t count, size_t size, size_t header,
                      bool zeroed) {
  const double bytes = (double)count * (double)size;
  if (bytes > largest_request) largest_request = bytes;
  const bool injected = failure_countdown >= 0 && failure_countdown-- == 0;
  const bool fits = count >= 0 && (uint64_t)count <= (PTRDIFF_MAX - header) / size;
  const size_t total = header + (size_t)count * size;
  void *memory = !fits || injected ? NULL : zeroed ? calloc(1, total) : malloc(total);
  if (!memory) {
    report_failure(context, M2D_ERROR_MEMORY,
                   "out of memory (asked for %.3g MB); use a smaller problem or more memory",
                   1e-6 * bytes);
    return NULL;
  }
  live_allocations++;
  prefer_huge_pages(memory, total);
  return memory;
}

static void deallocate(void *memory) {
  live_allocations--;
  free(memory);
}

static void *add_block(struct arena *arena, int64_t count, size_t size, bool zeroed) {
  struct allocation *block = allocate(arena->context, count, size, sizeof *block, zeroed);
  if (!block) return NULL;
  *block = (struct allocation){.older = arena->newest};
  if (block->older) block->older->newer = block;
  arena->newest = block;
  return block + 1;
}

void *arena_allocate(struct arena *arena, int64_t count, size_t size) {
  return add_block(arena, count, size, true);
}

void *arena_allocate_raw(struct arena *arena, int64_t count, size_t size) {
  return add_block(arena, count, size, false);
}

void arena_free(struct arena *arena, void *memory) {
  if (!memory) return;
  struct allocation *block = (struct allocation *)memory - 1;
  if (block->older) block->older->newer = block->newer;
  if (block->newer)
    block->newer->older = block->older;
  else
    arena->newest = block->older;
  deallocate(block);
}

void arena_release(struct arena *arena) {
  while (arena->newest) {
    struct allocation *block = arena->newest;
    arena->newest = block->older;
    deallocate(block);
  }
}

// The capacity is implicit: the next power of two, and no less than `least`.
void *arena_grow(struct arena *arena, void *memory, int64_t count, size_t size) {
  const int64_t least = 8; // spares short arrays the first doublings
  if (memory && (count < least || (count & (count - 1)) != 0)) return memory;
  void *grown = arena_allocate(arena, MAX_OF(2 * count, least), size);
  if (grown && memory) {
    memcpy(grown, memory, (size_t)count * size);
    arena_free(arena, memory);
  }
  return grown;
}

m2d_status arena_copy_text(struct arena *arena, const char *text, const char **copy) {
  char *memory = NULL;
  if (text) {
    const size_t size = strlen(text) + 1;
    NEW(arena, memory, (int64_t)size);
    memcpy(memory, text, size);
  }
  *copy = memory;
  return M2D_OK;
}

// With no context, the new object is one: it refers to itself without a reference.
void *object_create(m2d_context *context, size_t size, void (*finalize)(void *self)) {
  struct object *object = allocate(context, 1, size, 0, true);
  if (!object) return NULL;
  object->arena.context = context ? retain(context) : object;
  object->references = 1;
  object->finalize = finalize;
  return object;
}

void *retain(const void *handle) {
  struct object *object = (struct object *)handle;
  if (object) object->references++;
  return object;
}

void release(const void *handle) {
  struct object *object = (struct object *)handle;
  if (!object || --object->references > 0) return;
  const void *context = object->arena.context == handle ? NULL : object->arena.context;
  if (object->finalize) object->finalize(object);
  arena_release(&object->arena);
  deallocate(object);
  release(context);
}

void release_slot(void *slot) {
  if (!slot) return;
  void *handle = NULL;
  memcpy(&handle, slot, sizeof handle);
  memset(slot, 0, sizeof handle);
  release(handle);
}
