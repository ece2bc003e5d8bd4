#include "sweep/gnuplot.h"

#include <errno.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAMS = 3 };

/* Gnuplot reads backslashes and backquotes before it reads quotation marks, so neither may stay. */
void seep_gnuplot_quote(const char *text, seep_buffer *script)
{
    seep_buffer_add(script, "'", 1);
    for (; *text; text++) {
        if (*text == '\'' || *text == '`')
            seep_buffer_print(script, "\u2019");
        else
            seep_buffer_add(script, (unsigned char)*text < ' ' || *text == '\\' ? " " : text, 1);
    }
    seep_buffer_add(script, "'", 1);
}

/* Returns 0, or the errno of what failed. */
static int spawn(FILE *const streams[STREAMS], pid_t *child)
{
    char program[] = "gnuplot", plain[] = "--default-settings";
    char *const arguments[] = {program, plain, NULL};
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause != 0)
        return cause;
    for (int i = 0; i < STREAMS && cause == 0; i++)
        cause = posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
    if (cause == 0)
        cause = posix_spawnp(child, program, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

static seep_status read_back(FILE *stream, seep_buffer *into)
{
    char piece[BUFSIZ];
    rewind(stream);
    for (size_t got = 0; (got = fread(piece, 1, sizeof piece, stream)) > 0;)
        seep_buffer_add(into, piece, got);
    if (ferror(stream))
        return seep_fail(into->context, SEEP_ERROR_SYSTEM, "cannot read what gnuplot wrote: %s",
                         strerror(errno));
    return into->status;
}

/* The last line that gnuplot printed says what went wrong. */
static seep_status report_failure(seep_context *context, FILE *messages)
{
    char line[512] = "", last[sizeof line] = "it gave no reason";
    rewind(messages);
    while (fgets(line, sizeof line, messages)) {
        const char *words = line + strspn(line, " \t\n");
        if (*words)
            snprintf(last, sizeof last, "%.*s", (int)strcspn(words, "\n"), words);
    }
    return seep_fail(context, SEEP_ERROR_SYSTEM, "gnuplot could not draw the plot: %s", last);
}

static seep_status run(FILE *const streams[STREAMS], const seep_buffer *script, seep_buffer *picture)
{
    seep_context *context = picture->context;
    FILE *input = streams[STDIN_FILENO];
    if (!input || !streams[STDOUT_FILENO] || !streams[STDERR_FILENO] ||
        fwrite(script->data, 1, script->size, input) != script->size || fflush(input) != 0 ||
        fseek(input, 0, SEEK_SET) != 0)
        return seep_fail(context, SEEP_ERROR_SYSTEM, "cannot write a temporary file for gnuplot: %s",
                         strerror(errno));
    pid_t child = 0;
    const int cause = spawn(streams, &child);
    if (cause != 0)
        return seep_fail(context, SEEP_ERROR_SYSTEM,
                         "cannot run gnuplot, which draws the plot: %s; install it (Debian: gnuplot-nox)",
                         strerror(cause));
    int ending = 0;
    while (waitpid(child, &ending, 0) < 0 && errno == EINTR)
        continue;
    SEEP_TRY(read_back(streams[STDOUT_FILENO], picture));
    return ending == 0 && picture->size > 0 ? SEEP_OK : report_failure(context, streams[STDERR_FILENO]);
}

/* Files in place of pipes, so that neither side can block the other. */
seep_status seep_gnuplot_run(const seep_buffer *script, seep_buffer *picture)
{
    SEEP_TRY(script->status);
    FILE *const streams[STREAMS] = {tmpfile(), tmpfile(), tmpfile()};
    const seep_status status = run(streams, script, picture);
    for (int i = 0; i < STREAMS; i++)
        if (streams[i])
            fclose(streams[i]);
    return status;
}
