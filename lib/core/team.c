#include "core/team.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>

// Starting and joining a thread takes up to 100 microseconds. It must have this many of work.
static const double least_work = 300;
// Sampling a deeply nested field takes megabytes.
enum { STACK_BYTES = 16 << 20 };

struct team {
  part_worker work;
  void *user;
  int32_t parts;
  _Atomic int32_t next_part, next_member;
  // The failure of the earliest part that has one.
  _Atomic bool failed;
  int32_t failed_part;
  m2d_status status;
  char message[MESSAGE_SIZE];
};

static _Thread_local const struct team *own_team;

int32_t team_size(const m2d_context *context, double microseconds) {
  if (context->threads == 1 || in_team()) return 1;
  return (int32_t)fmax(fmin(context->threads, microseconds / least_work), 1);
}

bool team_has_failed(void) { return own_team && own_team->failed; }

static void note_failure(struct team *team, int32_t part, m2d_status status) {
  LOCKED;
  if (team->failed && team->failed_part < part) return;
  team->failed_part = part;
  team->status = status;
  (void)snprintf(team->message, sizeof team->message, "%s", m2d_context_message(NULL));
  team->failed = true;
}

static void take_parts(struct team *team, int32_t member) {
  member_set_number(member);
  own_team = team;
  for (int32_t part = team->next_part++; part < team->parts && !team->failed;
       part = team->next_part++) {
    const m2d_status status = team->work(team->user, part, member);
    if (status != M2D_OK) note_failure(team, part, status);
  }
  own_team = NULL;
  member_set_number(NO_TEAM);
}

static void *join_in(void *user) {
  struct team *team = user;
  take_parts(team, ++team->next_member);
  return NULL;
}

// Returns how many started; the others' parts are left to those. Signals stay with the host's
// threads.
static int32_t start_helpers(struct team *team, int32_t count, pthread_t *helpers) {
  pthread_attr_t attributes;
  sigset_t all, before;
  int32_t started = 0;
  if (pthread_attr_init(&attributes) != 0) return 0;
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  while (started < count && pthread_create(&helpers[started], &attributes, join_in, team) == 0)
    started++;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
  return started;
}

m2d_status team_run(m2d_context *context, int32_t threads, int32_t parts, part_worker work,
                    void *user) {
  if (MIN_OF(threads, parts) <= 1) {
    for (int32_t part = 0; part < parts; part++) TRY(work(user, part, 0));
    return M2D_OK;
  }
  struct team team = {.work = work, .user = user, .parts = parts};
  pthread_t helpers[M2D_MAX_THREADS];
  const int32_t started = start_helpers(&team, MIN_OF(threads, parts) - 1, helpers);
  take_parts(&team, 0);
  for (int32_t k = 0; k < started; k++) pthread_join(helpers[k], NULL);
  return team.failed ? FAIL(context, team.status, "%s", team.message) : M2D_OK;
}

struct ranges {
  range_worker work;
  void *user;
  int32_t count, parts;
};

static m2d_status do_range(void *user, int32_t part, int32_t member) {
  (void)member;
  const struct ranges *r = user;
  return r->work(r->user, part_start(r->count, part, r->parts),
                 part_start(r->count, part + 1, r->parts));
}

m2d_status team_for(m2d_context *context, int32_t count, double microseconds, range_worker work,
                    void *user) {
  enum { PARTS_PER_THREAD = 4 }; // evens out items of unequal cost
  const int32_t threads = team_size(context, count * microseconds);
  struct ranges ranges = {.work = work,
                          .user = user,
                          .count = count,
                          .parts = threads > 1 ? PARTS_PER_THREAD * threads : 1};
  return team_run(context, threads, ranges.parts, do_range, &ranges);
}
