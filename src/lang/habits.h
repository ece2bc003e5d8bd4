/* What people write out of habit from other languages, or paste from a paper, and what to write instead.
 * Each function gives a static text, or NULL if it has nothing to say. */
#ifndef SEEP_LANG_HABITS_H
#define SEEP_LANG_HABITS_H

#include "lang/lexer.h"

/* For a word that is neither a keyword nor a declared name. */
const char *seep_advice_on_word(const char *word);

/* For a character that starts no token. */
const char *seep_advice_on_character(uint32_t character);

/* For a token that stands where another was wanted. This one is a whole message. */
const char *seep_advice_on_token(seep_token_kind wanted, seep_token_kind found);

#endif
