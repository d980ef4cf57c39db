/* --new-dbd: the way of the new sources into the IMS directory. */
#ifndef IMSREORG_INSTALL_H
#define IMSREORG_INSTALL_H

#include "job.h"

/* Keeps the text that was compiled, and refuses one that would mean something else in IMS. */
bool install_prepare(struct job *job, struct new_source *source, struct error *err);

/* Adds the new sources to the publication in place of the old ones, which are kept. */
bool install_sources(struct job *job, struct error *err);

#endif
