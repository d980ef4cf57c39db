/* DFSUDD1: a new log of the committed changes that DB1 statements select, in their order. */
#ifndef DFSUCUM0_NEW_LOG_H
#define DFSUCUM0_NEW_LOG_H

#include "dataset/log.h"
#include "request.h"

struct new_log;

struct new_log *new_log_open(const struct request *request, struct error *err);

/* Takes each record of the input logs, and one of kind 0 after each log. */
bool new_log_add(struct new_log *log, const struct log_record *record, struct error *err);

bool new_log_write(struct new_log *log, const struct file *file, struct error *err);
void new_log_close(struct new_log *log);

#endif
