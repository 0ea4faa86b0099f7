// Numbers and file names in arguments. Numbers must be finite and fill the text.
#ifndef CLI_TEXT_H
#define CLI_TEXT_H

#include <stdbool.h>
#include <stdint.h>

// Reads up to `most` real numbers between separators. Returns how many, or 0 for other text.
int32_t read_reals(const char *text, char separator, int32_t most, double *values);

// The same for complex numbers between commas, written as 2, 2+0.5i or 0.5i, into pairs.
int32_t read_complexes(const char *text, int32_t most, double *pairs);

// The last '=' that is no part of a comparison, or NULL.
const char *last_lone_equals(const char *text);

// Ignores case.
bool has_extension(const char *path, const char *extension);

#endif
