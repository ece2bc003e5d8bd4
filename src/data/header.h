/* Whether a file of traces starts with a header. Values are labels, so only the rest of the file can tell. */
#ifndef SEEP_DATA_HEADER_H
#define SEEP_DATA_HEADER_H

#include "data/sheet.h"

/* A seep_header_judge. Where the sample leaves doubt, a note says what was assumed. */
seep_status seep_judge_trace_header(seep_sheet *sheet, seep_position *position, bool *is_header);

#endif
