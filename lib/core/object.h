// Memory and lifetime: arenas, and the reference count at the head of every handle.
#pragma once

#include "core/status.h"

// A set of allocations that are freed together.
struct arena {
  m2d_context *context;
  struct allocation *newest;
};

// The doubles of a cache line. Arrays that different threads write to keep this far apart.
enum { LINE_DOUBLES = 8 };

// Zeroed memory, or NULL with the failure reported.
void *arena_allocate(struct arena *arena, int64_t count, size_t size);
// The same without zeros, for a large array that is about to be filled.
void *arena_allocate_raw(struct arena *arena, int64_t count, size_t size);
// Frees one allocation early. Accepts NULL.
void arena_free(struct arena *arena, void *memory);
void arena_release(struct arena *arena);
m2d_status arena_copy_text(struct arena *arena, const char *text, const char **copy);

// Declares an arena that is released when its scope ends.
#define SCRATCH(name, owner)                                                                       \
  struct arena name __attribute__((cleanup(arena_release))) = {.context = (owner)}

// Points `pointer` at `count` zeroed elements, or returns the failure.
#define NEW(arena, pointer, count)                                                                 \
  do {                                                                                             \
    (pointer) = arena_allocate(arena, count, sizeof(__typeof__(*(pointer))));                      \
    if (!(pointer)) return M2D_ERROR_MEMORY;                                                       \
  } while (0)

#define NEW_RAW(arena, pointer, count)                                                             \
  do {                                                                                             \
    (pointer) = arena_allocate_raw(arena, count, sizeof(__typeof__(*(pointer))));                  \
    if (!(pointer)) return M2D_ERROR_MEMORY;                                                       \
  } while (0)

// Makes room for element `count` of an array that has only ever grown through this macro.
#define GROW(arena, pointer, count)                                                                \
  do {                                                                                             \
    void *grown = arena_grow(arena, pointer, count, sizeof(__typeof__(*(pointer))));               \
    if (!grown) return M2D_ERROR_MEMORY;                                                           \
    (pointer) = grown;                                                                             \
  } while (0)

void *arena_grow(struct arena *arena, void *memory, int64_t count, size_t size);

// The first member of every handle. The arena holds what the object owns.
struct object {
  struct arena arena;
  _Atomic int64_t references;
  void (*finalize)(void *self); // gives up other references; may be NULL
};

void *object_create(m2d_context *context, size_t size, void (*finalize)(void *self));
// Both accept NULL.
void *retain(const void *handle);
void release(const void *handle);
// Releases the handle at this address and clears it.
void release_slot(void *slot);

// Marks a handle variable that is released when its scope ends.
#define AUTO __attribute__((cleanup(release_slot)))

// COLLECTIVE for a call that hands out the handle `*out`, which a late failure takes back.
#define COLLECTIVE_NEW(context, call, out) release_on_failure(COLLECTIVE(context, call), out)
static inline m2d_status release_on_failure(m2d_status status, void *slot) {
  if (status != M2D_OK) release_slot(slot);
  return status;
}

#define NEW_OBJECT(context, pointer, finalize)                                                     \
  do {                                                                                             \
    (pointer) = object_create(context, sizeof *(pointer), finalize);                               \
    if (!(pointer)) return M2D_ERROR_MEMORY;                                                       \
  } while (0)

static inline m2d_context *context_of(const void *handle) {
  return ((const struct object *)handle)->arena.context;
}

static inline struct arena *arena_of(void *handle) { return &((struct object *)handle)->arena; }

// For tests of the failure paths: the allocation after `countdown` more fails, once; negative
// disables. Returns the previous value.
int64_t allocation_fail_after(int64_t countdown);
int64_t allocation_live_count(void);
// The most bytes asked for at once since the last call.
double allocation_take_largest(void);

#define COUNT_OF(array) ((int32_t)(sizeof(array) / sizeof((array)[0])))
#define MIN_OF(a, b) ((a) < (b) ? (a) : (b))
#define MAX_OF(a, b) ((a) > (b) ? (a) : (b))
