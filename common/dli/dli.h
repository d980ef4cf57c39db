/*
 * The DL/I call interface of a batch run under one PSB. This header and dli/call.h are the only
 * ones for use outside the folder.
 *
 * A call on a database PCB travels through the files in this order:
 *
 *  dli.c       decodes the function, and has pcb.c open the PCB's databases at its first call.
 *  ssa.c       parses the SSAs into one description for each level of the hierarchy.
 *  calls.h     has a function for each kind of call, which applies PROCOPT and sets the status.
 *  search.c    finds a path of segments that satisfies the SSAs, level by level.
 *  navigate.c  steps from twin to twin on one level. It hides from the search whether twins are
 *              linked physically or logically, come from an index, or lie in several parts.
 *  area.c      copies segments to and from the program's I/O area.
 *
 * ISRT, REPL, DLET and FLD hand the change itself to change/change.h, which maintains indexes and
 * logical relationships; this folder turns its refusals into status codes. A PCB with PROCOPT=L
 * instead feeds a loader (load.c), and a GSAM PCB reads or writes a sequential file (gsam.c).
 *
 * Between calls, each database PCB remembers four things (state.h):
 *
 *  - The position is the place from which GN and GNP go on. It is a path of occurrences, one for
 *    each level from the root down. Its lowest occurrence may be a gap, which is a place between
 *    two twins, or before the first or after the last. A deletion or a failed search leaves one.
 *  - The level positions are the segments that satisfied the last search, as far down as it came.
 *    They contain no gap, and the feedback normally describes them. After a successful Get they
 *    equal the position; after a failed one the position may be further on. The U and V command
 *    codes, and levels without an SSA in a GU or an ISRT, keep to them.
 *  - Parentage is the level of the position under which GNP searches. A GU or GN sets it to the
 *    lowest segment returned, or to the level with the P command code.
 *  - The holds are those level positions that a Get Hold call has returned, and that REPL and DLET
 *    may therefore change. Any database call on the PCB but those two ends the holds, and so does
 *    the deletion of a level position. A hold is not a lock.
 *
 * These refer to segments by address. So whenever a segment is deleted, through any PCB or by a
 * delete rule, the change layer tells navigate.c, which moves every position on it to the gap that
 * it leaves.
 *
 * All PCBs share one transaction. CHKP and SYNC commit the changes made in place, ROLB backs them
 * out, and all three send every database PCB back to the start. A symbolic CHKP first syncs the
 * GSAM outputs, and logs the program's areas and the PCBs' positions for XRST (checkpoint.c).
 * Loaded databases and GSAM outputs are new files, which no checkpoint puts in place: dli_finish
 * publishes them in one commit with the last changes. A run that ends without dli_finish loses what
 * it has changed since its last commit, and all that it has loaded.
 */
#ifndef DLI_DLI_H
#define DLI_DLI_H

#include "base/codepage.h"
#include "database/environment.h"
#include "dli/call.h"
#include "schema/psb.h"

struct dli;

/* Compiles the PSB. A database is opened by the first call that uses it. */
struct dli *dli_open(struct environment *env, const char *psb_name, struct error *err);

/*
 * Reads the DBDs that the PCBs name, so that their source files are claimed as inputs (dd/claim.h)
 * and no output of the program can replace them. A fault in a DBD is reported by the first call
 * that needs it.
 */
void dli_claim_sources(struct dli *dli);

const struct psb *dli_psb(const struct dli *dli);
const struct feedback *dli_feedback(const struct dli *dli, size_t pcb);

/*
 * The code page of a PCB's database, which this opens if need be. For any other PCB, and for a
 * database that is not open afterwards, it is the code page that a new database would get.
 */
const struct codepage *dli_codepage(struct dli *dli, size_t pcb);

/* The length of a field that an SSA for the segment may name, or 0 if there is no such field. */
uint32_t dli_field_length(struct dli *dli, size_t pcb, const char *segment, const char *field);

/*
 * Makes the program's XRST restart from a checkpoint in IMSLOGR. `checkpoint` is its id, of
 * CHECKPOINT_ID_SIZE bytes, or NULL for the last one.
 */
void dli_request_restart(struct dli *dli, const uint8_t *checkpoint);

/*
 * Makes a call, and puts its status in the PCB's feedback. System service calls may name any PCB,
 * and leave their status in that one. Returns false only where IMS would abend, as for damage or a
 * full disk. After that, every further call and dli_finish fail with the same error.
 */
bool dli_call(struct dli *dli, struct call *call, struct error *err);

/* Ends the run normally, with one commit for the last changes, the loads and the GSAM outputs. */
bool dli_finish(struct dli *dli, struct error *err);

/* Backs out what has not been committed, and closes everything. Does nothing for NULL. */
void dli_close(struct dli *dli);

#endif
