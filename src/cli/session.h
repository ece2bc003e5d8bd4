/* One run of the program. */
#ifndef SEEP_CLI_SESSION_H
#define SEEP_CLI_SESSION_H

#include "cli/arguments.h"
#include "cli/console.h"
#include "seep/model.h"

typedef struct seep_session {
    seep_context context;
    seep_arguments arguments;
    seep_console console;
    seep_cluster *cluster;
    seep_model *model;   /* on rank 0, once it is read */
    seep_result *result; /* on rank 0, once there is one */
} seep_session;

/* Collective. A failure may be known to rank 0 alone. */
seep_status seep_run_command(seep_session *session);

/* For rank 0: gives the warnings, then writes the result in each form that was asked for. */
seep_status seep_publish_result(seep_session *session);

#endif
