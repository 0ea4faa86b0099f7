#include "problem/tuned.h"

#include "problem/conduction.h"
#include "problem/layer.h"

static m2d_status plain_at(const struct setting *model, double complex omega,
                           struct setting **out) {
  TRY(setting_borrow(model, out));
  (*out)->conduction.omega = omega;
  return conduction_apply(*out);
}

m2d_status setting_at(const struct setting *model, double complex omega, struct setting **out) {
  AUTO struct setting *plain = NULL, *stretched = NULL;
  TRY(plain_at(setting_plain(model), omega, &plain));
  if (model->plain) {
    TRY(setting_borrow(model, &stretched));
    stretched->plain = retain(plain);
    TRY(setting_continue_medium(stretched));
  }
  *out = retain(stretched ? stretched : plain);
  return M2D_OK;
}
