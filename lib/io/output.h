// A file that appears whole or not at all.
#pragma once

#include "core/context.h"
#include <stdio.h>

// Fills a file. It need not check its writes, since the stream remembers a failure.
typedef m2d_status (*output_writer)(FILE *stream, const void *content);

// Runs `writer` on rank 0. Call it last within COLLECTIVE, which tells the other ranks the outcome.
m2d_status output_write(m2d_context *context, const char *path, output_writer writer,
                        const void *content);
