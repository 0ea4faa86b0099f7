/* The values of a run, each under the key that it has in the paper's tables. */
#ifndef PAPER_RECORD_H
#define PAPER_RECORD_H

#include "paper.h"

enum { KEY_SIZE = 64, NOTE_SIZE = 400 };

/* A quantity followed through the levels. */
typedef struct {
  char table[KEY_SIZE], domain[KEY_SIZE], element[KEY_SIZE], parameter[KEY_SIZE];
  char quantity[KEY_SIZE];
} series;

typedef struct {
  series key;
  paper_entry entry; /* without its strings */
  char note[NOTE_SIZE];
  char printed[KEY_SIZE]; /* the paper's digits, or "" */
} record;

typedef struct {
  record *items;
  int count, capacity;
} records;

/* The lines of the paper's CSV file, then NULL. The build generates it. */
extern const char *const paper_printed_lines[];

/* False if memory runs out. */
bool records_append(records *list, const record *item);

/* Appends the paper's own values. False, after a message, if a line is malformed. */
bool records_read_printed(records *list);

const record *records_find(const records *list, const series *key, int level);

/* The record of the same series at the next coarser level, or NULL. */
const record *records_previous(const records *list, const record *item);

bool same_table(const series *a, const series *b);
bool same_case(const series *a, const series *b);
bool same_series(const series *a, const series *b);

/* Whether record i is the first of its table, case or series. */
bool records_open(const records *list, int i, bool (*same)(const series *, const series *));

/* NaN if the paper prints none. */
double record_printed(const record *item);

/* The distance from the limit of the computed value, or of the printed one. */
double record_error(const record *item, bool printed);

/* The order of convergence of the computed values, or of the printed ones. NaN if there is none. */
double record_rate(const records *list, const record *item, bool printed);

bool record_meets_printed(const record *item);
bool record_meets_expected(const record *item);

#endif
