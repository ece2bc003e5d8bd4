/* The command line, read and checked. */
#ifndef SEEP_CLI_ARGUMENTS_H
#define SEEP_CLI_ARGUMENTS_H

#include "cli/catalog.h"
#include "sweep/sweep.h"

/* Texts point into the words of the command line. */
typedef struct seep_arguments {
    const seep_command *command;
    bool command_named; /* and not taken by default */
    SEEP_VECTOR(const char *) operands;
    const char *given[SEEP_SLOT_COUNT]; /* the last value of each; "" for a switch, NULL if there was none */
    SEEP_VECTOR(const char *) defines;
    SEEP_VECTOR(seep_sweep_setting) settings; /* the options that belong to the library */
    seep_options *options;                    /* holds them too, and, but for a sweep, the constants */
    const char *const *words;                 /* after the program's name; ends with NULL */
} seep_arguments;

/* Opens no file. With --help or --version nothing else counts. Free `arguments` even if this fails. */
seep_status seep_arguments_read(seep_context *context, const char *const *words, seep_arguments *arguments);
void seep_arguments_free(seep_context *context, seep_arguments *arguments);

/* Whether an option of the library was given. */
bool seep_arguments_include(const seep_arguments *arguments, const char *name);

/* The command that `word` may be a slip for, or NULL. */
const char *seep_nearest_command(const char *word);

/* The command line as a shell would take it. */
void seep_add_command_line(seep_buffer *out, const seep_arguments *arguments);

#endif
