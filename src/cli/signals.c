#include "cli/signals.h"

#include "base/context.h"

#include <stdatomic.h>

static volatile sig_atomic_t stop;

static void handle(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static void request_stop(int number)
{
    (void)number;
    stop = 1;
}

/* timeout(1) and others send one signal twice, to the process and to its group, so a repeat counts only
 * after a pause. seep_now only calls clock_gettime, which a handler may. */
static void interrupt(int number)
{
    static atomic_llong first_millisecond;
    const long long now = (long long)(seep_now() * 1000);
    if (first_millisecond == 0)
        first_millisecond = now;
    if (now - first_millisecond >= 1000) {
        handle(number, SIG_DFL);
        raise(number);
    }
    stop = 1;
}

void seep_ignore_write_signals(void)
{
    handle(SIGPIPE, SIG_IGN);
    handle(SIGXFSZ, SIG_IGN);
}

const volatile sig_atomic_t *seep_catch_stop_signals(void)
{
    handle(SIGUSR1, request_stop);
    handle(SIGTERM, request_stop);
    handle(SIGINT, interrupt);
    return &stop;
}
