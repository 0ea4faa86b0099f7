#include "core/member.h"

#include <maxwell2d/core.h>
#include <pthread.h>

static _Thread_local int32_t own_number = NO_TEAM, lock_depth;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

int32_t member_number(void) { return own_number; }

void member_set_number(int32_t number) { own_number = number; }

int32_t m2d_thread_number(void) { return own_number == NO_TEAM ? 0 : own_number; }

bool member_lock(void) {
  if (own_number == NO_TEAM) return false;
  if (lock_depth++ == 0) pthread_mutex_lock(&mutex);
  return true;
}

void member_unlock(const bool *locked) {
  if (*locked && --lock_depth == 0) pthread_mutex_unlock(&mutex);
}
