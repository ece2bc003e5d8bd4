/* The commands and the options of the program. Parsing and --help both read these tables. */
#ifndef SEEP_CLI_CATALOG_H
#define SEEP_CLI_CATALOG_H

#include "base/buffer.h"

/* Each is a bit, so that an option can name the commands that take it. */
typedef enum seep_command_id {
    SEEP_COMMAND_ANALYZE = 1 << 0,
    SEEP_COMMAND_CHECK = 1 << 1,
    SEEP_COMMAND_EXPLAIN = 1 << 2,
    SEEP_COMMAND_SWEEP = 1 << 3,
    SEEP_COMMAND_MERGE = 1 << 4,
    SEEP_COMMAND_PLOT = 1 << 5,
    SEEP_COMMAND_ESTIMATE = 1 << 6
} seep_command_id;

typedef struct seep_command {
    seep_command_id id;
    const char *name;
    const char *usage;   /* what follows the name */
    const char *operand; /* what the operand is, in words */
    const char *summary;
} seep_command;

/* Which value of the program an option gives. */
typedef enum seep_slot {
    SEEP_SLOT_NONE, /* it is the library's alone */
    SEEP_SLOT_DEFINE,
    SEEP_SLOT_JSON,
    SEEP_SLOT_OUTPUT,
    SEEP_SLOT_MATRIX,
    SEEP_SLOT_REPORT,
    SEEP_SLOT_DOT,
    SEEP_SLOT_POINTS,
    SEEP_SLOT_SHARD,
    SEEP_SLOT_RETRY,
    SEEP_SLOT_PLOT,
    SEEP_SLOT_AGAINST,
    SEEP_SLOT_CHECKPOINT,
    SEEP_SLOT_QUIET,
    SEEP_SLOT_HELP,
    SEEP_SLOT_VERSION,
    SEEP_SLOT_COUNT
} seep_slot;

typedef struct seep_flag {
    const char *name;
    const char *value; /* what --help calls it; NULL for a switch */
    const char *summary;
    unsigned commands; /* of seep_command_id */
    seep_slot slot;
    char letter;         /* of its short form, if it has one */
    const char *heading; /* in --help, over this option and those after it */
} seep_flag;

/* Each ends with an entry that has no name. The first command is the default. */
extern const seep_command SEEP_COMMANDS[];
extern const seep_flag SEEP_FLAGS[];

/* The text of --help, for one command, or for all if `command` is NULL. */
void seep_add_help(seep_buffer *out, const seep_command *command);

#endif
