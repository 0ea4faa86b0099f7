// The numbers, words and sections of an MSH file, in ASCII or binary.
#pragma once

#include "core/object.h"

struct scanner {
  m2d_context *context;
  const char *path;
  const char *start, *at, *end; // a zero follows the end
  char section[64];
  bool binary_file, swapped;
  bool binary;                   // within binary data
  int32_t size_bytes, tag_bytes; // of a binary count, and of a node's or an element's tag
};

// Fails with a message that says where the scanner stands.
#define MALFORMED(scanner, ...) (scan_report(scanner, __VA_ARGS__), M2D_ERROR_FILE)
void scan_report(const struct scanner *scanner, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

// Skips white space; false at the end of the file.
bool scan_more(struct scanner *scanner);

// Moves into the next section, or returns false if there is none.
bool scan_enter_section(struct scanner *scanner);
// Expects the end of the section.
m2d_status scan_leave_section(struct scanner *scanner);
m2d_status scan_skip_section(struct scanner *scanner);

// In a binary file, moves to the next line, where the binary data start.
void scan_begin_data(struct scanner *scanner);

m2d_status scan_int(struct scanner *scanner, int32_t *value);
// Numbers that are not negative, which the binary format stores in `size_bytes` or `tag_bytes`.
m2d_status scan_size(struct scanner *scanner, int64_t *value);
m2d_status scan_tag(struct scanner *scanner, int64_t *value);
m2d_status scan_real(struct scanner *scanner, double *value);
// A size. Fails unless the rest of the file can hold that many items of `numbers` numbers each.
m2d_status scan_count(struct scanner *scanner, int32_t numbers, int64_t *count);
m2d_status scan_skip_ints(struct scanner *scanner, int64_t count);
m2d_status scan_skip_reals(struct scanner *scanner, int64_t count);

// The rest of the line, without the quotes around it.
m2d_status scan_name(struct scanner *scanner, const char **name, int64_t *size);
