#include "core/instructions.h"

#include <maxwell2d/core.h>
#include <stdlib.h>
#include <strings.h>

static const char *const names[] = {
    [PLAIN_INSTRUCTIONS] = "plain", [SSE2] = "SSE2", [AVX2] = "AVX2", [AVX512] = "AVX-512"};

enum { NOT_CHOSEN = -1 };
static _Atomic int chosen = NOT_CHOSEN;

enum instructions instructions_available(void) {
#if HAVE_X86_KERNELS
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return SSE2;
  return __builtin_cpu_supports("avx512f") ? AVX512 : AVX2;
#else
  return PLAIN_INSTRUCTIONS;
#endif
}

static enum instructions choose(void) {
  const char *limit = getenv("M2D_INSTRUCTIONS");
  enum instructions set = PLAIN_INSTRUCTIONS;
  while (set < instructions_available() && !(limit && strcasecmp(limit, names[set]) == 0)) set++;
  return set;
}

enum instructions instructions_in_use(void) {
  if (chosen == NOT_CHOSEN) chosen = (int)choose();
  return (enum instructions)chosen;
}

void instructions_use(enum instructions set) { chosen = (int)set; }

const char *m2d_instructions(void) { return names[instructions_in_use()]; }
