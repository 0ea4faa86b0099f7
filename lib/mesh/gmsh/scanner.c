#include "mesh/gmsh/scanner.h"

#include "core/context.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static bool ends_line(char c) { return c == '\n' || c == '\r'; }

// Some editors leave a zero or a Ctrl-Z at the end of a file.
static bool ends_word(char c) { return is_space(c) || c == '\0' || c == '\x1a'; }

void scan_report(const struct scanner *s, const char *format, ...) {
  char problem[MESSAGE_SIZE / 2];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(problem, sizeof problem, format, arguments);
  va_end(arguments);
  long long line = 1;
  for (const char *c = s->start; c < s->at; c++) line += *c == '\n' || (*c == '\r' && c[1] != '\n');
  report_failure(s->context, M2D_ERROR_FILE, "'%s', %s %lld, in $%s: %s; export the mesh again",
                 s->path, s->binary_file ? "byte" : "line",
                 s->binary_file ? (long long)(s->at - s->start) : line, s->section, problem);
}

static m2d_status truncated(const struct scanner *s) {
  return MALFORMED(s, "the file is truncated");
}

// Copies the word at the scanner, with '?' for what a terminal should not be sent.
static void copy_word(const struct scanner *s, char *word, size_t size) {
  size_t n = 0;
  for (; n + 1 < size && !ends_word(s->at[n]); n++) {
    word[n] = s->at[n];
    if (word[n] < ' ' || word[n] > '~') word[n] = '?';
  }
  word[n] = '\0';
}

static m2d_status unexpected(const struct scanner *s, const char *wanted) {
  char word[40];
  copy_word(s, word, sizeof word);
  if (s->at + strlen(word) == s->end) return truncated(s);
  return MALFORMED(s, "expected %s but found '%s'%s", wanted, word,
                   strchr(word, ',') ? " (numbers take a decimal point and no comma)" : "");
}

bool scan_more(struct scanner *s) {
  while (s->at < s->end && is_space(*s->at)) s->at++;
  return s->at < s->end;
}

static void skip_line(struct scanner *s) {
  while (s->at < s->end && !ends_line(*s->at)) s->at++;
}

// Like Gmsh, this passes over text between sections.
bool scan_enter_section(struct scanner *s) {
  s->binary = false;
  while (scan_more(s) && *s->at != '$') skip_line(s);
  if (s->at == s->end) return false;
  s->at++;
  copy_word(s, s->section, sizeof s->section);
  s->at += strlen(s->section);
  return true;
}

static bool take_section_end(struct scanner *s) {
  const size_t length = strlen(s->section);
  if (strncmp(s->at, "$End", 4) != 0 || strncmp(s->at + 4, s->section, length) != 0) return false;
  s->at += 4 + length;
  return true;
}

m2d_status scan_leave_section(struct scanner *s) {
  s->binary = false;
  scan_more(s);
  return take_section_end(s) ? M2D_OK : unexpected(s, "the end of the section");
}

m2d_status scan_skip_section(struct scanner *s) {
  for (; s->at < s->end; s->at++)
    if (*s->at == '$' && take_section_end(s)) return M2D_OK;
  return MALFORMED(s, "the section has no end, so the file is truncated or damaged");
}

void scan_begin_data(struct scanner *s) {
  if (!s->binary_file) return;
  while (s->at < s->end && *s->at++ != '\n') continue;
  s->binary = true;
}

static m2d_status take_bytes(struct scanner *s, int32_t size, void *value) {
  if (s->end - s->at < size) return truncated(s);
  for (int32_t k = 0; k < size; k++) ((char *)value)[k] = s->at[s->swapped ? size - 1 - k : k];
  s->at += size;
  return M2D_OK;
}

static m2d_status take_integer(struct scanner *s, int64_t least, int64_t most, int64_t *value) {
  char *end = NULL;
  scan_more(s);
  errno = 0;
  *value = strtoll(s->at, &end, 10);
  if (end == s->at || !ends_word(*end)) return unexpected(s, "a whole number");
  if (errno || *value < least || *value > most) return unexpected(s, "a number within range");
  s->at = end;
  return M2D_OK;
}

m2d_status scan_int(struct scanner *s, int32_t *value) {
  if (s->binary) return take_bytes(s, sizeof *value, value);
  int64_t wide = 0;
  TRY(take_integer(s, INT32_MIN, INT32_MAX, &wide));
  *value = (int32_t)wide;
  return M2D_OK;
}

static m2d_status take_unsigned(struct scanner *s, int32_t bytes, int64_t *value) {
  if (!s->binary) return take_integer(s, 0, INT64_MAX, value);
  int32_t narrow = 0;
  TRY(take_bytes(s, bytes, bytes == 4 ? (void *)&narrow : value));
  if (bytes == 4) *value = narrow;
  return *value < 0 ? MALFORMED(s, "a count or a tag is negative") : M2D_OK;
}

m2d_status scan_size(struct scanner *s, int64_t *value) {
  return take_unsigned(s, s->size_bytes, value);
}

m2d_status scan_tag(struct scanner *s, int64_t *value) {
  return take_unsigned(s, s->tag_bytes, value);
}

m2d_status scan_real(struct scanner *s, double *value) {
  if (s->binary) return take_bytes(s, sizeof *value, value);
  char *end = NULL;
  scan_more(s);
  *value = strtod(s->at, &end);
  if (end == s->at || !ends_word(*end)) return unexpected(s, "a number");
  s->at = end;
  return M2D_OK;
}

// A number takes a digit and a space at least.
m2d_status scan_count(struct scanner *s, int32_t numbers, int64_t *count) {
  TRY(scan_size(s, count));
  if (*count >= 0 && *count <= (s->end - s->at) / (2 * (int64_t)numbers)) return M2D_OK;
  return MALFORMED(s, "the file is truncated, or too short for the %lld items that it declares",
                   (long long)*count);
}

m2d_status scan_skip_ints(struct scanner *s, int64_t count) {
  int32_t ignored = 0;
  for (int64_t k = 0; k < count; k++) TRY(scan_int(s, &ignored));
  return M2D_OK;
}

m2d_status scan_skip_reals(struct scanner *s, int64_t count) {
  double ignored = 0;
  for (int64_t k = 0; k < count; k++) TRY(scan_real(s, &ignored));
  return M2D_OK;
}

m2d_status scan_name(struct scanner *s, const char **name, int64_t *size) {
  if (!scan_more(s)) return truncated(s);
  const char *first = s->at;
  skip_line(s);
  const char *end = s->at;
  while (is_space(end[-1])) end--;
  const bool quoted = end - first >= 2 && *first == '"' && end[-1] == '"';
  *name = first + quoted;
  *size = end - quoted - *name;
  return M2D_OK;
}
