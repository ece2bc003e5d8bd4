/* libseep measures how many bits of a secret a probabilistic system leaks.
 *
 * A function that can fail returns a seep_status, describes the failure in the seep_error that it is given
 * (which may be NULL), and writes its outputs only on success. Every _free function accepts NULL. The
 * library has no global state, never prints and never exits. */
#ifndef SEEP_H
#define SEEP_H

#include "seep/cluster.h"
#include "seep/data.h"
#include "seep/estimator.h"
#include "seep/model.h"
#include "seep/options.h"
#include "seep/result.h"
#include "seep/status.h"

#endif
