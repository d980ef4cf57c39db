/* SORTIN: the work files of all loads and scans, one after another. */
#ifndef DFSURG10_WORK_FILES_H
#define DFSURG10_WORK_FILES_H

#include "resolution.h"

/*
 * Gives logical parents and children to the resolver, and copies index entries to DFSURIDX. Fails
 * if a work file that the plan needs is missing or out of date, or if the PARM has another count.
 */
bool read_work_files(struct resolution *resolution, struct error *err);

#endif
