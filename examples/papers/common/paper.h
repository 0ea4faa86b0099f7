/* What the paper programs share: options, tables, rates, comparison and exit status.
 *
 * A program computes values and reports them one by one:
 *
 *     static m2d_status run(paper *p) {
 *       if (!paper_table(p, "7", "L-shape, first eigenvalue")) return M2D_OK;
 *       paper_case(p, "lshape", "Q1Ned2", "delta=%g", 0.3);
 *       for (int n = 4; n <= 32; n *= 2) {
 *         if (!paper_level(p, n, n <= 16)) continue;
 *         ...
 *         paper_report(p, (paper_entry){.quantity = "lambda1", .level = n, .value = lambda,
 *                                       .tolerance = paper_relative(1e-10), .rate = true,
 *                                       .limit = 1.47562182408});
 *       }
 *       return M2D_OK;
 *     }
 *     int main(int argc, char **argv) { return paper_main(argc, argv, "Duan, Ma, Zou", run); }
 *
 * The paper's own numbers stand in <name>.csv beside <name>.c, or in <name>/printed.csv, and are
 * compiled in. The columns are table,domain,element,parameter,level,quantity,value; lines that
 * start with # name the source. A paper without tables has no such file.
 * All ranks make the same calls; only the first one prints. */
#ifndef PAPER_H
#define PAPER_H

#include <maxwell2d.h>
#include <stdbool.h>
#include <stddef.h>

/* Returns from the calling function if a call fails. */
#define PAPER_TRY(call)                                                                            \
  do {                                                                                             \
    m2d_status paper_status = (call);                                                              \
    if (paper_status) return paper_status;                                                         \
  } while (0)

/* Declares a handle that is destroyed on leaving the block: PAPER_AUTO(mesh, coarse); */
/* NOLINTBEGIN(bugprone-macro-parentheses): a declaration takes none */
#define PAPER_AUTO(type, name)                                                                     \
  __attribute__((cleanup(m2d_##type##_destroy))) m2d_##type *name = NULL
/* NOLINTEND(bugprone-macro-parentheses) */

typedef struct paper paper;

/* How near a computed value must come to the one it is compared with. Zero means not at all. */
typedef struct {
  enum {
    PAPER_UNGATED,
    PAPER_RELATIVE,
    PAPER_ABSOLUTE,
    PAPER_FACTOR,
    PAPER_BOUND,
    PAPER_RANGE
  } kind;
  double a, b;
} paper_tolerance;

paper_tolerance paper_ungated(void);
paper_tolerance paper_relative(double bound); /* |value - other| <= bound |other| */
paper_tolerance paper_absolute(double bound); /* |value - other| <= bound */
paper_tolerance paper_factor(double factor);  /* 1 / factor <= value / other <= factor */
paper_tolerance paper_at_most(double factor); /* |value| <= factor |other| */
/* low <= value <= high, whatever was printed. Either end may be infinite. */
paper_tolerance paper_range(double low, double high);

/* One computed value of the current case. All after `value` is optional. Strings are copied. */
typedef struct {
  const char *quantity;
  int level;
  double value;
  paper_tolerance tolerance; /* against the printed value */
  const char *note;          /* why the printed value is not reproduced, or another remark */

  /* A value that the paper does not print: a closed form or an independent computation. */
  double expected;
  paper_tolerance expected_tolerance;

  /* The rate is the order in `size` of |value - limit|, from the previous level. */
  bool rate;
  double limit; /* 0 for a quantity that is an error already */
  double size;  /* the mesh size, or one over the number of nodes; 0 means 1 / level */
} paper_entry;

/* Reads the options, calls `run` and returns the exit status: 0, 1 if `run` failed or a value
 * missed its tolerance, 2 on wrong usage. With --full, a printed value never reported is a miss. */
int paper_main(int argc, char **argv, const char *title, m2d_status (*run)(paper *p));

m2d_context *paper_context(const paper *p);

/* Whether --full was given. */
bool paper_full(const paper *p);

/* Whether --plot was given. The quantities with a rate are then drawn to its file. */
bool paper_plotting(const paper *p);

/* The path for a picture of the program's own, to be drawn with plot.h: that of --plot, with -name
 * before the extension. NULL without --plot, and on all ranks but the first. Lasts until the next
 * call. */
const char *paper_picture(paper *p, const char *name);

/* Takes what a call of plot.h returned: a failure is reported and makes the exit status 1. */
void paper_drawn(paper *p, bool success);

/* Prints the table in hand and starts another. False if --table leaves it out. */
bool paper_table(paper *p, const char *table, const char *caption);

/* Whether to run a level: those of --level, else all with --full, else the coarse ones. */
bool paper_level(paper *p, int level, bool coarse);

/* Sets the keys of the entries that follow. `parameter` is a printf format, or NULL for none. */
void paper_case(paper *p, const char *domain, const char *element, const char *parameter, ...)
    __attribute__((format(printf, 4, 5)));

/* Adds a value to the table, in any order of cases and levels, and compares it. */
void paper_report(paper *p, paper_entry entry);

/* The printed value of a quantity of the current case, or NaN if there is none. */
double paper_printed(const paper *p, const char *quantity, int level);

/* The rate of a reported quantity of the current case at a level, or NaN if it has none. */
double paper_rate(const paper *p, const char *quantity, int level);

#endif
