/* Labels in the order that a reader expects: -2, 9, 10, and x9 before x10. */
#ifndef SEEP_REPORT_ORDER_H
#define SEEP_REPORT_ORDER_H

#include "base/memory.h"

/* (*places)[i] is where label i stands in that order. The caller passes *places to seep_free. */
seep_status seep_order_labels(seep_context *context, const char *const *labels, size_t count,
                              size_t **places);

#endif
