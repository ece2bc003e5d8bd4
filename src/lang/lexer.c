#include "lang/lexer.h"

#include "base/encoding.h"
#include "base/numbers.h"
#include "lang/habits.h"

#include <string.h>

enum { LONGEST_DECIMAL = 400 };

typedef struct lexeme {
    const char *text;
    seep_token_kind kind;
} lexeme;

static const lexeme KEYWORDS[] = {
    {"const", SEEP_TOKEN_CONST},
    {"secret", SEEP_TOKEN_SECRET},
    {"private", SEEP_TOKEN_PRIVATE},
    {"observable", SEEP_TOKEN_OBSERVABLE},
    {"public", SEEP_TOKEN_PUBLIC},
    {"int", SEEP_TOKEN_INT},
    {"array", SEEP_TOKEN_ARRAY},
    {"of", SEEP_TOKEN_OF},
    {"assign", SEEP_TOKEN_ASSIGN},
    {"random", SEEP_TOKEN_RANDOM},
    {"randombit", SEEP_TOKEN_RANDOM_BIT},
    {"if", SEEP_TOKEN_IF},
    {"then", SEEP_TOKEN_THEN},
    {"elif", SEEP_TOKEN_ELIF},
    {"else", SEEP_TOKEN_ELSE},
    {"fi", SEEP_TOKEN_FI},
    {"while", SEEP_TOKEN_WHILE},
    {"for", SEEP_TOKEN_FOR},
    {"in", SEEP_TOKEN_IN},
    {"do", SEEP_TOKEN_DO},
    {"od", SEEP_TOKEN_OD},
    {"simulate", SEEP_TOKEN_SIMULATE},
    {"simulate-abs", SEEP_TOKEN_SIMULATE_ABSTRACT},
    {"return", SEEP_TOKEN_RETURN},
    {"or", SEEP_TOKEN_OR},
    {"and", SEEP_TOKEN_AND},
    {"not", SEEP_TOKEN_NOT},
    {"xor", SEEP_TOKEN_XOR},
};

/* A sign stands before any shorter one that it starts with. */
static const lexeme SIGNS[] = {
    {";", SEEP_TOKEN_SEMICOLON},
    {":=", SEEP_TOKEN_BECOMES},
    {":", SEEP_TOKEN_COLON},
    {",", SEEP_TOKEN_COMMA},
    {"(", SEEP_TOKEN_OPEN_PARENTHESIS},
    {")", SEEP_TOKEN_CLOSE_PARENTHESIS},
    {"[", SEEP_TOKEN_OPEN_BRACKET},
    {"]", SEEP_TOKEN_CLOSE_BRACKET},
    {"{", SEEP_TOKEN_OPEN_BRACE},
    {"}", SEEP_TOKEN_CLOSE_BRACE},
    {"..", SEEP_TOKEN_DOTS},
    {"||", SEEP_TOKEN_OR},
    {"|", SEEP_TOKEN_BAR},
    {"&&", SEEP_TOKEN_AND},
    {"&", SEEP_TOKEN_AMPERSAND},
    {"==", SEEP_TOKEN_EQUAL},
    {"=", SEEP_TOKEN_LONE_EQUALS},
    {"!=", SEEP_TOKEN_UNEQUAL},
    {"!", SEEP_TOKEN_NOT},
    {"<=", SEEP_TOKEN_AT_MOST},
    {"<<", SEEP_TOKEN_SHIFT_LEFT},
    {"<", SEEP_TOKEN_LESS},
    {">=", SEEP_TOKEN_AT_LEAST},
    {">>", SEEP_TOKEN_SHIFT_RIGHT},
    {">", SEEP_TOKEN_GREATER},
    {"+", SEEP_TOKEN_PLUS},
    {"-", SEEP_TOKEN_MINUS},
    {"**", SEEP_TOKEN_POWER},
    {"*", SEEP_TOKEN_STAR},
    {"/", SEEP_TOKEN_SLASH},
    {"%", SEEP_TOKEN_PERCENT},
    {"^", SEEP_TOKEN_XOR},
    {"≤", SEEP_TOKEN_AT_MOST},
    {"≥", SEEP_TOKEN_AT_LEAST},
    {"≠", SEEP_TOKEN_UNEQUAL},
    {"−", SEEP_TOKEN_MINUS},
    {"–", SEEP_TOKEN_MINUS},
};

const char *seep_token_spelling(seep_token_kind kind)
{
    for (size_t i = 0; i < SEEP_COUNT_OF(SIGNS); i++)
        if (SIGNS[i].kind == kind)
            return SIGNS[i].text;
    for (size_t i = 0; i < SEEP_COUNT_OF(KEYWORDS); i++)
        if (KEYWORDS[i].kind == kind)
            return KEYWORDS[i].text;
    return "";
}

void seep_offer_keywords(seep_spelling *spelling)
{
    for (size_t i = 0; i < SEEP_COUNT_OF(KEYWORDS); i++)
        seep_spelling_offer(spelling, KEYWORDS[i].text);
}

static bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static size_t count_digits(const char *text)
{
    size_t length = 0;
    while (is_digit(text[length]))
        length++;
    return length;
}

/* Beyond ASCII, the blocks of Unicode that hold alphabets and ideographs. */
static bool is_letter(uint32_t character)
{
    if (character < 0x80)
        return character == '_' || ((character | 0x20U) >= 'a' && (character | 0x20U) <= 'z');
    return (character >= 0xC0 && character < 0x2000 && character != 0xD7 && character != 0xF7) ||
           (character >= 0x3040 && character < 0xD800);
}

static size_t word_length(const char *text)
{
    size_t length = 0, step = 0;
    while (is_letter(seep_character_at(text + length, &step)) || is_digit(text[length]))
        length += step;
    return length;
}

/* Unlike strncasecmp, this does not follow the locale. `keyword` is in lower case. */
static bool starts_like(const char *text, const char *keyword)
{
    for (; *keyword != '\0'; text++, keyword++)
        if (*text != *keyword && !(*text >= 'A' && *text <= 'Z' && *text - 'A' == *keyword - 'a'))
            return false;
    return true;
}

static uint64_t read_digits(const char *text, size_t length, uint64_t base)
{
    uint64_t value = 0;
    for (size_t i = 0; i < length; i++) {
        const uint64_t digit = is_digit(text[i]) ? (uint64_t)(text[i] - '0') : ((uint8_t)text[i] & 7U) + 9U;
        if (__builtin_mul_overflow(value, base, &value) || __builtin_add_overflow(value, digit, &value))
            return UINT64_MAX;
    }
    return value;
}

/* The length of "-abs" at the start of the text, with any kind of dash; 0 if it is not there. */
static size_t abstract_suffix(const char *text)
{
    size_t dash = 0;
    const bool is_dash = seep_plain_character(seep_character_at(text, &dash)) == '-';
    return is_dash && starts_like(text + dash, "abs") && word_length(text + dash) == 3 ? dash + 3 : 0;
}

static void lex_word(const char *text, seep_token *token)
{
    const size_t length = word_length(text);
    token->kind = SEEP_TOKEN_NAME;
    token->length = (uint32_t)length;
    token->word = true;
    if (length > 3 && starts_like(text, "int") && count_digits(text + 3) == length - 3) {
        token->kind = SEEP_TOKEN_SIZED_INT;
        token->integer = read_digits(text + 3, length - 3, 10);
        token->recased = strncmp(text, "int", 3) != 0;
    }
    for (size_t i = 0; i < SEEP_COUNT_OF(KEYWORDS) && token->kind == SEEP_TOKEN_NAME; i++)
        if (starts_like(text, KEYWORDS[i].text) && strlen(KEYWORDS[i].text) == length) {
            token->kind = KEYWORDS[i].kind;
            token->recased = strncmp(text, KEYWORDS[i].text, length) != 0;
        }
    const size_t suffix = token->kind == SEEP_TOKEN_SIMULATE ? abstract_suffix(text + length) : 0;
    if (suffix > 0)
        *token = (seep_token){.kind = SEEP_TOKEN_SIMULATE_ABSTRACT,
                              .place = token->place,
                              .length = (uint32_t)(length + suffix)};
}

static size_t decimal_length(const char *text)
{
    size_t length = count_digits(text);
    if (text[length] == '.' && text[length + 1] != '.')
        length += 1 + count_digits(text + length + 1);
    if (text[length] == 'e' || text[length] == 'E') {
        const size_t exponent = length + 1 + (text[length + 1] == '-' || text[length + 1] == '+');
        if (is_digit(text[exponent]))
            length = exponent + count_digits(text + exponent);
    }
    return length;
}

static bool read_decimal(const char *text, size_t length, double *value)
{
    char copy[LONGEST_DECIMAL + 1] = "";
    if (length > LONGEST_DECIMAL)
        return false;
    memcpy(copy, text, length);
    return seep_parse_real(copy, value);
}

static seep_status lex_number(seep_context *context, const seep_source *source, seep_token *token)
{
    const char *text = source->text + token->place;
    const size_t hexadecimal = starts_like(text, "0x") ? strspn(text + 2, "0123456789abcdefABCDEF") : 0;
    const size_t length = hexadecimal > 0 ? 2 + hexadecimal : decimal_length(text);
    const size_t tail = word_length(text + length);
    if (tail > 0)
        return seep_fail_at(
            context, source, token->place,
            "a number runs into a name; a product needs '*', and a name starts with a letter");
    token->length = (uint32_t)length;
    token->kind = hexadecimal > 0 || length == count_digits(text) ? SEEP_TOKEN_INTEGER : SEEP_TOKEN_DECIMAL;
    if (token->kind == SEEP_TOKEN_INTEGER)
        token->integer =
            hexadecimal > 0 ? read_digits(text + 2, hexadecimal, 16) : read_digits(text, length, 10);
    else if (!read_decimal(text, length, &token->decimal))
        return seep_fail_at(context, source, token->place, "this decimal number is too large or too long");
    return SEEP_OK;
}

static seep_status lex_sign(seep_context *context, const seep_source *source, seep_token *token)
{
    const char *text = source->text + token->place;
    for (size_t i = 0; i < SEEP_COUNT_OF(SIGNS); i++)
        if (text[0] == SIGNS[i].text[0] && starts_like(text, SIGNS[i].text)) {
            token->kind = SIGNS[i].kind;
            token->length = (uint32_t)strlen(SIGNS[i].text);
            return SEEP_OK;
        }
    size_t length = 0;
    const uint32_t character = seep_character_at(text, &length);
    if (character < ' ' || (character >= 0x7F && character < 0xA0))
        return seep_fail_at(context, source, token->place,
                            "unexpected control character U+%04X; a model is plain text", character);
    const char *advice = seep_advice_on_character(character);
    const uint32_t plain = seep_plain_character(character);
    if (advice)
        return seep_fail_at(context, source, token->place, "unexpected character '%.*s'; %s", (int)length,
                            text, advice);
    if (plain != character)
        return seep_fail_at(context, source, token->place, "write a plain '%c' for '%.*s' (U+%04X)",
                            (char)plain, (int)length, text, character);
    return seep_fail_at(context, source, token->place, "unexpected character '%.*s' (U+%04X)", (int)length,
                        text, character);
}

static seep_status skip_space(seep_context *context, const seep_source *source, uint32_t *place)
{
    for (size_t length = 0;; *place += (uint32_t)length) {
        const char *text = source->text + *place;
        if (text[0] == '#' || starts_like(text, "//")) {
            length = strcspn(text, "\n");
        } else if (starts_like(text, "/*")) {
            const char *end = memmem(text + 2, source->length - *place - 2, "*/", 2);
            if (!end)
                return seep_fail_at(context, source, *place, "this comment never ends; close it with '*/'");
            length = (size_t)(end - text) + 2;
        } else if (!seep_is_blank(seep_character_at(text, &length)) && text[0] != '\n') {
            return SEEP_OK;
        }
    }
}

seep_status seep_lex(seep_context *context, const seep_source *source, uint32_t place, seep_token *token)
{
    SEEP_TRY(skip_space(context, source, &place));
    *token = (seep_token){.kind = SEEP_TOKEN_END, .place = place};
    const char *text = source->text + place;
    size_t length = 0;
    if (is_digit(text[0]) || (text[0] == '.' && is_digit(text[1])))
        return lex_number(context, source, token);
    if (is_letter(seep_character_at(text, &length)))
        lex_word(text, token);
    else if (text[0] != '\0')
        return lex_sign(context, source, token);
    return SEEP_OK;
}
