#include "cli/catalog.h"

#include <stdio.h>

enum {
    OF_MODELS = SEEP_COMMAND_ANALYZE | SEEP_COMMAND_CHECK | SEEP_COMMAND_EXPLAIN | SEEP_COMMAND_SWEEP,
    OF_ANALYSES = OF_MODELS | SEEP_COMMAND_ESTIMATE,
    OF_RESULTS = SEEP_COMMAND_ANALYZE | SEEP_COMMAND_ESTIMATE,
    OF_LONG_RUNS = SEEP_COMMAND_ANALYZE | SEEP_COMMAND_SWEEP,
    OF_ALL = OF_ANALYSES | SEEP_COMMAND_MERGE | SEEP_COMMAND_PLOT
};

const seep_command SEEP_COMMANDS[] = {
    {SEEP_COMMAND_ANALYZE, "analyze", "MODEL", "model", "the leakage of a model; the default command"},
    {SEEP_COMMAND_CHECK, "check", "MODEL", "model", "read and check a model, nothing more"},
    {SEEP_COMMAND_EXPLAIN, "explain", "MODEL", "model", "the source with ranges, cut points and methods"},
    {SEEP_COMMAND_SWEEP, "sweep", "MODEL -o FILE", "model", "a row for each point of a grid of constants"},
    {SEEP_COMMAND_MERGE, "merge", "SHARD... -o FILE", "shard", "join the shards of a sweep"},
    {SEEP_COMMAND_PLOT, "plot", "TABLE -o FILE", "table", "draw a sweep as SVG or PNG, through gnuplot"},
    {SEEP_COMMAND_ESTIMATE, "estimate", "FILE", "data file",
     "the leakage from traces, a matrix or a manifest"},
    {0},
};

const seep_flag SEEP_FLAGS[] = {
    {"define", "NAME=VALUE", "set a constant; in a sweep also 1,2,5 or 4:20:2", OF_MODELS, SEEP_SLOT_DEFINE,
     'D', .heading = "Analysis"},
    {"method", "NAME", "auto (default), precise, statistical, hybrid, rows", .commands = OF_MODELS},
    {"samples", "N", "a fixed total budget, such as 1e9", .commands = OF_MODELS},
    {"precision", "BITS", "sample to this half-width (0.001; rows: 0.01)", .commands = OF_MODELS},
    {"confidence", "P", "of the interval (0.95)", .commands = OF_ANALYSES},
    {"seed", "N", "one seed, one result, on any ranks (1)", .commands = OF_ANALYSES},
    {"measures", "LIST", "further measures, or all", .commands = OF_ANALYSES},
    {"gain", "FILE", "the gain function for g-leakage", .commands = OF_ANALYSES},

    {"prior", "known|sampled", "run each secret on its own, or draw it", .commands = OF_ANALYSES,
     .heading = "Variants of the estimator"},
    {"target", "leakage|entropy", "which variance the allocation minimises", .commands = OF_ANALYSES},
    {"no-abstraction", NULL, "never let one sampled row stand for many secrets", .commands = OF_MODELS},
    {"no-adaptive", NULL, "do not move samples to where the variance is", .commands = OF_MODELS},

    {"json", NULL, "give the result as JSON", OF_RESULTS | SEEP_COMMAND_SWEEP, SEEP_SLOT_JSON,
     .heading = "Output"},
    {"output", "FILE", "write there; a name in .json implies --json", OF_ALL & ~SEEP_COMMAND_CHECK,
     SEEP_SLOT_OUTPUT, .letter = 'o'},
    {"matrix", "FILE", "write the channel matrix as CSV", OF_RESULTS, .slot = SEEP_SLOT_MATRIX},
    {"report", "FILE.html", "write a page with the result and its charts", OF_RESULTS,
     .slot = SEEP_SLOT_REPORT},
    {"dot", NULL, "explain as a control-flow graph for Graphviz", SEEP_COMMAND_EXPLAIN,
     .slot = SEEP_SLOT_DOT},
    {"quiet", NULL, "show no progress", OF_ALL, SEEP_SLOT_QUIET, .letter = 'q'},

    {"max-memory", "SIZE", "such as 512M or 4G (a safe share of the machine)", .commands = OF_ANALYSES,
     .heading = "Limits and checkpoints"},
    {"max-steps", "N", "a longer run counts as not ending (1e6)", .commands = OF_MODELS},
    {"time-limit", "SECONDS", "then report what there is", .commands = OF_ANALYSES},
    {"checkpoint", "FILE", "save progress; resume if the file exists", OF_LONG_RUNS,
     .slot = SEEP_SLOT_CHECKPOINT},
    {"checkpoint-every", "SECONDS", "how often to save (60)", .commands = OF_LONG_RUNS},

    {"points", "FILE", "take the points from a CSV file", SEEP_COMMAND_SWEEP, SEEP_SLOT_POINTS,
     .heading = "Sweeps"},
    {"shard", "I/N", "do only this share of the points", SEEP_COMMAND_SWEEP, .slot = SEEP_SLOT_SHARD},
    {"retry", NULL, "do again the points that failed or ran out of time", SEEP_COMMAND_SWEEP,
     .slot = SEEP_SLOT_RETRY},
    {"plot", "FILE", "draw the finished sweep as SVG or PNG", SEEP_COMMAND_SWEEP, .slot = SEEP_SLOT_PLOT},
    {"against", "NAME", "the constant on the plot's horizontal axis", SEEP_COMMAND_SWEEP | SEEP_COMMAND_PLOT,
     .slot = SEEP_SLOT_AGAINST},

    {"secret", "COLUMNS", "by name or number (the first)", .commands = SEEP_COMMAND_ESTIMATE,
     .heading = "Recorded data"},
    {"observable", "COLUMNS", "by name or number (the rest)", .commands = SEEP_COMMAND_ESTIMATE},
    {"count", "COLUMN", "how often each line occurred", .commands = SEEP_COMMAND_ESTIMATE},
    {"bins", "N", "group numeric outputs, such as timings", .commands = SEEP_COMMAND_ESTIMATE},
    {"channel", NULL, "the CSV is a channel matrix", .commands = SEEP_COMMAND_ESTIMATE},
    {"prior-file", "FILE", "the prior to use", .commands = SEEP_COMMAND_ESTIMATE},

    {"help", NULL, "show this, or the part for one command", OF_ALL, SEEP_SLOT_HELP, 'h',
     .heading = "About seep"},
    {"version", NULL, "show the version", OF_ALL, SEEP_SLOT_VERSION, .letter = 'V'},
    {0},
};

enum { HELP_COLUMN = 28 };

static void add_flags(seep_buffer *out, unsigned commands)
{
    const char *heading = NULL;
    for (const seep_flag *flag = SEEP_FLAGS; flag->name; flag++) {
        if (flag->heading)
            heading = flag->heading;
        if (!(flag->commands & commands))
            continue;
        if (heading)
            seep_buffer_print(out, "\n%s:\n", heading);
        heading = NULL;
        const char short_form[] = {'-', flag->letter, ',', ' ', '\0'};
        char form[64];
        snprintf(form, sizeof form, "%s--%s %s", flag->letter ? short_form : "", flag->name,
                 flag->value ? flag->value : "");
        seep_buffer_print(out, "  %-*s%s\n", HELP_COLUMN, form, flag->summary);
    }
}

static void add_commands(seep_buffer *out)
{
    seep_buffer_print(out,
                      "Usage: seep [COMMAND] FILE [OPTION]...\n"
                      "Measures how many bits of a secret a probabilistic system leaks.\n"
                      "Under mpirun or srun, the ranks share the work. FILE may be - for standard input.\n"
                      "\nCommands:\n");
    for (const seep_command *command = SEEP_COMMANDS; command->name; command++) {
        char form[64];
        snprintf(form, sizeof form, "%s %s", command->name, command->usage);
        seep_buffer_print(out, "  %-*s%s\n", HELP_COLUMN, form, command->summary);
    }
}

void seep_add_help(seep_buffer *out, const seep_command *command)
{
    if (command)
        seep_buffer_print(out, "Usage: seep %s %s [OPTION]...\n  %s\n", command->name, command->usage,
                          command->summary);
    else
        add_commands(out);
    add_flags(out, command ? command->id : OF_ALL);
    seep_buffer_print(out, "\nExit status: 0 a result, 1 a failure of the system, 2 bad usage or input,\n"
                           "3 a limit reached with no result, 4 stopped early. See also: man seep\n");
}
