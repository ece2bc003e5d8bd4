#include "sweep/note.h"

#include <limits.h>
#include <stdio.h>

void seep_sweep_note(const seep_sweep_listener *listener, const char *format, ...)
{
    if (!listener || !listener->note)
        return;
    char line[PATH_MAX + 256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    listener->note(listener->user, line);
}
