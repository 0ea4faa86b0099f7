// The vector instructions that the kernels use. They are chosen when first needed, for the process.
#pragma once

#if defined(__x86_64__) && defined(__GNUC__)
#define HAVE_X86_KERNELS 1
#else
#define HAVE_X86_KERNELS 0
#endif

// Each set needs a processor that has those before it too.
enum instructions { PLAIN_INSTRUCTIONS, SSE2, AVX2, AVX512 };

// The best that this processor has.
enum instructions instructions_available(void);

// That, unless the environment variable M2D_INSTRUCTIONS names a lesser one.
enum instructions instructions_in_use(void);

// For tests. The set must be available.
void instructions_use(enum instructions set);
