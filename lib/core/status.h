// Failures: how they are reported, passed up, and shared between ranks.
#pragma once

#include <math.h>
#include <maxwell2d/core.h>
#include <stdbool.h>
#include <stddef.h>

#define TRY(call)                                                                                  \
  do {                                                                                             \
    const m2d_status try_status = (call);                                                          \
    if (try_status != M2D_OK) return try_status;                                                   \
  } while (0)

// Records a message and yields `status`. `context` may be NULL.
#define FAIL(context, status, ...) (report_failure(context, status, __VA_ARGS__), (status))

#define REQUIRE(context, condition, ...)                                                           \
  do {                                                                                             \
    if (!(condition)) return FAIL(context, M2D_ERROR_ARGUMENT, __VA_ARGS__);                       \
  } while (0)

#define NOT_NULL(context, pointer)                                                                 \
  REQUIRE(context, (pointer) != NULL, "%s: the argument '%s' is NULL", __func__, #pointer)

#define IN_RANGE(context, value, first, last)                                                      \
  REQUIRE(context, (value) >= (first) && (value) <= (last),                                        \
          "%s: the argument '%s' is %.10g, outside %.10g to %.10g", __func__, #value,              \
          (double)(value), (double)(first), (double)(last))

#define FINITE(context, value)                                                                     \
  REQUIRE(context, isfinite(value), "%s: '%s' is not a finite number", __func__, #value)

// Opens a public function that hands out `*out`, made from the handle `from`.
#define HAND_OUT(from, out)                                                                        \
  do {                                                                                             \
    if (out) *(out) = NULL;                                                                        \
    NOT_NULL(NULL, from);                                                                          \
    NOT_NULL(context_of(from), out);                                                               \
  } while (0)

void report_failure(m2d_context *context, m2d_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// Queues a warning, unless the same text is waiting already.
void warn(m2d_context *context, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Appends ", item" to a list for a message, or "..." once it is full.
void list_append(char *list, size_t size, const char *item);

// No rank may wait for one that has failed. Inside COLLECTIVE, a failing rank announces its failure
// at once, and all others call checkpoint() before each communication, where they hear of it. So a
// failure there is final: it cannot be caught and ignored.
#define COLLECTIVE(context, call) collective_end(context, (collective_begin(context), (call)))

void collective_begin(m2d_context *context);
m2d_status collective_end(m2d_context *context, m2d_status status);
m2d_status checkpoint(m2d_context *context);

// Brackets a user's callback, whose own failing calls concern nobody else.
int32_t callback_begin(m2d_context *context);
void callback_end(m2d_context *context, int32_t saved);

// Tells the progress callback, and fails if that cancels. Local.
m2d_status progress(m2d_context *context, const char *stage, double fraction);
