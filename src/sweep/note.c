#include "sweep/note.h"

#include "base/numbers.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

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

/* 0 if it is not set. */
static int64_t number_in_environment(const char *name)
{
    const char *text = getenv(name);
    int64_t number = 0;
    return text && seep_parse_integer(text, &number) ? number : 0;
}

const char *seep_sweep_launch_warning(const seep_cluster *cluster)
{
    if (seep_cluster_size(cluster) > 1)
        return NULL;
    if (number_in_environment("SLURM_STEP_NUM_TASKS") > 1 && number_in_environment("SLURM_PROCID") == 0)
        return "Slurm started several tasks, but they did not join one MPI job, so each does the whole work "
               "alone; use 'srun --mpi=pmix', or mpirun in place of srun";
    if ((number_in_environment("OMPI_COMM_WORLD_SIZE") > 1 &&
         number_in_environment("OMPI_COMM_WORLD_RANK") == 0) ||
        (number_in_environment("PMI_SIZE") > 1 && number_in_environment("PMI_RANK") == 0))
        return "several processes were launched, but they did not join one MPI job, so each does the whole "
               "work "
               "alone; use the mpirun of the MPI library that seep was built with";
    return NULL;
}
