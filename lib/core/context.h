// The context's state, its clock, and its cache of things that never change.
#pragma once

#include "core/object.h"

enum { MESSAGE_SIZE = 1024, MAX_WARNINGS = 16, CACHE_BUCKETS = 256 };

struct m2d_context {
  struct object object;
  struct communicator *communicator;
  int32_t rank, size, threads;
  int32_t collective_depth;
  m2d_status shared_failure; // what all ranks know of the current collective call
  char message[MESSAGE_SIZE];
  char warnings[MAX_WARNINGS + 1][MESSAGE_SIZE]; // a ring; the spare slot is the one last read
  int32_t first_warning, warning_count;
  m2d_progress_callback progress;
  void *progress_user;
  struct cache_entry *cache[CACHE_BUCKETS];
  int64_t last_serial;
  m2d_solver solver;
  int32_t iterations; // the most that an iterative solve has taken
  // The relative residual that iterative solves are to reach, if below their default, or 0; and the
  // largest that they were allowed.
  double iteration_tolerance, iteration_residual;
  double assemble_seconds, solve_seconds; // running totals
};

double wall_seconds(void);

// Adds the time until the end of the scope to a running total.
struct stopwatch {
  double *total, start;
};
void stopwatch_stop(struct stopwatch *watch);
#define STOPWATCH(sum)                                                                             \
  struct stopwatch watch __attribute__((cleanup(stopwatch_stop), unused)) = {                      \
      .total = &(sum), .start = wall_seconds()}

// `kind` is the address of something private to the caller. Values live in the context's arena.
// Members of a team use the cache only while LOCKED.
struct cache_key {
  const void *kind;
  int32_t numbers[4];
};
void *cache_find(const m2d_context *context, struct cache_key key);
m2d_status cache_insert(m2d_context *context, struct cache_key key, void *value);
