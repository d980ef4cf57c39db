/*
 * What it takes to open or build a database: a way to find files, a sink for messages, DBRC, and a
 * budget of memory. The layers below this one take only the members that they need.
 */
#ifndef DATABASE_ENVIRONMENT_H
#define DATABASE_ENVIRONMENT_H
#include "base/codepage.h"
#include "base/sink.h"
#include "dd/table.h"
#include "recon/dbrc.h"

struct environment {
    struct arena *arena; /* for what lives as long as the job */
    struct dd_table *dds;
    const struct sink *sink;
    struct dbrc *dbrc;
    uint64_t memory; /* in bytes, for everything that the job holds at one time */
    struct codepage_options codepages;
    const char *program; /* for messages */
};

#endif
