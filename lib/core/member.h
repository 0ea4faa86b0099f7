// What a thread knows of the team that it works in, and the lock that the members share.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// This thread's number in its team, where the thread that called the library has 0. It is
// NO_TEAM while no team works.
enum { NO_TEAM = -1 };
int32_t member_number(void);
void member_set_number(int32_t number);

static inline bool in_team(void) { return member_number() != NO_TEAM; }

// Keeps the other members out until the end of the scope. Scopes may nest. Whatever is made on
// first use is made under this lock, and published through an atomic pointer once it is complete.
#define LOCKED const bool locked __attribute__((cleanup(member_unlock), unused)) = member_lock()

bool member_lock(void);
void member_unlock(const bool *locked);
