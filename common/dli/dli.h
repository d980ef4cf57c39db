/* The DL/I call interface of a batch run under one PSB. */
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
 * Reads the DBDs that the PCBs name, which makes their sources inputs that a program's own output
 * cannot replace. A fault in one waits for the call that needs it.
 */
void dli_claim_sources(struct dli *dli);

const struct psb *dli_psb(const struct dli *dli);
const struct feedback *dli_feedback(const struct dli *dli, size_t pcb);

/* The code page of a PCB's database, which is opened for it; the default if it cannot be. */
const struct codepage *dli_codepage(struct dli *dli, size_t pcb);

/* The length of a field that an SSA for that segment may name, or 0. */
uint32_t dli_field_length(struct dli *dli, size_t pcb, const char *segment, const char *field);

/* Has a later XRST restart from a checkpoint of IMSLOGR: its id as stored, or NULL for the last. */
void dli_request_restart(struct dli *dli, const uint8_t *checkpoint);

/*
 * The status goes to the PCB's feedback. A failure is what IMS would abend for, such as damage or a
 * full disk, and leaves only closing. System service calls may name any PCB, and leave their status
 * in that one.
 */
bool dli_call(struct dli *dli, struct call *call, struct error *err);

/* A normal end: one commit for the last updates, what was loaded, and what GSAM wrote. */
bool dli_finish(struct dli *dli, struct error *err);

/* Backs out to the last commit. */
void dli_close(struct dli *dli);

#endif
