#include "ir/program.h"

void seep_program_free(seep_context *context, seep_program *program)
{
    seep_free(context, program->code.items);
    seep_free(context, program->variables.items);
    seep_free(context, program->secrets.items);
    seep_free(context, program->inputs.items);
    seep_free(context, program->outputs.items);
    seep_free(context, program->tables.items);
    seep_free(context, program->segments.items);
    seep_free(context, program->distributions.items);
    *program = (seep_program){0};
}

void seep_program_pack(const seep_program *program, seep_buffer *buffer)
{
    SEEP_BUFFER_ADD_VECTOR(buffer, &program->code);
    SEEP_BUFFER_ADD_VECTOR(buffer, &program->variables);
    SEEP_BUFFER_ADD_VECTOR(buffer, &program->secrets);
    SEEP_BUFFER_ADD_VECTOR(buffer, &program->inputs);
    SEEP_BUFFER_ADD_VECTOR(buffer, &program->outputs);
    SEEP_BUFFER_ADD_VECTOR(buffer, &program->tables);
    SEEP_BUFFER_ADD_VECTOR(buffer, &program->segments);
    SEEP_BUFFER_ADD_VECTOR(buffer, &program->distributions);
    seep_buffer_add_u64(buffer, program->most_steps);
}

seep_status seep_program_unpack(seep_cursor *cursor, const seep_source *source, seep_program *program)
{
    *program = (seep_program){.source = *source};
    SEEP_CURSOR_VECTOR(cursor, &program->code);
    SEEP_CURSOR_VECTOR(cursor, &program->variables);
    SEEP_CURSOR_VECTOR(cursor, &program->secrets);
    SEEP_CURSOR_VECTOR(cursor, &program->inputs);
    SEEP_CURSOR_VECTOR(cursor, &program->outputs);
    SEEP_CURSOR_VECTOR(cursor, &program->tables);
    SEEP_CURSOR_VECTOR(cursor, &program->segments);
    SEEP_CURSOR_VECTOR(cursor, &program->distributions);
    program->most_steps = seep_cursor_u64(cursor);
    if (cursor->status != SEEP_OK)
        seep_program_free(cursor->context, program);
    return cursor->status;
}

seep_status seep_program_copy(seep_context *context, const seep_program *program, seep_program *copy)
{
    seep_buffer buffer = {.context = context};
    seep_program_pack(program, &buffer);
    seep_cursor cursor = {
        .context = context, .data = buffer.data, .size = buffer.size, .status = buffer.status};
    const seep_status status = seep_program_unpack(&cursor, &program->source, copy);
    seep_buffer_free(&buffer);
    return status;
}

seep_status seep_program_add_variable(seep_context *context, seep_program *program, seep_range range,
                                      uint32_t *variable)
{
    *variable = (uint32_t)program->variables.count;
    return SEEP_PUSH(context, &program->variables, (seep_variable){.range = range, .array = SEEP_NONE});
}

seep_range seep_distribution_range(const seep_program *program, uint32_t distribution)
{
    const seep_segments segments = seep_distribution_segments(program, distribution);
    return (seep_range){segments.items[0].values.low, segments.items[segments.count - 1].values.high};
}

double seep_distribution_peak(seep_segments segments)
{
    double peak = segments.items[0].log2_each;
    for (size_t i = 1; i < segments.count; i++)
        peak = SEEP_MAX(peak, segments.items[i].log2_each);
    return peak;
}

double seep_distribution_size(seep_segments segments)
{
    double size = 0;
    for (size_t i = 0; i < segments.count; i++)
        size += seep_range_size(segments.items[i].values);
    return size;
}

double seep_draw_outcomes(const seep_program *program, const seep_instruction *draw)
{
    if (draw->op == SEEP_OP_CHOOSE)
        return seep_distribution_size(seep_distribution_segments(program, draw->link));
    return seep_range_size(program->variables.items[draw->result].range);
}

const seep_segment *seep_distribution_find(const seep_program *program, uint32_t distribution, int64_t value)
{
    const seep_segments segments = seep_distribution_segments(program, distribution);
    size_t low = 0, high = segments.count - 1;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (segments.items[middle].values.high < value)
            low = middle + 1;
        else
            high = middle;
    }
    return &segments.items[low];
}

double seep_prior_entropy_of(const seep_program *program)
{
    seep_sum entropy = {0};
    for (size_t i = 0; i < program->secrets.count; i++) {
        const seep_segments segments = seep_distribution_segments(program, program->secrets.items[i].prior);
        for (size_t j = 0; j < segments.count; j++)
            seep_sum_add(&entropy, -segments.items[j].mass * segments.items[j].log2_each);
    }
    return seep_sum_value(entropy);
}

size_t seep_instruction_storage(const seep_program *program, const seep_instruction *instruction,
                                uint32_t storage[SEEP_MOST_MENTIONS])
{
    const bool indexes = instruction->op == SEEP_OP_LOAD || instruction->op == SEEP_OP_STORE;
    const uint32_t mentioned[SEEP_MOST_MENTIONS] = {instruction->a.variable, instruction->b.variable,
                                                    indexes ? instruction->link : SEEP_NONE,
                                                    instruction->result};
    size_t count = 0;
    for (size_t i = 0; i < SEEP_MOST_MENTIONS; i++)
        if (mentioned[i] != SEEP_NONE)
            storage[count++] = seep_storage_of(program, mentioned[i]);
    return count;
}

size_t seep_successors(const seep_program *program, uint32_t pc, uint32_t next[2])
{
    const seep_instruction *instruction = &program->code.items[pc];
    next[0] = pc + 1;
    next[1] = instruction->link + 1;
    switch (instruction->op) {
    case SEEP_OP_IF:
    case SEEP_OP_WHILE:
        return 2;
    case SEEP_OP_ELSE:
    case SEEP_OP_REPEAT:
        next[0] = next[1];
        return 1;
    case SEEP_OP_RETURN:
        return 0;
    default:
        return 1;
    }
}

bool seep_reads_secret(const seep_program *program, const seep_instruction *instruction)
{
    const size_t secrets = program->secrets.count;
    return instruction->a.variable < secrets || instruction->b.variable < secrets ||
           (instruction->op == SEEP_OP_LOAD && instruction->link < secrets);
}
