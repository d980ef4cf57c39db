/*
 * The parts of a database: its areas, its partitions, or else the whole as the only one. This is
 * also the one place that says which part a root belongs in.
 */
#ifndef PARTS_H
#define PARTS_H
#include "database/database.h"
#include "database/organization.h"
#include "recon/partitions.h"

struct part_list {
    struct environment *env;
    struct library *library;
    const struct dbd *dbd;
    const struct part_operations *operations;
    bool is_divided; /* as dbd_is_divided says */
    size_t count;
    struct partitions partitions; /* of a HALDB; else its count is 0 */
    struct randomizer randomizer; /* of a DEDB, once the router is open */
};

/* The names under which a part's first data set is found, and registered. */
struct part_key {
    const char *database;
    char dd[NAME_SIZE];
};

struct route {
    size_t part;
    bool has_anchor; /* choosing the part has chosen the place in it too */
    uint64_t anchor; /* part_anchor(part, point); the point is 0 unless `has_anchor` */
};

struct part_operations {
    /* Sets `count`, and whatever else the other operations need. */
    bool (*list)(struct part_list *parts, struct error *err);
    const char *(*name)(const struct part_list *parts, size_t part);
    struct part_key (*key)(const struct part_list *parts, size_t part);
    bool (*open_router)(struct part_list *parts, const struct header *sample, struct error *err);
    bool (*route)(const struct part_list *parts, const uint8_t *key,
                  const struct codepage *codepage, struct route *route, struct error *err);
    /* Calls parts_offer_codepage for each part in turn, until that returns true. */
    void (*find_codepage)(struct environment *env, const struct dbd *dbd, char *codepage);
};

/* For a database that is not divided, and for a partition that is named by itself. */
extern const struct part_operations SINGLE_PART;

/* The name of a partition gives that one as the whole. */
bool parts_read(struct environment *env, struct library *library, const char *name,
                struct part_list *parts, struct error *err);
bool parts_of(struct environment *env, struct library *library, const struct dbd *dbd,
              struct part_list *parts, struct error *err);

/* Notes each disabled partition, which a step on the whole HALDB leaves out. */
void parts_note_disabled(const struct part_list *parts);

const char *parts_name(const struct part_list *parts, size_t part);
struct part_key parts_key(const struct part_list *parts, size_t part);

/* As database_prepare. */
struct database *parts_prepare(const struct part_list *parts, size_t part, enum usage usage,
                               struct error *err);

/* As database_open. */
struct database *parts_open(const struct part_list *parts, size_t part, struct error *err);

/*
 * Loads any exit that routing needs. `sample` is the header of a part whose roots are to stay where
 * they are, and so says how they were placed; or NULL if there are no such roots.
 */
bool parts_open_router(struct part_list *parts, const struct header *sample, struct error *err);

/* Fails with MSG_KEY_OUTSIDE for a root key that no part takes. */
bool parts_route(const struct part_list *parts, const uint8_t *key, const struct codepage *codepage,
                 struct route *route, struct error *err);

/*
 * Fails if a part, whose definition has been read after the list was, no longer takes the keys that
 * the list routes to it.
 */
bool parts_confirm(const struct part_list *parts, size_t part, const struct dbd *own,
                   struct error *err);

/*
 * The code page that a database has now, by the first of its files that can be read, or else by
 * RECON. It is left empty if neither tells, as before the first load. Nothing is locked.
 */
void parts_find_codepage(struct environment *env, const struct dbd *dbd,
                         char codepage[CODEPAGE_NAME_SIZE]);

/*
 * Takes the code page of one data set, and returns true if that settles the matter because it has
 * segments. An empty one may have been made with any, and counts only if there is nothing better.
 */
bool parts_offer_codepage(struct environment *env, const char *database, const char *dd,
                          char codepage[CODEPAGE_NAME_SIZE]);

#endif
