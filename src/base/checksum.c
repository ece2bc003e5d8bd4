#include "base/checksum.h"

#include <endian.h>
#include <string.h>

/* One to one in each argument, so a difference cannot vanish until another one meets it. */
static uint64_t absorb(uint64_t sum, uint64_t word)
{
    sum = (sum ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    return sum ^ (sum >> 29U);
}

uint64_t seep_checksum(const void *bytes, size_t size)
{
    const char *next = bytes;
    uint64_t sum = absorb(1, size), word = 0;
    for (; size >= sizeof word; next += sizeof word, size -= sizeof word) {
        memcpy(&word, next, sizeof word);
        sum = absorb(sum, le64toh(word));
    }
    word = 0;
    if (size > 0)
        memcpy(&word, next, size);
    return absorb(sum, le64toh(word));
}
