/* GSAM: a sequential file behind a PCB, which a checkpoint can reposition. */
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
 * GU, GN, ISRT, OPEN and CLSE. Sets the status in `feedback`, as dli_call does. The first argument
 * is an RSA, or has NULL bytes. An ISRT under RECFM=U takes the record's length from a second,
 * which is a fullword, or else from the area's length.
 */
bool gsam_call(struct gsam *gsam, struct call *call, struct feedback *feedback, struct error *err);

enum { GSAM_POSITION_SIZE = 32 };

/* Makes what has been written durable, and says where the file stands. */
bool gsam_checkpoint(struct gsam *gsam, uint8_t position[GSAM_POSITION_SIZE], struct error *err);

/* Before any call: goes on from such a position of an earlier run. */
bool gsam_restart(struct gsam *gsam, const uint8_t position[GSAM_POSITION_SIZE], struct error *err);

/* Completes an output, for the commit of the publication. */
bool gsam_finish(struct gsam *gsam, struct error *err);

/* Does nothing for NULL. */
void gsam_close(struct gsam *gsam);

#endif
