#include "study/line/mixing.h"

// At equal power, the currents of two modes of a line differ by up to about this factor.
static const double current_ratio = 2;

static double cosine(int32_t count, const double complex *a, const double complex *b) {
  double complex product = 0;
  double squares[2] = {0, 0};
  for (int32_t c = 0; c < count; c++) {
    product += conj(a[c]) * b[c];
    squares[0] += squared(a[c]);
    squares[1] += squared(b[c]);
  }
  return product != 0 ? cabs(product) / sqrt(squares[0]) / sqrt(squares[1]) : 0;
}

// The currents of an even and an odd mode are orthogonal, which leaves the square of the angle.
struct mixing mode_mixing(const struct mode_list *list, int32_t count,
                          const struct guided_mode *modes, const double complex *currents,
                          int32_t index, double error, double tie) {
  const int64_t inner = list->conductors->inner;
  const struct guided_mode *own = &modes[index];
  struct mixing mixing = {0};
  for (int32_t k = 0; inner > 1 && k < count; k++) {
    const double gap = cabs(modes[k].beta2 / own->beta2 - 1) / 2;
    if (k == index || gap <= tie || modes_tie(own, &modes[k])) continue;
    const double likeness = cosine((int32_t)inner, currents + index * inner, currents + k * inner);
    mixing.angle += 1 / gap;
    mixing.currents += current_ratio * (likeness + fmin(error / gap, 1)) / gap;
  }
  return mixing;
}
