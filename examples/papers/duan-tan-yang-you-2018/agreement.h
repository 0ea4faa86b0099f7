/* How near each entry must come to the printed one, and why some do not. */
#ifndef AGREEMENT_H
#define AGREEMENT_H

#include "paper.h"

/* Sets the tolerances and the note of an entry of table 6.<table>. */
paper_entry with_agreement(int table, paper_entry entry);

#endif
