#include "core/blas.h"
#include "core/member.h"
#include "core/runtime.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char last_message[MESSAGE_SIZE];

// Every rank enters with its own status and leaves with that of the lowest rank that failed.
static m2d_status agree(m2d_context *context, m2d_status status) {
  if (context->shared_failure != M2D_OK) return context->shared_failure;
  if (context->size > 1) {
    MPI_Comm comm = context->communicator->comm;
    int culprit = status == M2D_OK ? context->size : context->rank;
    MPI_Allreduce(MPI_IN_PLACE, &culprit, 1, MPI_INT, MPI_MIN, comm);
    if (culprit == context->size) return M2D_OK;
    MPI_Bcast(&status, 1, MPI_INT32_T, culprit, comm);
    MPI_Bcast(context->message, MESSAGE_SIZE, MPI_CHAR, culprit, comm);
    memcpy(last_message, context->message, MESSAGE_SIZE);
  }
  context->shared_failure = status;
  return status;
}

// A member of a team keeps its failure to itself, and the team reports one when it has ended.
void report_failure(m2d_context *context, m2d_status status, const char *format, ...) {
  if (in_team()) context = NULL;
  if (context && context->collective_depth > 0 && context->shared_failure != M2D_OK) return;
  char text[MESSAGE_SIZE] = ""; // the arguments may point at an older message
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  memcpy(last_message, text, MESSAGE_SIZE);
  if (!context) return;
  memcpy(context->message, text, MESSAGE_SIZE);
  if (context->collective_depth > 0) agree(context, status);
}

void collective_begin(m2d_context *context) {
  blas_serial_begin();
  if (context->collective_depth++ == 0) context->shared_failure = M2D_OK;
}

m2d_status collective_end(m2d_context *context, m2d_status status) {
  if (status != M2D_OK && context->shared_failure == M2D_OK)
    memcpy(context->message, last_message, MESSAGE_SIZE); // reported without a context
  status = agree(context, status);
  context->collective_depth--;
  blas_serial_end();
  return status;
}

m2d_status checkpoint(m2d_context *context) { return agree(context, M2D_OK); }

int32_t callback_begin(m2d_context *context) {
  if (in_team()) return 0;
  const int32_t saved = context->collective_depth;
  context->collective_depth = 0;
  return saved;
}

void callback_end(m2d_context *context, int32_t saved) {
  if (!in_team()) context->collective_depth = saved;
}

m2d_status progress(m2d_context *context, const char *stage, double fraction) {
  if (!context->progress || member_number() > 0) return M2D_OK;
  const int32_t saved = callback_begin(context);
  const int32_t cancel = context->progress(stage, fraction, context->progress_user);
  callback_end(context, saved);
  return cancel ? FAIL(context, M2D_ERROR_CANCELLED, "cancelled while %s", stage) : M2D_OK;
}

static char *warning_slot(m2d_context *context, int32_t index) {
  return context->warnings[(context->first_warning + index) % (MAX_WARNINGS + 1)];
}

void warn(m2d_context *context, const char *format, ...) {
  LOCKED;
  if (context->warning_count == MAX_WARNINGS) return;
  char *text = warning_slot(context, context->warning_count);
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, MESSAGE_SIZE, format, arguments);
  va_end(arguments);
  for (int32_t k = 0; k < context->warning_count; k++)
    if (strcmp(text, warning_slot(context, k)) == 0) return;
  context->warning_count++;
}

void list_append(char *list, size_t size, const char *item) {
  static const char more[] = ", ...";
  const size_t used = strlen(list);
  if (used >= 3 && strcmp(list + used - 3, "...") == 0) return;
  if (used + 2 + strlen(item) + sizeof more > size) item = "...";
  (void)snprintf(list + used, size - used, "%s%s", used ? ", " : "", item);
}

const char *m2d_context_message(const m2d_context *context) {
  return context ? context->message : last_message;
}

const char *m2d_context_next_warning(m2d_context *context) {
  if (!context || context->warning_count == 0) return NULL;
  const char *text = warning_slot(context, 0);
  context->first_warning = (context->first_warning + 1) % (MAX_WARNINGS + 1);
  context->warning_count--;
  return text;
}

const char *m2d_status_name(m2d_status status) {
  static const char *const names[] = {
      [M2D_OK] = "success",
      [M2D_ERROR_ARGUMENT] = "invalid argument",
      [M2D_ERROR_MEMORY] = "out of memory",
      [M2D_ERROR_FILE] = "file error",
      [M2D_ERROR_MESH] = "invalid mesh",
      [M2D_ERROR_NOT_FOUND] = "not found",
      [M2D_ERROR_MATERIAL] = "invalid material",
      [M2D_ERROR_CALLBACK] = "callback failed",
      [M2D_ERROR_UNSUPPORTED] = "unsupported",
      [M2D_ERROR_SINGULAR] = "singular problem",
      [M2D_ERROR_CONVERGENCE] = "no convergence",
      [M2D_ERROR_LIMIT] = "limit exceeded",
      [M2D_ERROR_CANCELLED] = "cancelled",
      [M2D_ERROR_EXTERNAL] = "failure in a dependency",
      [M2D_ERROR_ACCURACY] = "tolerance not reached",
  };
  return status >= 0 && status < COUNT_OF(names) ? names[status] : "unknown status";
}
