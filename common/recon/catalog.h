/*
 * The records of RECON in memory, in order of key, with an undo log of the changes since they were
 * read. Nothing here locks or writes a file.
 */
#ifndef RECON_CATALOG_H
#define RECON_CATALOG_H

#include "base/memory.h"
#include "base/packet.h"
#include "recon/record.h"

/*
 * A zeroed catalog is empty. Scans, and the texts of records, stay valid until the catalog is freed
 * or read again, even if their records are replaced or deleted.
 */
struct catalog {
    struct arena arena;
    struct catalog_node *head;
    uint64_t last_event;
    uint64_t change_count;
    struct catalog_change *changes; /* the undo log, latest first */
};

bool recon_get(const struct catalog *catalog, struct recon_key key, struct recon_record *record);

/* Adds the record, or replaces the one with its key. */
bool recon_put(struct catalog *catalog, const struct recon_record *record, struct error *err);

/* Does nothing if there is no such record. */
bool recon_delete(struct catalog *catalog, struct recon_key key, struct error *err);

/* Takes the next event number. History is ordered by this counter, and not by the clock. */
uint64_t recon_next_event(struct catalog *catalog);
/*
 * Returns one more than the highest `event` among the records with this kind and these names. It
 * numbers the kinds that need an order only among themselves, and leaves the event counter alone.
 */
uint64_t recon_next_serial(const struct catalog *catalog, struct recon_key key);

/* The records that match, in order. Records may be put and deleted along the way. */
struct recon_scan {
    const struct catalog *catalog;
    enum recon_kind kind; /* 0 for any */
    const char *database; /* NULL for any */
    const char *name;     /* NULL for any */
    const struct catalog_node *last;
};

struct recon_scan recon_scan(const struct catalog *catalog, enum recon_kind kind,
                             const char *database, const char *name);
bool recon_next(struct recon_scan *scan, struct recon_record *record);

/* Of the records with this kind and these names, finds the one with the highest event. */
bool recon_latest(const struct catalog *catalog, enum recon_kind kind, const char *database,
                  const char *name, struct recon_record *record);

/* Finds a RECON_PARTITION record by the partition's name alone, without that of its master. */
bool partition_get(const struct catalog *catalog, const char *name, struct recon_record *partition);

/* Takes back all puts and deletes since `change_count` was `mark`. `last_event` is left alone. */
void recon_undo(struct catalog *catalog, uint64_t mark);

typedef void change_visitor(void *context, const struct recon_record *record);
/* Visits each record that has been put or deleted since `mark`, in its old and its new form. */
void recon_visit_changes(const struct catalog *catalog, uint64_t mark, change_visitor *visit,
                         void *context);

/* Appends the event counter and all records, as a RECON file holds them. */
void catalog_encode(const struct catalog *catalog, struct buffer *to);

/* The bytes must outlive the catalog. Fails with MSG_FILE_DAMAGED. */
bool catalog_decode(struct catalog *catalog, struct unpacker *from, struct error *err);
void catalog_free(struct catalog *catalog);

#endif
