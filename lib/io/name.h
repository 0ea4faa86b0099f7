// Names of groups and fields, which stay text in a file whatever bytes they hold.
#pragma once

#include "core/context.h"
#include <stdio.h>

// As the value of an XML attribute. What XML cannot hold becomes U+FFFD.
void name_put_xml(FILE *stream, const char *name);

// With its suffix, in quotes. MSH has no escapes and short names, so a change is reported.
void name_put_msh(m2d_context *context, FILE *stream, const char *name, const char *suffix);
