#include "paper.h"

#include "chart.h"
#include "options.h"
#include "plot.h"
#include "table.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_USAGE = 2, LIST_SIZE = 1024 };

struct paper {
  m2d_context *context;
  bool speaks; /* true on the first rank */
  options chosen;
  records printed, computed;
  series current;
  char caption[NOTE_SIZE];
  char tables[LIST_SIZE]; /* the names seen, for the message about an unknown one */
  int compared, missed;
  char picture[PATH_MAX];
  bool picture_failed;
};

__attribute__((format(printf, 2, 3))) static void complain(const paper *p, const char *format,
                                                           ...) {
  if (!p->speaks) return;
  va_list arguments;
  va_start(arguments, format);
  (void)vfprintf(stderr, format, arguments);
  va_end(arguments);
}

static void miss(paper *p, const series *key, int level, const char *cause) {
  p->missed++;
  complain(p, "table %s (%s, %s%s%s), %s at level %d: %s\n", key->table, key->domain, key->element,
           *key->parameter ? ", " : "", key->parameter, key->quantity, level, cause);
}

static series series_of(const paper *p, const char *quantity) {
  series key = p->current;
  (void)snprintf(key.quantity, sizeof key.quantity, "%s", quantity);
  return key;
}

static void finish_table(const paper *p) {
  if (!p->speaks) return;
  if (p->chosen.csv)
    table_print_csv(&p->computed, p->current.table, p->printed.count > 0);
  else
    table_print(&p->computed, p->current.table, p->caption);
  (void)fflush(stdout);
}

m2d_context *paper_context(const paper *p) { return p->context; }

bool paper_full(const paper *p) { return p->chosen.full; }

bool paper_plotting(const paper *p) { return p->chosen.plot != NULL; }

const char *paper_picture(paper *p, const char *name) {
  if (!p->chosen.plot || !p->speaks) return NULL;
  const char *path = p->chosen.plot, *extension = strrchr(path, '.');
  (void)snprintf(p->picture, sizeof p->picture, "%.*s-%s%s", (int)(extension - path), path, name,
                 extension);
  return p->picture;
}

static void picture_fails(paper *p, const char *cause) {
  complain(p, "cannot draw: %s\n", cause);
  p->picture_failed = true;
}

void paper_drawn(paper *p, bool success) {
  if (!success) picture_fails(p, plot_message());
}

/* A program with pictures of its own need not have rates. */
static void draw_rates(paper *p) {
  if (!p->chosen.plot || !p->speaks || (*p->picture && !chart_has_series(&p->computed))) return;
  const char *failure = chart_draw(&p->computed, p->chosen.plot);
  if (failure) picture_fails(p, failure);
}

bool paper_table(paper *p, const char *table, const char *caption) {
  finish_table(p);
  (void)snprintf(p->current.table, sizeof p->current.table, "%s", table);
  (void)snprintf(p->caption, sizeof p->caption, "%s", caption);
  const size_t used = strlen(p->tables);
  (void)snprintf(p->tables + used, sizeof p->tables - used, "%s%s", used ? ", " : "", table);
  return !p->chosen.tables.count || selection_take(&p->chosen.tables, table);
}

bool paper_level(paper *p, int level, bool coarse) {
  if (!p->chosen.levels.count) return coarse || p->chosen.full;
  char name[KEY_SIZE];
  (void)snprintf(name, sizeof name, "%d", level);
  return selection_take(&p->chosen.levels, name);
}

void paper_case(paper *p, const char *domain, const char *element, const char *parameter, ...) {
  series *key = &p->current;
  (void)snprintf(key->domain, sizeof key->domain, "%s", domain);
  (void)snprintf(key->element, sizeof key->element, "%s", element);
  key->parameter[0] = '\0';
  if (!parameter) return;
  va_list arguments;
  va_start(arguments, parameter);
  (void)vsnprintf(key->parameter, sizeof key->parameter, parameter, arguments);
  va_end(arguments);
}

void paper_report(paper *p, paper_entry entry) {
  record item = {.key = series_of(p, entry.quantity), .entry = entry};
  item.entry.quantity = item.entry.note = NULL;
  if (entry.size == 0 && entry.level) item.entry.size = 1.0 / entry.level;
  if (entry.note) (void)snprintf(item.note, sizeof item.note, "%s", entry.note);
  const record *printed = records_find(&p->printed, &item.key, entry.level);
  if (printed) memcpy(item.printed, printed->printed, sizeof item.printed);

  if (entry.tolerance.kind != PAPER_UNGATED || entry.expected_tolerance.kind != PAPER_UNGATED)
    p->compared++;
  if (!records_append(&p->computed, &item))
    miss(p, &item.key, entry.level, "out of memory");
  else if (!record_meets_printed(&item) || !record_meets_expected(&item))
    miss(p, &item.key, entry.level, "misses its tolerance");
}

double paper_printed(const paper *p, const char *quantity, int level) {
  const series key = series_of(p, quantity);
  const record *item = records_find(&p->printed, &key, level);
  return item ? record_printed(item) : NAN;
}

double paper_rate(const paper *p, const char *quantity, int level) {
  const series key = series_of(p, quantity);
  const record *item = records_find(&p->computed, &key, level);
  return item ? record_rate(&p->computed, item, false) : NAN;
}

static void require_every_printed_value(paper *p) {
  for (int i = 0; i < p->printed.count; i++) {
    const record *item = &p->printed.items[i];
    if (p->chosen.tables.count && !selection_take(&p->chosen.tables, item->key.table)) continue;
    if (!records_find(&p->computed, &item->key, item->entry.level))
      miss(p, &item->key, item->entry.level, "printed but not computed");
  }
}

static bool selections_exist(const paper *p) {
  const char *table = selection_unknown(&p->chosen.tables);
  const char *level = selection_unknown(&p->chosen.levels);
  if (table)
    complain(p, "there is no table %s; choose among %s\n", table, p->tables);
  else if (level)
    complain(p, "the chosen tables have no level %s\n", level);
  return !table && !level;
}

static int reproduce(paper *p, const char *title, m2d_status (*run)(paper *p)) {
  if (!records_read_printed(&p->printed)) return EXIT_FAILURE;
  if (p->speaks && p->chosen.csv) table_print_csv_header();
  if (p->speaks && !p->chosen.csv) puts(title);
  const m2d_status status = run(p);
  finish_table(p);
  if (status) {
    complain(p, "table %s: %s: %s\n", p->current.table, m2d_status_name(status),
             m2d_context_message(p->context));
    return EXIT_FAILURE;
  }
  if (!selections_exist(p)) return EXIT_USAGE;
  if (p->chosen.full && !p->chosen.levels.count) require_every_printed_value(p);
  if (p->speaks && !p->chosen.csv)
    printf("\n%d values computed, %d held to a tolerance, %d missed\n", p->computed.count,
           p->compared, p->missed);
  draw_rates(p);
  if (fflush(stdout) || ferror(stdout)) {
    complain(p, "cannot write to standard output\n");
    return EXIT_FAILURE;
  }
  return p->missed || p->picture_failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

int paper_main(int argc, char **argv, const char *title, m2d_status (*run)(paper *p)) {
  paper p = {0};
  int32_t rank = 0, size = 1;
  if (m2d_context_create(&p.context) || m2d_context_get_rank(p.context, &rank, &size)) {
    (void)fprintf(stderr, "%s: %s\n", argv[0], m2d_context_message(NULL));
    m2d_context_destroy(&p.context);
    return EXIT_FAILURE;
  }
  p.speaks = rank == 0;
  int status = EXIT_SUCCESS;
  if (!options_read(&p.chosen, argc, argv, p.speaks ? stderr : NULL))
    status = EXIT_USAGE;
  else if (!p.chosen.help)
    status = reproduce(&p, title, run);
  else if (p.speaks)
    options_print_help(argv[0], title);
  free(p.printed.items);
  free(p.computed.items);
  m2d_context_destroy(&p.context);
  return status;
}
