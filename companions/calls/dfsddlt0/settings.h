/* The S and O cards, which choose the PCB, what is listed, and the options. */
#ifndef DFSDDLT0_SETTINGS_H
#define DFSDDLT0_SETTINGS_H

#include "session.h"

void settings_start(struct session *session);

/* These fail with MSG_CARD_FAULTY if only the card is wrong. */
bool settings_read_status(struct session *session, const struct columns *columns,
                          struct error *err);
bool settings_read_options(struct session *session, const struct columns *columns,
                           struct error *err);

#endif
