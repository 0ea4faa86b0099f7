// Vets an MSH file and copies it in one plain form. Gmsh trusts what it reads: it runs a file that
// has no header, allocates what a count declares, and follows tags that lead nowhere.
#pragma once

#include "mesh/gmsh/draft.h"
#include "mesh/gmsh/file.h"

// Writes the nodes, the cells and the lines in groups to `copy`, as binary MSH 2.2 with tags from
// 1. What Gmsh would lose goes to the groups of `labels`: the names, and the regions that are held
// as element data, with the copy's tags as members.
m2d_status msh_vet(const char *path, const struct text *text, FILE *copy, struct draft *labels,
                   struct notes *notes);
