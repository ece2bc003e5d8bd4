/* The commands that work on tables of results: sweep, merge and plot. None of them prints. */
#ifndef SEEP_SWEEP_SWEEP_H
#define SEEP_SWEEP_SWEEP_H

#include "seep/cluster.h"
#include "seep/options.h"

#include <stdbool.h>
#include <stddef.h>

/* An option as it was typed, without the dashes. The value of a switch is NULL. */
typedef struct seep_sweep_setting {
    const char *name, *value;
} seep_sweep_setting;

/* Where a command's words go. Only rank 0 calls these, never two at once, and either may be NULL. */
typedef struct seep_sweep_listener {
    void (*note)(void *user, const char *line); /* for standard error; it has no prefix and no line end */
    seep_progress_fn *progress;
    void *user;
} seep_sweep_listener;

/* Everything is borrowed, and is the same on every rank. A text that was not given is NULL. */
typedef struct seep_sweep_request {
    const char *model;           /* a path; only rank 0 opens it */
    const seep_options *options; /* without the constants of -D, and without --checkpoint */
    const char *const *defines;  /* each -D as typed: "N=4:20:2", "S=1,2,5", "K=3" */
    size_t define_count;
    /* The options given to `options`, in the order typed. Those that cannot change a finished row
     * (max-memory, checkpoint-every and the like) may be included, and are ignored. */
    const seep_sweep_setting *settings;
    size_t setting_count;
    const char *points, *output, *shard, *plot, *against; /* the values of the options of these names */
    const char *checkpoint; /* point number P saves its progress in this path + ".P" */
    bool json;              /* JSON Lines, as for an output named .jsonl or .json */
    bool retry;             /* the points whose rows are failed or partial */
    const volatile sig_atomic_t *stop;
    seep_sweep_listener listener;
} seep_sweep_request;

/* Collective; every rank gets the same status and error. If points failed, the table is whole and the error
 * sums them up. SEEP_STOPPED means that points are left for the next run of the same command. */
seep_status seep_sweep_run(const seep_sweep_request *request, seep_cluster *cluster, seep_error *error);

/* Joins the tables of a sweep's shards into one, in grid order. For one rank. */
seep_status seep_sweep_merge(const char *const *shards, size_t shard_count, const char *output,
                             const seep_sweep_listener *listener, seep_error *error);

/* Draws a sweep's table through gnuplot, as SVG or PNG by the name of `output`. `against` names the constant
 * on the horizontal axis, or is NULL for the first that varies. For one rank. */
seep_status seep_sweep_plot(const char *table, const char *against, const char *output, seep_error *error);

#endif
