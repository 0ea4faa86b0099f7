// Reading the command line into the options.
#include "option_table.h"
#include "text.h"
#include "usage.h"

#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// What getopt_long() returns for a word that is no option, and for the first row of the table.
enum { OPERAND = 1, FIRST_ROW = 256 };

enum { MAX_STEPS = 10000 };

static void *slot_of(struct options *options, const struct option_row *row) {
  return (char *)options + row->offset;
}

static outcome expected(const struct option_row *row, const char *what, const char *text) {
  return complain(WRONG_USAGE, "--%s needs %s, not '%s'", row->name, what, text);
}

static outcome store_whole(const struct option_row *row, const char *text, int32_t *slot) {
  const bool from_one = row->kind == NATURAL;
  double value = 0;
  if (!read_reals(text, ',', 1, &value) || value != floor(value) || value < from_one)
    return expected(row, from_one ? "a whole number from 1" : "a whole number from 0", text);
  if (value > INT32_MAX) return complain(WRONG_USAGE, "--%s %s is too large", row->name, text);
  *slot = (int32_t)value;
  return SUCCESS;
}

// Like read_reals() with colons, but the first two may have a unit. If one has, both must.
static int32_t read_frequencies(const char *text, double values[3]) {
  int32_t count = 0, with_unit = 0;
  for (char word[64]; count < 3; text++) {
    const size_t length = strcspn(text, ":");
    if (length >= sizeof word) return 0;
    snprintf(word, sizeof word, "%.*s", (int)length, text);
    const bool plain = read_reals(word, ':', 1, &values[count]);
    if (!plain && (count == 2 || m2d_frequency_parse(word, &values[count]) != M2D_OK)) return 0;
    with_unit += !plain;
    count++;
    text += length;
    if (!*text) return count > 1 && with_unit == 1 ? 0 : count;
  }
  return 0;
}

static outcome store_range(const struct option_row *row, const char *text, struct range *range) {
  double v[3] = {0, 0, 1};
  const bool in_hertz = row->kind == FREQUENCIES;
  const int32_t given = in_hertz ? read_frequencies(text, v) : read_reals(text, ':', 3, v);
  if (given == 1) v[1] = v[0];
  const bool steps_fit = v[2] == floor(v[2]) && v[2] >= 2 && v[2] <= MAX_STEPS;
  if (!(given == 1 || (given == 3 && steps_fit)) || v[0] <= 0 || v[1] <= 0)
    return complain(
        WRONG_USAGE,
        "--%s needs a positive number, or FIRST:LAST:STEPS with 2 to %d steps, not '%s'%s",
        row->name, MAX_STEPS, text, in_hertz ? "; write 1e10, 10GHz or 1GHz:40GHz:14" : "");
  *range = (struct range){v[0], v[1], (int32_t)v[2]};
  return SUCCESS;
}

static bool is_choice(const char *choices, const char *text) {
  for (const char *word = choices; *word; word += *word == '|') {
    const size_t length = strcspn(word, "|");
    if (length == strlen(text) && !strncmp(word, text, length)) return true;
    word += length;
  }
  return false;
}

static outcome append(const struct option_row *row, const char *text, struct entries *list) {
  struct entry *items = realloc(list->items, (list->count + 1U) * sizeof *items);
  if (!items) return complain(FAILURE, "out of memory");
  list->items = items;
  struct entry *entry = &items[list->count++];
  *entry = (struct entry){.option = row->name, .value = text};
  const char *equals = row->kind == NAMED_LIST   ? last_lone_equals(text)
                       : row->kind == KEYED_LIST ? strchr(text, '=')
                                                 : NULL;
  if (!equals) return SUCCESS;
  if (equals == text || !equals[1]) return expected(row, row->placeholder, text);
  entry->name = strndup(text, equals - text);
  entry->value = equals + 1;
  return entry->name ? SUCCESS : complain(FAILURE, "out of memory");
}

static outcome store(const struct option_row *row, const char *text, void *slot) {
  double *number = slot;
  switch (row->kind) {
  case FLAG: *(bool *)slot = true; return SUCCESS;
  case WHOLE:
  case NATURAL: return store_whole(row, text, slot);
  case REAL: return read_reals(text, ',', 1, number) ? SUCCESS : expected(row, "a number", text);
  case POSITIVE:
    if (read_reals(text, ',', 1, number) && *number > 0) return SUCCESS;
    return expected(row, "a positive number", text);
  case COMPLEX:
    if (read_complexes(text, 1, number) || read_reals(text, ',', 2, number)) return SUCCESS;
    return expected(row, "a number, or RE,IM", text);
  case BOX:
    if (read_reals(text, ',', 4, number) == 4 && number[0] < number[2] && number[1] < number[3])
      return SUCCESS;
    return expected(row, "the lower left and the upper right corner, X0,Y0,X1,Y1", text);
  case RANGE:
  case FREQUENCIES: return store_range(row, text, slot);
  case LIST:
  case KEYED_LIST:
  case NAMED_LIST: return append(row, text, slot);
  case CHOICE:
    if (is_choice(row->placeholder, text)) break;
    if (row->offset == offsetof(struct options, polarisation))
      return expected(
          row, "in-plane (a guide's TE modes, with Hz) or out-of-plane (its TM modes, with Ez)",
          text);
    return expected(row, row->placeholder, text);
  case TEXT: break;
  }
  *(const char **)slot = text;
  return SUCCESS;
}

static outcome store_operand(const char *word, struct options *options) {
  if (options->input)
    return complain(WRONG_USAGE,
                    "unexpected argument '%s' after the input '%s'; quote values that "
                    "have spaces",
                    word, options->input);
  if (options->command) {
    options->input = word;
    return SUCCESS;
  }
  for (const struct command_row *row = command_table; row->name; row++)
    if (!strcmp(word, row->name)) options->command = row->command;
  if (!strcmp(word, "help"))
    options->help = true;
  else if (!options->command)
    return complain(WRONG_USAGE, "there is no command '%s'; choose eigen, solve, modes or mesh",
                    word);
  return SUCCESS;
}

// Suggests the option that begins most like the word.
static outcome unknown_option(const char *word) {
  const char *name = word + strspn(word, "-"), *nearest = NULL;
  size_t longest = 2;
  for (const struct option_row *row = option_table; row->name; row++) {
    size_t common = 0;
    while (name[common] && name[common] == row->name[common]) common++;
    if (common <= longest) continue;
    longest = common;
    nearest = row->name;
  }
  if (!nearest) return complain(WRONG_USAGE, "there is no option '%s'", word);
  return complain(WRONG_USAGE, "there is no option '%s'; did you mean --%s?", word, nearest);
}

static outcome refuse_option(int code, const char *word) {
  if (optopt < FIRST_ROW) return unknown_option(word);
  const struct option_row *row = &option_table[optopt - FIRST_ROW];
  if (code != ':') return complain(WRONG_USAGE, "--%s takes no value", row->name);
  return complain(WRONG_USAGE, "--%s needs a value: %s", row->name, row->placeholder);
}

static outcome read_arguments(int argc, char **argv, struct options *options, bool *given) {
  struct option known[MAX_OPTIONS] = {{0}};
  for (int k = 0; option_table[k].name; k++) {
    const int argument = option_table[k].kind == FLAG ? no_argument : required_argument;
    known[k] = (struct option){option_table[k].name, argument, NULL, FIRST_ROW + k};
  }
  while (optind < argc) {
    const char *word = argv[optind];
    const int code = getopt_long(argc, argv, "-:h", known, NULL);
    if (code == -1) break;
    if (code == '?' || code == ':') return refuse_option(code, word);
    if (code == 'h') options->help = true;
    if (code == OPERAND) TRY(store_operand(optarg, options));
    if (code < FIRST_ROW) continue;
    const struct option_row *row = &option_table[code - FIRST_ROW];
    // An abbreviation would stop working when a later version adds an option.
    if (strcspn(word + 2, "=") != strlen(row->name)) return unknown_option(word);
    TRY(store(row, optarg, slot_of(options, row)));
    given[code - FIRST_ROW] = true;
  }
  while (optind < argc) TRY(store_operand(argv[optind++], options));
  return SUCCESS;
}

outcome options_parse(int argc, char **argv, struct options *options) {
  *options = (struct options){0};
  for (const struct option_row *row = option_table; row->name; row++)
    if (row->kind == REAL || row->kind == POSITIVE || row->kind == COMPLEX || row->kind == BOX)
      *(double *)slot_of(options, row) = NAN;
  bool given[MAX_OPTIONS] = {false};
  TRY(read_arguments(argc, argv, options, given));
  if (options->help || options->version) return SUCCESS;
  if (!options->command)
    return complain(WRONG_USAGE, "usage: maxwell2d eigen|solve|modes|mesh INPUT [options]");
  for (int k = 0; option_table[k].name; k++)
    if (given[k] && !(option_table[k].commands & options->command))
      return complain(WRONG_USAGE, "--%s does not apply to '%s'", option_table[k].name,
                      command_name(options->command));
  return settle_usage(options);
}

void options_free(struct options *options) {
  for (const struct option_row *row = option_table; row->name; row++) {
    if (row->kind != LIST && row->kind != NAMED_LIST && row->kind != KEYED_LIST) continue;
    struct entries *list = slot_of(options, row);
    for (int32_t k = 0; k < list->count; k++) free(list->items[k].name);
    free(list->items);
    *list = (struct entries){0};
  }
}
