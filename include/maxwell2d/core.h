/** @file
 * Status codes and the context, which holds the messages, the ranks and the progress callback.
 */
#ifndef MAXWELL2D_CORE_H
#define MAXWELL2D_CORE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define M2D_VERSION_MAJOR 1 /**< The major version of these headers, and that of the soname. */
#define M2D_VERSION_MINOR 1 /**< The minor version, which rises when the interface grows. */
#define M2D_VERSION_PATCH 0 /**< The patch version, which rises with corrections alone. */

/** Whether these headers are of version `major`.`minor` or later. Usable in the preprocessor. */
#define M2D_VERSION_AT_LEAST(major, minor)                                                         \
  (M2D_VERSION_MAJOR > (major) || (M2D_VERSION_MAJOR == (major) && M2D_VERSION_MINOR >= (minor)))

/** Marks a function that the shared library exports. */
#if defined(__GNUC__)
#define M2D_API __attribute__((visibility("default")))
#else
#define M2D_API
#endif

/** What a call returns: #M2D_OK, which is zero, or the kind of failure. */
typedef int32_t m2d_status;

/** Values of #m2d_status. */
enum {
  M2D_OK = 0,                 /**< Success. */
  M2D_ERROR_ARGUMENT = 1,     /**< A null pointer, or a value out of range. */
  M2D_ERROR_MEMORY = 2,       /**< Out of memory. */
  M2D_ERROR_FILE = 3,         /**< A file cannot be read, understood or written. */
  M2D_ERROR_MESH = 4,         /**< The cells are not a valid plane mesh. */
  M2D_ERROR_NOT_FOUND = 5,    /**< An unknown name, or a point outside the mesh. */
  M2D_ERROR_MATERIAL = 6,     /**< A material has a value that is not allowed. */
  M2D_ERROR_CALLBACK = 7,     /**< A callback failed or gave a value that is not finite. */
  M2D_ERROR_UNSUPPORTED = 8,  /**< The method or the build cannot treat this problem. */
  M2D_ERROR_SINGULAR = 9,     /**< A resonance: the problem has no unique solution. */
  M2D_ERROR_CONVERGENCE = 10, /**< An iteration did not converge. */
  M2D_ERROR_LIMIT = 11,       /**< The request exceeds a documented limit. */
  M2D_ERROR_CANCELLED = 12,   /**< The progress callback asked to stop. */
  M2D_ERROR_EXTERNAL = 13,    /**< MPI, PETSc, SLEPc, LAPACK or Gmsh failed. */
  M2D_ERROR_ACCURACY = 14     /**< The tolerance was missed; the best result is handed out. */
};

/** The most threads that a context can have. */
#define M2D_MAX_THREADS 256

/** The root of all other handles. Use the library from one thread at a time. */
typedef struct m2d_context m2d_context;

/** Told the current stage and how much of it is done (0 to 1, or negative if unknown).
 * A non-zero return on any rank cancels the work. It must not make collective calls. */
typedef int32_t (*m2d_progress_callback)(const char *stage, double fraction, void *user);

/** How linear systems are solved. */
typedef int32_t m2d_solver;

/** Values of #m2d_solver. */
enum {
  M2D_SOLVER_DIRECT = 0, /**< By factorisation, with CHOLMOD or MUMPS. The default. */
  /** By iterations with hypre's multigrid, in time and memory proportional to the
   * unknowns. It serves the lowest modes, and source problems with omega^2 < 0, of the methods
   * "nedelec" and "hodge". Other systems are factored, with a warning. */
  M2D_SOLVER_ITERATIVE = 1
};

/** The version of the library that is loaded, as "major.minor.patch". It may be later than that of
 * the headers. Static text; cannot fail. Local. */
M2D_API const char *m2d_version(void);

/** The vector instructions that the library's own kernels use: "AVX-512", "AVX2", "SSE2" or
 * "plain". They are the best that the processor has, unless the environment variable
 * M2D_INSTRUCTIONS names a lesser set. Static text; cannot fail. Local. */
M2D_API const char *m2d_instructions(void);

/** The processor whose kernels OpenBLAS runs, such as "Haswell", or "unknown" with another BLAS.
 * Static text; cannot fail. Local. */
M2D_API const char *m2d_blas_kernels(void);

/** A few words for a status. Static text; cannot fail. Local. */
M2D_API const char *m2d_status_name(m2d_status status);

/** Creates a context on all ranks of the program; the caller owns it. Starts MPI, PETSc and SLEPc
 * unless the host has, and stops what it started when the process or MPI ends. Collective.
 * @return #M2D_ERROR_EXTERNAL if they cannot start. */
M2D_API m2d_status m2d_context_create(m2d_context **context);

/** Gives up the caller's reference and clears it. The context and its communicator end with the
 * last handle made from it, so every rank destroys all of those. Accepts NULL; cannot fail.
 * Collective. */
M2D_API void m2d_context_destroy(m2d_context **context);

/** The cause of the last failure, or "". With NULL, that of this thread's last failure in any
 * context or none. The library owns the text, which the next failure replaces. Local. */
M2D_API const char *m2d_context_message(const m2d_context *context);

/** Takes the oldest unread warning, or returns NULL if there is none. Warnings report legal but
 * doubtful input and results; the first 16 unread ones are kept. The context owns the text, which
 * lasts until the next call of this function. Cannot fail. Local. */
M2D_API const char *m2d_context_next_warning(m2d_context *context);

/** This process's rank and the number of ranks. Outputs may be NULL. Local. */
M2D_API m2d_status m2d_context_get_rank(const m2d_context *context, int32_t *rank, int32_t *size);

/** Chooses the linear solver for all later work. Every rank makes the same choice. Local. */
M2D_API m2d_status m2d_context_set_solver(m2d_context *context, m2d_solver solver);

/** Lets all later work use up to `count` threads, from 1, the default, to #M2D_MAX_THREADS. Results
 * depend on the count only through rounding. With more than one, several threads may be in the
 * callback of a field at once. It must then be safe for that, and may call no function of the
 * library but m2d_thread_number(). The progress callback stays on the calling thread, under the
 * same rule. Local. */
M2D_API m2d_status m2d_context_set_threads(m2d_context *context, int32_t count);

/** That count. Local. */
M2D_API m2d_status m2d_context_get_threads(const m2d_context *context, int32_t *count);

/** In a callback: which of the context's threads it runs on, from 0 to their count less one. So a
 * callback can keep its working memory apart for each. Cannot fail. Local. */
M2D_API int32_t m2d_thread_number(void);

/** Sets the progress callback, or removes it with NULL. `user` stays the caller's. Local. */
M2D_API m2d_status m2d_context_set_progress(m2d_context *context, m2d_progress_callback callback,
                                            void *user);

#ifdef __cplusplus
}
#endif

#endif
