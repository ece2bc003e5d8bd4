/* stopwatch FILE COMMAND...: runs the command, and writes its seconds, its processor seconds and its peak
 * memory in KiB to the file. A child's peak starts at its parent's size, so the parent has to be this small.
 */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec * 1e-6;
}

static int fail(const char *what)
{
    perror(what);
    return EXIT_FAILURE;
}

int main(int count, char **arguments)
{
    if (count < 3) {
        fputs("usage: stopwatch FILE COMMAND...\n", stderr);
        return EXIT_FAILURE;
    }
    const double started = now();
    const pid_t child = fork();
    if (child == 0) {
        execvp(arguments[2], arguments + 2);
        _exit(fail(arguments[2]));
    }
    int status = 0;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) < 0)
        return fail(arguments[2]);
    const double seconds = now() - started;

    FILE *file = fopen(arguments[1], "w");
    if (!file)
        return fail(arguments[1]);
    fprintf(file, "%.6f %.6f %ld\n", seconds, seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime),
            usage.ru_maxrss);
    if (fclose(file) != 0)
        return fail(arguments[1]);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
