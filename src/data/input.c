#include "data/input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PIECE_BYTES = 1 << 16 };

/* A pipe may give a few bytes at a time, and the decoder judges the encoding from its first piece. */
static seep_status fill_piece(seep_input *input)
{
    seep_context *context = input->context;
    while (input->raw.count < PIECE_BYTES && !input->ended) {
        SEEP_TRY(seep_poll(
            context, input->bytes_in_file ? (double)input->bytes_read / (double)input->bytes_in_file : -1));
        const ssize_t got =
            read(input->file, input->raw.items + input->raw.count, PIECE_BYTES - input->raw.count);
        if (got < 0 && errno == EINTR)
            continue;
        if (got < 0)
            return seep_fail(context, SEEP_ERROR_INPUT, "cannot read '%s': %s", input->name, strerror(errno));
        input->raw.count += (size_t)got;
        input->bytes_read += (uint64_t)got;
        input->ended = got == 0;
    }
    return SEEP_OK;
}

seep_status seep_input_slide(seep_input *input, size_t dropped)
{
    seep_buffer *text = &input->text;
    if (dropped > 0) {
        text->size -= dropped;
        memmove(text->data, text->data + dropped, text->size + 1);
    }
    for (const size_t wanted = 2 * text->size + 1; text->size < wanted && !input->ended;) {
        size_t used = 0;
        SEEP_TRY(fill_piece(input));
        SEEP_TRY(seep_decode(&input->decoder, input->raw.items, input->raw.count, input->ended, text, &used));
        input->raw.count -= used;
        memmove(input->raw.items, input->raw.items + used, input->raw.count);
    }
    return SEEP_OK;
}

seep_status seep_input_open(seep_context *context, const char *path, seep_input *input)
{
    const bool standard = strcmp(path, "-") == 0;
    const char *name = standard ? "standard input" : path;
    *input = (seep_input){
        .context = context, .name = name, .decoder = {.name = name}, .text = {.context = context}};
    input->file = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (input->file < 0)
        return seep_fail(context, SEEP_ERROR_INPUT, "cannot open '%s': %s", path, strerror(errno));
    input->owned = !standard;
    struct stat facts;
    if (fstat(input->file, &facts) == 0 && S_ISREG(facts.st_mode))
        input->bytes_in_file = (uint64_t)facts.st_size;
    SEEP_TRY(SEEP_RESERVE(context, &input->raw, PIECE_BYTES));
    return seep_input_slide(input, 0);
}

void seep_input_close(seep_input *input)
{
    if (input->owned)
        close(input->file);
    seep_free(input->context, input->raw.items);
    seep_buffer_free(&input->text);
    *input = (seep_input){0};
}
