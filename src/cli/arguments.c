/* Options and operands come in any order. getopt is not used: it keeps global state, prints for itself, and
 * takes abbreviations, which a later option could break. */
#include "cli/arguments.h"

#include "base/spelling.h"

#include <string.h>

typedef struct reader {
    seep_context *context;
    seep_arguments *arguments;
    const char *const *next;
    SEEP_VECTOR(const seep_flag *) seen;
} reader;

static const seep_command *find_command(const char *word)
{
    const char *name = strcmp(word, "analyse") == 0 ? "analyze" : word;
    for (const seep_command *command = SEEP_COMMANDS; command->name; command++) {
        if (strcmp(name, command->name) == 0)
            return command;
    }
    return NULL;
}

const char *seep_nearest_command(const char *word)
{
    seep_spelling spelling = {.typed = word};
    for (const seep_command *command = SEEP_COMMANDS; command->name; command++)
        seep_spelling_offer(&spelling, command->name);
    return spelling.nearest;
}

static seep_status refuse_option(seep_context *context, const char *word)
{
    const size_t dashes = strspn(word, "-"), length = strcspn(word + dashes, "=");
    char name[64] = "";
    memcpy(name, word + dashes, SEEP_MIN(length, sizeof name - 1));
    seep_spelling spelling = {.typed = name};
    const char *longer = NULL;
    for (const seep_flag *flag = SEEP_FLAGS; flag->name; flag++) {
        seep_spelling_offer(&spelling, flag->name);
        if (!longer && length > 2 && strstr(flag->name, name))
            longer = flag->name;
    }
    const char *nearest = spelling.nearest ? spelling.nearest : longer;
    const int shown = (int)SEEP_MIN(dashes + length, sizeof name);
    if (nearest)
        return seep_fail(context, SEEP_ERROR_INPUT, "unknown option '%.*s'; did you mean '--%s'?", shown,
                         word, nearest);
    return seep_fail(context, SEEP_ERROR_INPUT, "unknown option '%.*s'; 'seep --help' lists the options",
                     shown, word);
}

/* *attached is the value in --name=value or -Xvalue, or NULL. */
static const seep_flag *find_flag(const char *word, const char **attached)
{
    const bool is_long = word[1] == '-';
    const size_t length = strcspn(word + 1 + is_long, "=");
    const char *name = word + 1 + is_long;
    for (const seep_flag *flag = SEEP_FLAGS; flag->name; flag++) {
        if (strlen(flag->name) == length && strncmp(name, flag->name, length) == 0) {
            *attached = name[length] ? name + length + 1 : NULL;
            return is_long ? flag : NULL; /* so that -output is not read as -o utput */
        }
    }
    for (const seep_flag *flag = SEEP_FLAGS; flag->name && !is_long; flag++) {
        if (flag->letter == name[0] && (flag->value || !name[1])) {
            *attached = name[1] ? name + 1 : NULL;
            return flag;
        }
    }
    return NULL;
}

static seep_status read_option(reader *self, const char *word)
{
    seep_context *context = self->context;
    seep_arguments *arguments = self->arguments;
    const char *value = NULL;
    const seep_flag *flag = find_flag(word, &value);
    if (!flag)
        return refuse_option(context, word);
    if (!flag->value && value)
        return seep_fail(context, SEEP_ERROR_INPUT, "--%s takes no value", flag->name);
    if (flag->value && !value && *self->next && strncmp(*self->next, "--", 2) != 0)
        value = *self->next++;
    if (flag->value && (!value || !*value))
        return seep_fail(context, SEEP_ERROR_INPUT, "%.*s needs a value: %s", (int)strcspn(word, "="), word,
                         flag->value);

    arguments->given[flag->slot] = value ? value : "";
    if (flag->slot == SEEP_SLOT_DEFINE)
        SEEP_TRY(SEEP_PUSH(context, &arguments->defines, value));
    if (flag->slot == SEEP_SLOT_NONE)
        SEEP_TRY(SEEP_PUSH(context, &arguments->settings, (seep_sweep_setting){flag->name, value}));
    return SEEP_PUSH(context, &self->seen, flag);
}

static seep_status read_operand(reader *self, const char *word)
{
    seep_arguments *arguments = self->arguments;
    if (!arguments->command_named && arguments->operands.count == 0) {
        const seep_command *command = find_command(word);
        if (command) {
            arguments->command = command;
            arguments->command_named = true;
            return SEEP_OK;
        }
        if (strcmp(word, "help") == 0) {
            arguments->given[SEEP_SLOT_HELP] = "";
            return SEEP_OK;
        }
    }
    return SEEP_PUSH(self->context, &arguments->operands, word);
}

/* Reads on past a mistake, since --help may follow it, and reports the first. */
static seep_status read_words(reader *self)
{
    seep_error first = {0};
    bool only_operands = false;
    while (*self->next) {
        const char *word = *self->next++;
        seep_status status = SEEP_OK;
        if (only_operands)
            status = SEEP_PUSH(self->context, &self->arguments->operands, word);
        else if (strcmp(word, "--") == 0)
            only_operands = true;
        else if (word[0] == '-' && word[1] != '\0')
            status = read_option(self, word);
        else
            status = read_operand(self, word);
        if (status != SEEP_OK && first.status == SEEP_OK)
            first = self->context->error;
    }
    self->context->error = first;
    return first.status;
}

static bool starts_with_long_dash(const char *word)
{
    static const char *const DASHES[] = {"–", "—", "−"};
    for (size_t i = 0; i < SEEP_COUNT_OF(DASHES); i++)
        if (strncmp(word, DASHES[i], strlen(DASHES[i])) == 0)
            return true;
    return false;
}

static seep_status check_operands(seep_context *context, const seep_arguments *arguments)
{
    const seep_command *command = arguments->command;
    const char *const *operands = arguments->operands.items;
    if (arguments->operands.count == 0)
        return seep_fail(context, SEEP_ERROR_INPUT,
                         "no %s was given; the usage is 'seep %s %s', see 'seep --help'", command->operand,
                         command->name, command->usage);
    if (arguments->operands.count == 1 || command->id == SEEP_COMMAND_MERGE)
        return SEEP_OK;
    const char *nearest = arguments->command_named ? NULL : seep_nearest_command(operands[0]);
    if (nearest)
        return seep_fail(context, SEEP_ERROR_INPUT, "unknown command '%s'; did you mean '%s'?", operands[0],
                         nearest);
    for (size_t i = 0; i < arguments->operands.count; i++)
        if (starts_with_long_dash(operands[i]))
            return seep_fail(context, SEEP_ERROR_INPUT,
                             "'%s' starts with a long dash, as pasted text may; type plain hyphens",
                             operands[i]);
    if (strchr(operands[1], '=') && command->id != SEEP_COMMAND_ESTIMATE)
        return seep_fail(context, SEEP_ERROR_INPUT, "each constant needs its own -D, as in '-D %s'",
                         operands[1]);
    if (!arguments->command_named && !strpbrk(operands[0], "./-"))
        return seep_fail(context, SEEP_ERROR_INPUT, "unknown command '%s'; 'seep --help' lists the commands",
                         operands[0]);
    return seep_fail(context, SEEP_ERROR_INPUT, "'seep %s' takes one %s, but was given '%s' and '%s'",
                     command->name, command->operand, operands[0], operands[1]);
}

static seep_status check_flag(seep_context *context, const seep_flag *flag, const seep_command *command)
{
    if (flag->commands & command->id)
        return SEEP_OK;
    const seep_command *owner = SEEP_COMMANDS;
    while (!(flag->commands & owner->id))
        owner++;
    return seep_fail(context, SEEP_ERROR_INPUT, "--%s is an option of 'seep %s', not of 'seep %s'",
                     flag->name, owner->name, command->name);
}

static seep_status apply_define(seep_context *context, seep_options *options, const char *define)
{
    const char *equals = strchr(define, '=');
    if (!equals)
        return seep_fail(context, SEEP_ERROR_INPUT, "-D takes NAME=VALUE, as in -D N=8, not '%s'", define);
    if (strpbrk(equals, ",:"))
        return seep_fail(context, SEEP_ERROR_INPUT,
                         "-D %s gives several values, which only 'seep sweep' takes; a decimal has a point",
                         define);
    seep_buffer name = {.context = context};
    seep_buffer_add(&name, define, (size_t)(equals - define));
    seep_status status = name.status;
    if (status == SEEP_OK)
        status = seep_options_define(options, name.data, equals + 1, &context->error);
    seep_buffer_free(&name);
    return status;
}

static seep_status make_options(seep_context *context, seep_arguments *arguments)
{
    seep_error *error = &context->error;
    SEEP_TRY(seep_options_new(&arguments->options, error));
    seep_options *options = arguments->options;
    for (size_t i = 0; i < arguments->settings.count; i++) {
        const seep_sweep_setting *setting = &arguments->settings.items[i];
        SEEP_TRY(seep_options_set(options, setting->name, setting->value, error));
    }
    if (arguments->given[SEEP_SLOT_MATRIX] || arguments->given[SEEP_SLOT_REPORT])
        SEEP_TRY(seep_options_set(options, "keep-channel", NULL, error));

    /* A sweep gives each of its points its own constants and its own checkpoint. */
    if (arguments->command->id == SEEP_COMMAND_SWEEP)
        return SEEP_OK;
    if (arguments->given[SEEP_SLOT_CHECKPOINT])
        SEEP_TRY(seep_options_set(options, "checkpoint", arguments->given[SEEP_SLOT_CHECKPOINT], error));
    for (size_t i = 0; i < arguments->defines.count; i++)
        SEEP_TRY(apply_define(context, options, arguments->defines.items[i]));
    return SEEP_OK;
}

static seep_status read_all(reader *self)
{
    seep_context *context = self->context;
    seep_arguments *arguments = self->arguments;
    const seep_status status = read_words(self);
    if (arguments->given[SEEP_SLOT_HELP] || arguments->given[SEEP_SLOT_VERSION])
        return SEEP_OK;
    SEEP_TRY(status);
    SEEP_TRY(check_operands(context, arguments));
    const seep_command *command = arguments->command;
    for (size_t i = 0; i < self->seen.count; i++)
        SEEP_TRY(check_flag(context, self->seen.items[i], command));
    SEEP_TRY(make_options(context, arguments));
    const unsigned writers = SEEP_COMMAND_SWEEP | SEEP_COMMAND_MERGE | SEEP_COMMAND_PLOT;
    if ((command->id & writers) && !arguments->given[SEEP_SLOT_OUTPUT])
        return seep_fail(context, SEEP_ERROR_INPUT, "'seep %s' needs --output FILE", command->name);
    return SEEP_OK;
}

seep_status seep_arguments_read(seep_context *context, const char *const *words, seep_arguments *arguments)
{
    *arguments = (seep_arguments){.command = SEEP_COMMANDS, .words = words};
    reader self = {.context = context, .arguments = arguments, .next = words};
    const seep_status status = read_all(&self);
    seep_free(context, self.seen.items);
    return status;
}

void seep_arguments_free(seep_context *context, seep_arguments *arguments)
{
    seep_options_free(arguments->options);
    seep_free(context, arguments->operands.items);
    seep_free(context, arguments->defines.items);
    seep_free(context, arguments->settings.items);
}

bool seep_arguments_include(const seep_arguments *arguments, const char *name)
{
    for (size_t i = 0; i < arguments->settings.count; i++)
        if (strcmp(arguments->settings.items[i].name, name) == 0)
            return true;
    return false;
}

void seep_add_command_line(seep_buffer *out, const seep_arguments *arguments)
{
    seep_buffer_print(out, "seep");
    for (const char *const *word = arguments->words; *word; word++) {
        const char *quote = strpbrk(*word, " \t\n\"'\\$`!&;|<>(){}[]*?#~") ? "'" : "";
        seep_buffer_print(out, " %s", quote);
        for (const char *c = *word; *c; c++) {
            if (*c == '\'')
                seep_buffer_print(out, "'\\'"); /* ends the quotes, escapes it, and starts them again */
            seep_buffer_add(out, c, 1);
        }
        seep_buffer_print(out, "%s", quote);
    }
}
