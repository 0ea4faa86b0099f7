#include "text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

// The scanners return the rest of the text, or NULL.
static const char *scan_real(const char *text, double *value) {
  char *end = NULL;
  *value = strtod(text, &end);
  return end == text || !isfinite(*value) ? NULL : end + strspn(end, " ");
}

static bool is_imaginary_unit(char c) { return c == 'i' || c == 'j'; }

static const char *scan_complex(const char *text, double pair[2]) {
  pair[1] = 0;
  text = scan_real(text, &pair[0]);
  if (!text) return NULL;
  if (is_imaginary_unit(*text)) {
    pair[1] = pair[0];
    pair[0] = 0;
    return text + 1;
  }
  if (*text != '+' && *text != '-') return text;
  const double sign = *text == '-' ? -1 : 1;
  text = scan_real(text + 1, &pair[1]);
  pair[1] *= sign;
  return text && is_imaginary_unit(*text) ? text + 1 : NULL;
}

static int32_t read_list(const char *text, char separator, int32_t most, size_t width,
                         double *values) {
  for (int32_t count = 1; count <= most; count++, values += width) {
    text = width == 2 ? scan_complex(text, values) : scan_real(text, values);
    if (!text) break;
    if (!*text) return count;
    if (*text++ != separator) break;
  }
  return 0;
}

int32_t read_reals(const char *text, char separator, int32_t most, double *values) {
  return read_list(text, separator, most, 1, values);
}

int32_t read_complexes(const char *text, int32_t most, double *pairs) {
  return read_list(text, ',', most, 2, pairs);
}

const char *last_lone_equals(const char *text) {
  const char *found = NULL;
  for (const char *c = strchr(text, '='); c; c = strchr(c + 1, '='))
    if (c[1] != '=' && (c == text || !strchr("=<>!", c[-1]))) found = c;
  return found;
}

bool has_extension(const char *path, const char *extension) {
  const char *dot = strrchr(path, '.');
  return dot && !strcasecmp(dot, extension);
}
