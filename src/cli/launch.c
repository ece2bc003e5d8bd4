#include "cli/launch.h"

#include "base/numbers.h"

#include <stdlib.h>

/* 0 if it is not set. */
static int64_t number_in(const char *variable)
{
    const char *text = getenv(variable);
    int64_t number = 0;
    return text && seep_parse_integer(text, &number) ? number : 0;
}

static bool is_first_of_several(const char *size, const char *rank)
{
    return number_in(size) > 1 && number_in(rank) == 0;
}

bool seep_is_later_rank(void)
{
    return number_in("OMPI_COMM_WORLD_RANK") > 0 || number_in("PMIX_RANK") > 0 || number_in("PMI_RANK") > 0;
}

const char *seep_launch_warning(const seep_cluster *cluster)
{
    if (seep_cluster_size(cluster) > 1)
        return NULL;
    if (is_first_of_several("SLURM_STEP_NUM_TASKS", "SLURM_PROCID"))
        return "Slurm started several tasks, but they did not join one MPI job, so each does the whole work "
               "alone; use 'srun --mpi=pmix', or mpirun in place of srun";
    if (is_first_of_several("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK") ||
        is_first_of_several("PMI_SIZE", "PMI_RANK"))
        return "several processes were launched, but they did not join one MPI job, so each does the whole "
               "work alone; use the mpirun of the MPI library that seep was built with";
    return NULL;
}
