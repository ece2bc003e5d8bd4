#include "cli/console.h"

#include "report/escape.h"
#include "report/wording.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { BAR_CELLS = 20, USUAL_COLUMNS = 80 };

/* A short run shows nothing. In a log, each wait is as long as the run so far, up to a minute. */
static const double BAR_DELAY = 0.3, FIRST_LOG_DELAY = 2, LONGEST_LOG_DELAY = 60;

void seep_console_init(seep_console *console)
{
    const char *kind = getenv("TERM");
    const bool terminal = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
    const double now = seep_now();
    *console = (seep_console){.terminal = terminal,
                              .started = now,
                              .next_progress = now + (terminal ? BAR_DELAY : FIRST_LOG_DELAY)};
}

void seep_console_clear(seep_console *console)
{
    if (console->bar_shown)
        fputs("\r\033[K", stderr);
    console->bar_shown = false;
}

/* Says `lines` in one write, so that nothing comes between them, and frees them. Should memory have run out,
 * it says `bare` instead. */
static void say(seep_console *console, seep_buffer *lines, const char *bare)
{
    seep_console_clear(console);
    if (lines->status == SEEP_OK)
        fputs(seep_buffer_text(lines), stderr);
    else
        fprintf(stderr, "seep: %s\n", bare);
    seep_buffer_free(lines);
}

static void say_line(seep_console *console, const char *prefix, const char *text)
{
    seep_context context;
    seep_context_init(&context);
    seep_buffer line = {.context = &context};
    seep_buffer_print(&line, "seep: %s", prefix);
    seep_add_printable(&line, text);
    seep_buffer_print(&line, "\n");
    say(console, &line, text);
}

void seep_console_warn(seep_console *console, const char *warning)
{
    say_line(console, "warning: ", warning);
}

void seep_console_note(void *console, const char *line)
{
    say_line(console, "", line);
}

void seep_console_error(seep_console *console, const seep_error *error)
{
    seep_context context;
    seep_context_init(&context);
    seep_buffer lines = {.context = &context};
    seep_add_printable(&lines, *error->file ? error->file : "seep");
    if (*error->file && error->line)
        seep_buffer_print(&lines, ":%" PRIu64, error->line);
    if (*error->file && error->line && error->column)
        seep_buffer_print(&lines, ":%" PRIu32, error->column);
    seep_buffer_print(&lines, ": error: ");
    seep_add_printable(&lines, error->message);
    seep_buffer_print(&lines, "\n");
    if (*error->excerpt) {
        seep_add_printable(&lines, error->excerpt);
        seep_buffer_print(&lines, "\n%*s^\n", (int)error->caret, "");
    }
    say(console, &lines, error->message);
}

static void describe(const seep_progress *progress, char *text, size_t size)
{
    const seep_phrase spent = seep_say_duration(ceil(progress->seconds));
    if (progress->fraction < 0)
        snprintf(text, size, "%s: %s so far", progress->phase, spent.text);
    else if (progress->seconds_left < 0)
        snprintf(text, size, "%s: %.0f%% after %s", progress->phase, floor(100 * progress->fraction),
                 spent.text);
    else
        snprintf(text, size, "%s: %.0f%%, about %s left", progress->phase, floor(100 * progress->fraction),
                 seep_say_duration(ceil(progress->seconds_left)).text);
}

/* The line is cut to the terminal's width, since one that wraps cannot be drawn over. */
static void draw_bar(seep_console *console, double fraction, const char *description)
{
    char bar[BAR_CELLS + 1] = "";
    for (int cell = 0; cell < BAR_CELLS; cell++)
        bar[cell] = cell + 1 <= fraction * BAR_CELLS ? '#' : '.';
    struct winsize window = {0};
    const bool sized = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    const int room = (sized ? window.ws_col : USUAL_COLUMNS) - 1, taken = BAR_CELLS + 3;
    if (fraction >= 0 && room >= 3 * taken)
        fprintf(stderr, "\r[%s] %.*s\033[K", bar, room - taken, description);
    else
        fprintf(stderr, "\r%.*s\033[K", room, description);
    console->bar_shown = true;
}

void seep_console_progress(void *console, const seep_progress *progress)
{
    seep_console *self = console;
    const double now = seep_now();
    if (now < self->next_progress)
        return;
    char description[256];
    describe(progress, description, sizeof description);
    if (self->terminal) {
        draw_bar(self, progress->fraction, description);
    } else {
        seep_console_note(self, description);
        self->next_progress = now + fmin(now - self->started, LONGEST_LOG_DELAY);
    }
}
