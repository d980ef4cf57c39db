/*
 * Reads a call with its data and its compares, makes it, and has it listed. If only a card is
 * wrong, these fail with MSG_CARD_FAULTY, and leave the reader after the faulty statement.
 */
#ifndef DFSDDLT0_CALL_H
#define DFSDDLT0_CALL_H

#include "session.h"

/* Reads the call whose function card is next, and makes it. */
bool perform_call(struct session *session, struct error *err);

/* Reads an E statement that follows no call. It is valid only if it is held for later calls. */
bool perform_lone_compare(struct session *session, struct error *err);

#endif
