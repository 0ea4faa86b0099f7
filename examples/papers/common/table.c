#include "table.h"

#include "tolerance.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define ROW_FORMAT "  %-18s %6s %19s %19s %10s %-14s %6s %7s  %s%s\n"

static void format_rate(char *text, double rate) {
  (void)snprintf(text, KEY_SIZE, isfinite(rate) ? "%.2f" : "-", rate);
}

static void format_deviation(char *text, paper_tolerance tolerance, double value, double other) {
  const double deviation = tolerance_deviation(tolerance, value, other);
  (void)snprintf(text, KEY_SIZE, isfinite(deviation) ? "%.1e" : "-", deviation);
}

static void print_against_printed(const records *list, const record *item, const char *name) {
  const paper_entry *entry = &item->entry;
  char level[KEY_SIZE], value[KEY_SIZE], deviation[KEY_SIZE], tolerance[KEY_SIZE];
  char rate[KEY_SIZE], printed_rate[KEY_SIZE];
  (void)snprintf(level, sizeof level, "%d", entry->level);
  (void)snprintf(value, sizeof value, "%.13g", entry->value);
  format_deviation(deviation, entry->tolerance, entry->value, record_printed(item));
  tolerance_describe(entry->tolerance, tolerance, sizeof tolerance);
  format_rate(rate, record_rate(list, item, false));
  format_rate(printed_rate, record_rate(list, item, true));
  printf(ROW_FORMAT, name, level, *item->printed ? item->printed : "-", value, deviation, tolerance,
         rate, printed_rate, record_meets_printed(item) ? "" : "MISSED ", item->note);
}

static void print_against_expected(const record *item) {
  const paper_entry *entry = &item->entry;
  char expected[KEY_SIZE], deviation[KEY_SIZE], tolerance[KEY_SIZE];
  (void)snprintf(expected, sizeof expected, "(%.13g)", entry->expected);
  format_deviation(deviation, entry->expected_tolerance, entry->value, entry->expected);
  tolerance_describe(entry->expected_tolerance, tolerance, sizeof tolerance);
  printf(ROW_FORMAT, "", "", expected, "", deviation, tolerance, "", "",
         record_meets_expected(item) ? "" : "MISSED ", "independent value, not printed");
}

static void print_series(const records *list, int first) {
  for (int i = first; i < list->count; i++) {
    const record *item = &list->items[i];
    if (!same_series(&item->key, &list->items[first].key)) continue;
    print_against_printed(list, item, i == first ? item->key.quantity : "");
    if (item->entry.expected_tolerance.kind != PAPER_UNGATED) print_against_expected(item);
  }
}

static void print_case(const records *list, int first) {
  const series *key = &list->items[first].key;
  printf("\n  %s, %s%s%s\n", key->domain, key->element, *key->parameter ? ", " : "",
         key->parameter);
  printf(ROW_FORMAT, "quantity", "level", "printed", "computed", "deviation", "tolerance", "rate",
         "paper's", "", "");
  for (int i = first; i < list->count; i++)
    if (same_case(&list->items[i].key, key) && records_open(list, i, same_series))
      print_series(list, i);
}

void table_print(const records *list, const char *table, const char *caption) {
  bool captioned = false;
  for (int i = 0; i < list->count; i++) {
    if (strcmp(list->items[i].key.table, table) != 0 || !records_open(list, i, same_case)) continue;
    if (!captioned)
      printf("\n%s%s: %s\n", isdigit((unsigned char)*table) ? "Table " : "", table, caption);
    captioned = true;
    print_case(list, i);
  }
}

void table_print_csv_header(void) { puts("table,domain,element,parameter,level,quantity,value"); }

void table_print_csv(const records *list, const char *table, bool printed_only) {
  for (int i = 0; i < list->count; i++) {
    const record *item = &list->items[i];
    const series *key = &item->key;
    if (strcmp(key->table, table) != 0 || (printed_only && !*item->printed)) continue;
    printf("%s,%s,%s,%s,%d,%s,%.16g\n", key->table, key->domain, key->element, key->parameter,
           item->entry.level, key->quantity, item->entry.value);
  }
}
