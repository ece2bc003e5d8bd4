/* The sections of the HTML page. Charts are SVG placed in percentages, so they fit any screen while their
 * text keeps its size. A failure is left in the buffer's status unless it is returned. */
#ifndef SEEP_REPORT_PAGE_H
#define SEEP_REPORT_PAGE_H

#include "report/report.h"

void seep_page_add_style(seep_buffer *out);
seep_status seep_page_add_heat_map(seep_buffer *out, const seep_channel *channel, bool exact);
seep_status seep_page_add_leakiest(seep_buffer *out, const seep_channel *channel, bool exact);
void seep_page_add_rounds(seep_buffer *out, const seep_result *result);

/* A table cell with a bar that fills `fraction` of it. */
void seep_page_add_bar_cell(seep_buffer *out, double fraction);

#endif
