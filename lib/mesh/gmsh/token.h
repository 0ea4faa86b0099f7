// The words of a .geo script.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// A word (with dots, as in an option's name), a string with its quotes, or one other character.
struct token {
  const char *start, *end;
};

// Skips white space and comments. The token is empty at the end of the text.
struct token next_token(const char *at);

// `words` is one word, or several with | between them.
bool token_is(struct token token, const char *words);
bool token_starts_with(struct token token, const char *text);
bool token_is_word(struct token token);
bool token_is_string(struct token token);

// 1 for an opening bracket of any kind, -1 for a closing one, and else 0.
int32_t token_nesting(struct token token);
