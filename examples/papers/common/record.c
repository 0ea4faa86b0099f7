#include "record.h"

#include "tolerance.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool records_append(records *list, const record *item) {
  if (list->count == list->capacity) {
    const int capacity = 2 * list->capacity + 64;
    record *items = realloc(list->items, (size_t)capacity * sizeof *items);
    if (!items) return false;
    list->items = items;
    list->capacity = capacity;
  }
  list->items[list->count++] = *item;
  return true;
}

static bool parse(const char *line, record *item) {
  char level[KEY_SIZE];
  series *key = &item->key;
  char *columns[] = {key->table, key->domain,   key->element, key->parameter,
                     level,      key->quantity, item->printed};
  enum { COLUMNS = sizeof columns / sizeof *columns };
  for (int i = 0; i < COLUMNS; i++) {
    const size_t length = strcspn(line, ",");
    if (length >= KEY_SIZE || line[length] != (i + 1 < COLUMNS ? ',' : '\0')) return false;
    (void)snprintf(columns[i], KEY_SIZE, "%.*s", (int)length, line);
    line += length + 1;
  }
  char *end = NULL;
  item->entry.level = (int)strtol(level, &end, 10);
  return end != level && !*end && isfinite(record_printed(item));
}

bool records_read_printed(records *list) {
  for (const char *const *line = paper_printed_lines; *line; line++) {
    if (!**line || **line == '#' || strncmp(*line, "table,", strlen("table,")) == 0) continue;
    record item = {0};
    if (!parse(*line, &item) || !records_append(list, &item)) {
      (void)fprintf(stderr, "cannot read the printed value \"%s\"\n", *line);
      return false;
    }
  }
  return true;
}

bool same_table(const series *a, const series *b) { return strcmp(a->table, b->table) == 0; }

bool same_case(const series *a, const series *b) {
  return same_table(a, b) && strcmp(a->domain, b->domain) == 0 &&
         strcmp(a->element, b->element) == 0 && strcmp(a->parameter, b->parameter) == 0;
}

bool same_series(const series *a, const series *b) {
  return same_case(a, b) && strcmp(a->quantity, b->quantity) == 0;
}

bool records_open(const records *list, int i, bool (*same)(const series *, const series *)) {
  for (int j = 0; j < i; j++)
    if (same(&list->items[j].key, &list->items[i].key)) return false;
  return true;
}

const record *records_find(const records *list, const series *key, int level) {
  for (int i = 0; i < list->count; i++)
    if (list->items[i].entry.level == level && same_series(&list->items[i].key, key))
      return &list->items[i];
  return NULL;
}

const record *records_previous(const records *list, const record *item) {
  const record *best = NULL;
  for (int i = 0; i < list->count; i++) {
    const record *other = &list->items[i];
    if (other->entry.level >= item->entry.level || !same_series(&other->key, &item->key)) continue;
    if (!best || other->entry.level > best->entry.level) best = other;
  }
  return best;
}

double record_printed(const record *item) {
  char *end = NULL;
  const double value = strtod(item->printed, &end);
  return end == item->printed || *end ? NAN : value;
}

double record_error(const record *item, bool printed) {
  return fabs((printed ? record_printed(item) : item->entry.value) - item->entry.limit);
}

double record_rate(const records *list, const record *item, bool printed) {
  const record *coarse = records_previous(list, item);
  if (!item->entry.rate || !coarse) return NAN;
  const double rate = log(record_error(coarse, printed) / record_error(item, printed)) /
                      log(coarse->entry.size / item->entry.size);
  return isfinite(rate) ? rate : NAN;
}

bool record_meets_printed(const record *item) {
  return tolerance_met(item->entry.tolerance, item->entry.value, record_printed(item));
}

bool record_meets_expected(const record *item) {
  return tolerance_met(item->entry.expected_tolerance, item->entry.value, item->entry.expected);
}
