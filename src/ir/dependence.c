/* From where a run can still read a secret. */
#include "ir/passes.h"

seep_status seep_find_secret_reads(seep_context *context, const seep_program *program, uint32_t **reads)
{
    uint32_t *found = NULL;
    SEEP_TRY(SEEP_NEW(context, found, program->code.count));
    memset(found, 0xFF, program->code.count * sizeof *found);
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t pc = (uint32_t)program->code.count; pc-- > 0;) {
            uint32_t next[2], read = seep_reads_secret(program, &program->code.items[pc]) ? pc : SEEP_NONE;
            for (size_t i = seep_successors(program, pc, next); i-- > 0;)
                read = SEEP_MIN(read, found[next[i]]);
            changed = changed || read != found[pc];
            found[pc] = read;
        }
    }
    *reads = found;
    return SEEP_OK;
}
