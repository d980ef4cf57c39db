/* One run: what is asked, and the new files that wait for the one commit. */
#ifndef IMSREORG_JOB_H
#define IMSREORG_JOB_H

#include "database/parts.h"
#include "dataset/control.h"
#include "recovery/image_copy.h"

/* A source from --new-dbd. */
struct new_source {
    struct dd_value file;
    const struct dbd *dbd;
    const struct dbd *old; /* the one that it replaces, or NULL */
    const char *target;    /* its path in IMS */
    struct buffer text;    /* as it was at the start, should the file be edited during the run */
};

/* A data set that has been written. */
struct product {
    struct product *next;
    struct header header;
    const char *action;          /* what was done to it, for the report */
    const struct dbd *partition; /* for the first data set of one; else NULL */
    unsigned area_copies;        /* a bit for each copy of an area that is written */
    const char *copy_path;       /* of its image copy, or NULL */
    struct copy_registration copy;
};

struct job {
    struct step *step;
    struct library *old_library;
    struct library *library; /* with the new DBDs; the same if there are none */
    struct new_source *sources;
    size_t source_count;
    struct part_list parts;                /* as it is now */
    bool *is_chosen;                       /* for each of its parts */
    struct control control;                /* empty for a HALDB and a DEDB */
    const char *copy_directory;            /* ICOUT, or NULL */
    struct redistribution *redistribution; /* NULL unless records go to other partitions */
    struct formers *formers;
    struct publication publication;
    struct product *products;
    struct product *last_product;
    uint64_t segments;
};

static inline bool job_is_divided(const struct job *job)
{
    return job->parts.dbd->access == ACCESS_DEDB || access_is_partitioned(job->parts.dbd->access);
}

#endif
