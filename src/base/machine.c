/* How much memory this process may safely take. */
#include "base/memory.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* The number that a file starts with; no limit if it is missing or says "max". */
static uint64_t read_limit(const char *path)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return UINT64_MAX;
    char line[32];
    const uint64_t limit = fgets(line, sizeof line, file) ? strtoull(line, NULL, 10) : 0;
    (void)fclose(file);
    return limit > 0 ? limit : UINT64_MAX;
}

/* The least limit on a group and its ancestors. Slurm sets it on the job, above the task's own group. */
static uint64_t group_limit(const char *mount, char *group, const char *name)
{
    uint64_t least = UINT64_MAX;
    for (;;) {
        char path[PATH_MAX];
        if (snprintf(path, sizeof path, "%s%s/%s", mount, group, name) < (int)sizeof path) {
            const uint64_t limit = read_limit(path);
            least = SEEP_MIN(least, limit);
        }
        char *slash = strrchr(group, '/');
        if (!slash)
            return least;
        *slash = '\0';
    }
}

static uint64_t cgroup_limit(void)
{
    static const char version_2[] = "0::", version_1[] = ":memory:";
    FILE *file = fopen("/proc/self/cgroup", "re");
    if (!file)
        return UINT64_MAX;
    uint64_t least = UINT64_MAX;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *controller = strstr(line, version_1);
        uint64_t limit = UINT64_MAX;
        if (strncmp(line, version_2, strlen(version_2)) == 0)
            limit = group_limit("/sys/fs/cgroup", line + strlen(version_2), "memory.max");
        else if (controller)
            limit =
                group_limit("/sys/fs/cgroup/memory", controller + strlen(version_1), "memory.limit_in_bytes");
        least = SEEP_MIN(least, limit);
    }
    (void)fclose(file);
    return least;
}

size_t seep_default_memory_limit(void)
{
    uint64_t allowed = cgroup_limit();
    const long pages = sysconf(_SC_PHYS_PAGES), page = sysconf(_SC_PAGESIZE);
    if (pages > 0 && page > 0)
        allowed = SEEP_MIN(allowed, (uint64_t)pages * (uint64_t)page);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        allowed = SEEP_MIN(allowed, (uint64_t)limit.rlim_cur);
    return (size_t)SEEP_MIN(allowed / 2, (uint64_t)SIZE_MAX);
}
