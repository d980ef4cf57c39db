/*
 * GSAM: a sequential file behind a PCB, which a restart can reposition. A PCB either reads or
 * writes. An RSA, or record search argument, is the token by which GU finds a record again.
 *
 * Private to dli/.
 */
#ifndef DLI_GSAM_H
#define DLI_GSAM_H

#include "database/environment.h"
#include "dli/call.h"
#include "io/publish.h"
#include "schema/library.h"

struct gsam;

/* Reads the DBD. The file is opened by the first call, and an output joins the publication. */
struct gsam *gsam_open(struct environment *env, struct library *library, const struct psb_pcb *pcb,
                       struct publication *publication, struct error *err);

/*
 * GU, GN, ISRT, OPEN and CLSE. Sets the status in `feedback`, as dli_call does. The call's first
 * argument, if it has bytes, is an RSA: GU reads it, and GN and ISRT set it. An ISRT under RECFM=U
 * takes the record's length from a second argument, which is a big-endian fullword, or else from
 * the area's length.
 */
bool gsam_call(struct gsam *gsam, struct call *call, struct feedback *feedback, struct error *err);

enum { GSAM_POSITION_SIZE = 32 };

/* Makes what has been written durable, and gives the position in the file. */
bool gsam_checkpoint(struct gsam *gsam, uint8_t position[GSAM_POSITION_SIZE], struct error *err);

/* Goes on from a position that gsam_checkpoint gave in an earlier run. No call may come first. */
bool gsam_restart(struct gsam *gsam, const uint8_t position[GSAM_POSITION_SIZE], struct error *err);

/* Completes an output, for the commit of the publication. */
bool gsam_finish(struct gsam *gsam, struct error *err);

/* Does nothing for NULL. */
void gsam_close(struct gsam *gsam);

#endif
