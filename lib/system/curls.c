#include "system/curls.h"

// Cholesky's method on the rows of K whose functions have independent curls. The extra last column
// starts as the circulation, which only the first of them has, and so ends as the constant.
void factor_curls(const struct element *element, struct dense_batch stiffness, double *curl) {
  const int64_t n = element->size, lanes = stiffness.lanes, width = n + 1;
  for (int64_t i = 0; i < element->curl_rank; i++) {
    const int64_t pivot = element->curl_basis[i];
    double *row = curl + i * width * lanes, scale[LANES] = {0};
    memcpy(row, stiffness.values + pivot * n * lanes, (size_t)(n * lanes) * sizeof *row);
    for (int64_t l = 0; l < lanes; l++) row[n * lanes + l] = i == 0;
    row_sum_add(&(struct row_sum){.sign = -1,
                                  .count = i,
                                  .width = width,
                                  .rows = curl,
                                  .stride = width,
                                  .factors = curl + pivot * lanes,
                                  .step = width,
                                  .target = row},
                lanes);
    for (int64_t l = 0; l < lanes; l++)
      scale[l] = row[pivot * lanes + l] > 0 ? 1 / sqrt(row[pivot * lanes + l]) : 0;
    for (int64_t j = 0; lanes == 1 && j < width; j++) row[j] *= scale[0];
    for (int64_t j = 0; lanes > 1 && j < width; j++)
      for (int64_t l = 0; l < LANES; l++) row[j * LANES + l] *= scale[l];
  }
}
