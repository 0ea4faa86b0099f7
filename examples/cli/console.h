// What the command says on standard error, how it is interrupted, and its exit status.
#ifndef CLI_CONSOLE_H
#define CLI_CONSOLE_H

#include <maxwell2d.h>
#include <stdbool.h>
#include <stdio.h>

// The exit status, which every step of the command returns.
typedef enum { SUCCESS = 0, FAILURE = 1, WRONG_USAGE = 2 } outcome;

#define TRY(step)                                                                                  \
  do {                                                                                             \
    const outcome tried = (step);                                                                  \
    if (tried != SUCCESS) return tried;                                                            \
  } while (0)

// Calls the library, and returns after its message if it fails.
#define CALL(call) TRY(check(call))

// Makes a variable of type `m2d_<kind> *` that is destroyed when it goes out of scope.
#define OWNED(kind) __attribute__((cleanup(m2d_##kind##_destroy))) m2d_##kind *

#define COUNT_OF(array) ((int32_t)(sizeof(array) / sizeof *(array)))
#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

// Makes Ctrl-C and SIGTERM cancel the work.
void console_catch_signals(void);

// From here on only rank 0 speaks, and the context's warnings and progress are shown. NULL
// detaches.
void console_attach(m2d_context *context, bool quiet);

// Puts "step/count" before the stage in the line of progress.
void console_set_step(int32_t step, int32_t count);

// Fails if the user has asked to stop.
outcome console_poll(void);

// Keeps an interrupt from cancelling the calls that save what was done.
void console_finish(void);

// Erases the line of progress.
void console_clear(void);

// Prints the library's warnings and, unless the status is M2D_OK, its message.
outcome check(m2d_status status);

// Prints a message and returns `kind`.
PRINTF_LIKE(2) outcome complain(outcome kind, const char *format, ...);
PRINTF_LIKE(1) void warn(const char *format, ...);

// Prints text from a file or an argument without its control characters.
void put_plain(const char *text, FILE *stream);

double wall_seconds(void);

#endif
