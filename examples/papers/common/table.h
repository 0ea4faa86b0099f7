/* A table of records as text or as CSV, on standard output. */
#ifndef PAPER_TABLE_H
#define PAPER_TABLE_H

#include "record.h"

void table_print(const records *list, const char *table, const char *caption);

void table_print_csv_header(void);

/* With `printed_only`, leaves out what the paper's tables do not have. */
void table_print_csv(const records *list, const char *table, bool printed_only);

#endif
