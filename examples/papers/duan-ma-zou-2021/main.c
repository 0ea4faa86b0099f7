/* H. Duan, J. Ma, J. Zou, Mixed finite element method with Gauss's law enforced for the Maxwell
 * eigenproblem, SIAM J. Sci. Comput. 43 (2021). Every table uses the lowest Nedelec element of the
 * second kind on quadrilaterals. */
#include "experiments.h"

static m2d_status run(paper *p) {
  PAPER_TRY(classical_tables(p));
  return gauss_tables(p);
}

int main(int argc, char **argv) {
  return paper_main(argc, argv, "Duan, Ma, Zou (2021): mixed elements with Gauss's law enforced",
                    run);
}
