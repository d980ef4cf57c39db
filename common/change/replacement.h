/* What an insertion needs of a replacement. Private to change/. */
#ifndef CHANGE_REPLACEMENT_H
#define CHANGE_REPLACEMENT_H
#include "change/state.h"

/* Brings back a physically deleted segment that was kept for its logical relationships, with new
 * data. */
bool revive_segment(struct change_session *session, const struct segment_ref *ref,
                    const struct segment *segment, enum refusal *refusal, struct error *err);

#endif
