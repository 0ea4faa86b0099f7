#include "chart.h"

#include "plot.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A legend holds few lines, so a large table is thinned out evenly. */
enum { MAX_SERIES = 4, MAX_POINTS = 64, NAME_SIZE = 4 * KEY_SIZE };

typedef struct {
  char name[NAME_SIZE];
  double size[MAX_POINTS], computed[MAX_POINTS], printed[MAX_POINTS];
} curve;

typedef struct {
  char title[NAME_SIZE];
  curve curves[MAX_SERIES];
  struct plot_series series[2 * MAX_SERIES];
} sheet;

static bool opens_curve(const records *list, int i, const char *table) {
  const record *item = &list->items[i];
  return item->entry.rate && strcmp(item->key.table, table) == 0 &&
         records_open(list, i, same_series);
}

static int count_curves(const records *list, const char *table) {
  int count = 0;
  for (int i = 0; i < list->count; i++) count += opens_curve(list, i, table);
  return count;
}

/* Returns the number of lines added: 2 if the paper prints values. */
static int add_curve(const records *list, const series *key, curve *c, struct plot_series *lines) {
  int count = 0, printed = 0;
  for (int i = 0; i < list->count && count < MAX_POINTS; i++) {
    const record *item = &list->items[i];
    if (!same_series(&item->key, key)) continue;
    c->size[count] = item->entry.size;
    c->computed[count] = record_error(item, false);
    c->printed[count++] = record_error(item, true);
    printed |= *item->printed != '\0';
  }
  (void)snprintf(c->name, sizeof c->name, "%s, %s", key->quantity,
                 *key->parameter ? key->parameter : key->element);
  lines[0] = (struct plot_series){c->name, count, c->size, c->computed, PLOT_LINE_AND_POINTS};
  lines[1] = (struct plot_series){"as printed", count, c->size, c->printed, PLOT_DASHED};
  return 1 + printed;
}

static struct plot_chart fill_chart(const records *list, const series *first, sheet *s) {
  const int stride = (count_curves(list, first->table) + MAX_SERIES - 1) / MAX_SERIES;
  int seen = 0, curves = 0, lines = 0;
  for (int i = 0; i < list->count && curves < MAX_SERIES; i++)
    if (opens_curve(list, i, first->table) && seen++ == curves * stride)
      lines += add_curve(list, &list->items[i].key, &s->curves[curves++], &s->series[lines]);
  (void)snprintf(s->title, sizeof s->title, "%s: %s", first->table, first->domain);
  return (struct plot_chart){s->title, "size", "error", true, true, lines, s->series, 0, NULL};
}

static bool opens_chart(const records *list, int i) {
  return records_open(list, i, same_table) && count_curves(list, list->items[i].key.table) > 0;
}

static int count_charts(const records *list) {
  int count = 0;
  for (int i = 0; i < list->count; i++) count += opens_chart(list, i);
  return count;
}

bool chart_has_series(const records *list) { return count_charts(list) > 0; }

const char *chart_draw(const records *list, const char *path) {
  const int total = count_charts(list);
  if (total == 0) return "the chosen tables have no convergence rates";
  sheet *sheets = calloc(total, sizeof *sheets);
  struct plot_chart *charts = calloc(total, sizeof *charts);
  const char *failure = "out of memory";
  if (sheets && charts) {
    for (int i = 0, k = 0; i < list->count && k < total; i++) {
      if (!opens_chart(list, i)) continue;
      charts[k] = fill_chart(list, &list->items[i].key, &sheets[k]);
      k++;
    }
    failure = plot_charts(path, total, charts) ? NULL : plot_message();
  }
  free(sheets);
  free(charts);
  return failure;
}
