/* Runs the cards of the deck in order, with its STAK loops and SKIPs. */
#ifndef DFSDDLT0_FLOW_H
#define DFSDDLT0_FLOW_H

#include "session.h"

/* Runs to the end of the deck, or until a compare ends the run. Faulty cards are only reported. */
bool perform_cards(struct session *session, struct error *err);

#endif
