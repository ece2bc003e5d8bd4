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

uint32_t seep_statement_end(const seep_program *program, uint32_t pc)
{
    const seep_instruction *code = program->code.items;
    if (code[pc].op == SEEP_OP_IF)
        return code[code[pc].link].link + 1;
    return code[pc].op == SEEP_OP_LOOP ? code[pc].link + 1 : pc + 1;
}
