/* The checksum of the stored formats. It finds accidents, not forgeries, and must never change. */
#ifndef SEEP_BASE_CHECKSUM_H
#define SEEP_BASE_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

/* Any change within one aligned group of eight bytes changes it. The same on every machine. */
uint64_t seep_checksum(const void *bytes, size_t size);

#endif
