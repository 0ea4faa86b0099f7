// What the modes of one result say about the lines.
#pragma once

#include "study/line/network.h"
#include "study/waveguide/modes.h"

enum impedance_kind { POWER_CURRENT, POWER_VOLTAGE, VOLTAGE_CURRENT, IMPEDANCE_KINDS };
static const char *const IMPEDANCE_NAMES[IMPEDANCE_KINDS] = {"impedance", "impedance_pv",
                                                             "impedance_vi"};

// Released like any handle.
struct line_report {
  struct object object;
  int32_t count;                     // of lines; 0 with a path alone
  double (*positions)[2];            // per line
  double complex *currents;          // [mode][line], in ampere
  double (*errors)[IMPEDANCE_KINDS]; // per mode
  struct network *network;           // or NULL,
  const char *obstacle;              // and then why
  bool partial; // other modes may carry more of the lines' currents than those of the network
};

// What one step of a sweep leaves for the next. It begins as zeros, but for the arena's context.
struct line_memory {
  struct arena arena;
  struct conductors *conductors;
  double *inductances; // of those
};
void line_memory_release(struct line_memory *memory);

// Adds the impedances and the report to the result of modes[chosen[i]], which has its error
// estimates. Does nothing for a guide without lines or a path. Collective.
m2d_status lines_describe(const struct mode_list *list, const int32_t *chosen,
                          struct line_memory *memory, m2d_result *result);

// Takes over the network that a solve for more modes has found. Local.
void lines_adopt_network(struct line_report *report, const struct line_report *wider);

// Warns if there is no network, or only a `partial` one where other modes `propagate`. Local.
void lines_warn(const struct line_report *report, bool propagate);

// Fails unless there is a network, and with `unit` that of length too. Local.
m2d_status require_network(m2d_context *context, const struct line_report *report, bool unit);
