/* The paper's domains and their uniform meshes. */
#ifndef GRID_H
#define GRID_H

#include <maxwell2d.h>

/* (-1,1)^2, the same less [0,1)x(-1,0], and the same cut from the origin to (1,0). */
typedef enum { SQUARE, LSHAPE, CRACK } domain;

/* How the squares are cut. With alternating diagonals none touches the origin. */
typedef enum { RISING, FALLING, ALTERNATING } diagonals;

/* With n squares per unit length. */
m2d_status grid_create(m2d_context *context, domain shape, diagonals cut, int n, m2d_mesh **mesh);

#endif
