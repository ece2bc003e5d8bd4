/* An identity says what a stored file was made from, as lines of "name: value". The line "version" only
 * records which seep wrote the file: its format number decides who can read it. */
#ifndef SEEP_BASE_IDENTITY_H
#define SEEP_BASE_IDENTITY_H

#include "base/context.h"

/* Fails with SEEP_ERROR_INPUT unless the two are equal but for the version. The message is a clause that
 * names the first difference: "it has 'seed: 1' where this run has 'seed: 2'". `other` names the owner of
 * `wanted`. */
seep_status seep_identity_match(seep_context *context, const char *stored, const char *wanted,
                                const char *other);

#endif
