// The one assembly loop. It goes through a layout's patches in batches, on the context's threads.
#pragma once

#include "form/batch_kernel.h"

enum { MOST_FORMS = 3 };

// What one thread works with. Released like any handle.
struct assembler {
  struct object object;
  struct batch batch;
  struct batch_kernel kernels[MOST_FORMS];
  struct scatter scatters[2]; // with room for all functions of a patch
  struct ledger *ledger;      // through which it must add to rows of the skeleton
  double *work;
  int64_t work_size;
};

// Several threads may call it at once.
typedef m2d_status (*batch_visitor)(struct assembler *assembler, void *user);

struct assembly {
  const struct layout *layout;
  // The assemblers get a kernel for each form: for its bilinear terms, or for its loads.
  struct {
    const m2d_form *form;
    bool loads;
  } forms[MOST_FORMS];
  bool unlisted; // the visitor needs no indices and weights of the patches
  batch_visitor visit;
  void *user;
};

// Local.
m2d_status assembly_run(const struct assembly *assembly);

// Makes the assembler's `work` at least so many doubles long, which loses what it held.
m2d_status assembler_reserve(struct assembler *assembler, int64_t doubles);
