#include "lang/habits.h"

#include <string.h>

static const char COMPARE[] = "write '==' to compare; ':=' gives a value";
static const char COUNT[] = "a counting loop is written 'for i in [first, last] do ... od'";
static const char BRANCH[] = "a branch is written 'if c then ... fi'";
static const char LOOP[] = "a loop's body stands between 'do' and 'od'";

/* `words` is separated by spaces. */
static bool is_among(const char *word, const char *words)
{
    const size_t length = strlen(word);
    for (const char *next = words; *next; next += strspn(next, " ")) {
        const size_t next_length = strcspn(next, " ");
        if (next_length == length && memcmp(next, word, length) == 0)
            return true;
        next += next_length;
    }
    return false;
}

const char *seep_advice_on_word(const char *word)
{
    static const struct {
        const char *words, *advice;
    } HABITS[] = {
        {"elseif elsif", "write 'elif'"},
        {"endif", "an 'if' ends with 'fi'"},
        {"begin end", "an 'if' ends with 'fi', and a loop with 'od'"},
        {"done endfor endwhile", "a loop ends with 'od'"},
        {"foreach range", "write 'for i in [first, last]' or 'for v in array'"},
        {"repeat until", "write 'while c do ... od'"},
        {"switch case", "write 'if c then ... elif c then ... fi'"},
        {"break", "leave a loop through its guard, or end the run with 'return'"},
        {"continue", "put the rest of the loop's body in an 'if'"},
        {"skip pass", "a block may be empty"},
        {"mod", "write '%'"},
        {"div", "write '/', which rounds down"},
        {"pow", "write 'base ** exponent'"},
        {"is", "write '==' to compare"},
        {"len length", "keep an array's size in a constant"},
        {"rand randint uniform", "write 'random(first, last)'"},
        {"flip bernoulli coin", "write 'randombit(p)'"},
        {"print printf observe output", "the attacker sees the last value of each 'observable' variable"},
        {"var let bool", "declare a variable as in 'public int32 x := 0;'"},
        {"def function", "a model has no functions, so write the statements in place"},
    };
    for (size_t i = 0; i < SEEP_COUNT_OF(HABITS); i++)
        if (is_among(word, HABITS[i].words))
            return HABITS[i].advice;
    return NULL;
}

const char *seep_advice_on_character(uint32_t character)
{
    static const struct {
        uint32_t characters[6];
        const char *advice;
    } HABITS[] = {
        {{U'?'}, "to choose a value, write 'if c then ... else ... fi'"},
        {{U'"', U'\'', U'“', U'”', U'‘', U'’'}, "values are integers, so number the cases"},
        {{U'~'}, "write '!' for not, and '!=' for unequal"},
        {{U'←', U'≔'}, "write ':='"},
        {{U'∧'}, "write '&&'"},
        {{U'∨'}, "write '||'"},
        {{U'¬'}, "write '!'"},
        {{U'⊕'}, "write 'xor'"},
        {{U'×', U'·', U'⋅', U'∗'}, "write '*'"},
        {{U'÷'}, "write '/'"},
        {{U'∈'}, "write 'in'"},
    };
    for (size_t i = 0; i < SEEP_COUNT_OF(HABITS); i++)
        for (size_t j = 0; j < SEEP_COUNT_OF(HABITS[i].characters); j++)
            if (HABITS[i].characters[j] == character)
                return HABITS[i].advice;
    return NULL;
}

const char *seep_advice_on_token(seep_token_kind wanted, seep_token_kind found)
{
    static const struct {
        seep_token_kind wanted, found;
        const char *advice;
    } HABITS[] = {
        {SEEP_TOKEN_BECOMES, SEEP_TOKEN_LONE_EQUALS, "write ':=' to give a value, not '='"},
        {SEEP_TOKEN_BECOMES, SEEP_TOKEN_EQUAL, "write ':=' to give a value; '==' compares"},
        {SEEP_TOKEN_BECOMES, SEEP_TOKEN_COLON, "write ':=' to give a value, with no space in it"},
        {SEEP_TOKEN_BECOMES, SEEP_TOKEN_LESS, "write ':=' to give a value"},
        {SEEP_TOKEN_BECOMES, SEEP_TOKEN_COMMA, "assign each variable in a statement of its own"},
        {SEEP_TOKEN_THEN, SEEP_TOKEN_OPEN_BRACE, "blocks have no braces; write 'if c then ... fi'"},
        {SEEP_TOKEN_THEN, SEEP_TOKEN_COLON, BRANCH},
        {SEEP_TOKEN_THEN, SEEP_TOKEN_DO, BRANCH},
        {SEEP_TOKEN_THEN, SEEP_TOKEN_BECOMES, COMPARE},
        {SEEP_TOKEN_THEN, SEEP_TOKEN_IN, "to test for a range, write 'first <= x && x <= last'"},
        {SEEP_TOKEN_DO, SEEP_TOKEN_OPEN_BRACE,
         "blocks have no braces; write 'do ... od' round a loop's body"},
        {SEEP_TOKEN_DO, SEEP_TOKEN_COLON, LOOP},
        {SEEP_TOKEN_DO, SEEP_TOKEN_THEN, LOOP},
        {SEEP_TOKEN_DO, SEEP_TOKEN_BECOMES, COMPARE},
        {SEEP_TOKEN_CLOSE_PARENTHESIS, SEEP_TOKEN_BECOMES, COMPARE},
        {SEEP_TOKEN_IN, SEEP_TOKEN_BECOMES, COUNT},
        {SEEP_TOKEN_IN, SEEP_TOKEN_LONE_EQUALS, COUNT},
        {SEEP_TOKEN_IN, SEEP_TOKEN_NAME, "write 'for i in [first, last]' or 'for v in array'"},
        {SEEP_TOKEN_COMMA, SEEP_TOKEN_DOTS, "write ',' between the two ends, not '..'"},
        {SEEP_TOKEN_COMMA, SEEP_TOKEN_COLON, "write ',' between the two ends, not ':'"},
        {SEEP_TOKEN_CLOSE_BRACKET, SEEP_TOKEN_COMMA,
         "a range is '[first, last]', with no step or other items"},
        {SEEP_TOKEN_SEMICOLON, SEEP_TOKEN_IN, "a prior follows ':=', as in 'secret int8 key := [0, 9];'"},
        {SEEP_TOKEN_SEMICOLON, SEEP_TOKEN_CLOSE_PARENTHESIS, "this ')' closes no '('"},
    };
    for (size_t i = 0; i < SEEP_COUNT_OF(HABITS); i++)
        if (HABITS[i].wanted == wanted && HABITS[i].found == found)
            return HABITS[i].advice;
    return NULL;
}
