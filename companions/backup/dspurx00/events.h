/* A data set's history: image copies, reorganizations and recoveries. */
#ifndef DSPURX00_EVENTS_H
#define DSPURX00_EVENTS_H

#include "show.h"

extern const struct command_spec EVENT_COMMANDS[];

void event_show(struct record_printer *printer, const struct recon_record *event);

#endif
