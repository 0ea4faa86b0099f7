// What pictures and charts share: failures, clean text and the file.
#ifndef PLOT_OUTPUT_H
#define PLOT_OUTPUT_H

#include "plot.h"
#include <stddef.h>

enum { MAX_TEXT = 256 };

// Sets the message and returns false.
__attribute__((format(printf, 1, 2))) bool plot_fail(const char *format, ...);

// Whether a call of the library succeeded; if not, its message is taken over.
bool plot_check(m2d_status status);

// Fails unless the path names a format and there is something to draw.
bool plot_check_request(const char *path, int32_t count, const void *items);

bool plot_is_svg(const char *path);

// Copies as much as fits, with '?' for what is not printable UTF-8. NULL gives "".
void plot_clean_text(const char *text, char clean[MAX_TEXT]);

// Writes a file whole or not at all.
bool plot_save(const char *path, size_t size, const void *bytes);

#endif
