/* IBM's listing. */
#ifndef DFSDDLT0_REPORT_H
#define DFSDDLT0_REPORT_H

#include "session.h"

struct outcome {
    const struct call *call;
    const struct feedback *feedback;
    uint64_t microseconds;
    bool is_equal;
};

void report_heading(struct session *session);
void report_selection(struct session *session);
void report_all_pcbs(struct session *session);
void report_comment(struct session *session, const struct script_card *card);
void report_message(struct session *session, const struct error *message);
/* Also gives the totals to --json. */
void report_totals(struct session *session);

/* As much as the S card asks for. */
void report_call(struct session *session, const struct request *request,
                 const struct outcome *outcome);
/* A call that did not return. */
void report_failed_call(struct session *session, const struct request *request);

#endif
