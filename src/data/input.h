/* A window on the decoded text of a file, which slides along as the file is read. */
#ifndef SEEP_DATA_INPUT_H
#define SEEP_DATA_INPUT_H

#include "base/encoding.h"

typedef struct seep_input {
    seep_context *context; /* borrowed */
    const char *name;      /* for messages; borrowed */
    int file;
    bool owned; /* the file is not standard input */
    bool ended;
    uint64_t bytes_read, bytes_in_file; /* the latter is 0 if unknown */
    seep_decoder decoder;
    SEEP_VECTOR(char) raw; /* read, but not yet decoded */
    seep_buffer text;
} seep_input;

/* "-" is standard input. The window then holds the start of the text. The input needs closing whatever the
 * status. */
seep_status seep_input_open(seep_context *context, const char *path, seep_input *input);
void seep_input_close(seep_input *input);

/* Drops the first `dropped` bytes of the window, and reads on until the rest has at least doubled or the file
 * has ended. */
seep_status seep_input_slide(seep_input *input, size_t dropped);

#endif
