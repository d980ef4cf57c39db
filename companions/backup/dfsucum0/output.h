/* DFSUCUMN, the new accumulation, and DFSUDD2, the same changes as text. */
#ifndef DFSUCUM0_OUTPUT_H
#define DFSUCUM0_OUTPUT_H

#include "recovery/accumulator.h"
#include "request.h"

/* `trace` is NULL without an SO statement. Gives the identity of the accumulation. */
bool write_accumulation(const struct request *request, struct accumulator *accumulator,
                        const struct file *file, const struct file *trace,
                        struct identity *identity, struct error *err);

#endif
