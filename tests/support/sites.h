/* A registered SHOP in each of its three shapes, whose stores are committed one at a time. */
#ifndef TESTS_SUPPORT_SITES_H
#define TESTS_SUPPORT_SITES_H

#include "support/history.h"

enum site {
    SITE_HIDAM, /* SHOP1 and SHOPK */
    SITE_HALDB, /* P1 to 3999 and P2 for the rest, in DB.A00001 and on */
    SITE_DEDB,  /* the area SHOP1 */
    SITES
};

/* Loads the stores 0001 to 0006 from SHOP.in. Updates need no image copy first. */
struct model *start_site(enum site site);

/* What a store that these functions add holds, as it lies in any file. */
struct bytes store_mark(int key);
struct outcome try_store(int key, const char *arguments);
void add_store(int key);
/* The keys of those that the database has, in order and with a blank after each. All are tens. */
const char *added_stores(void);
void assert_stores(const char *keys);

size_t count_kept(void);
/* The imsundo command that a step has printed, or NULL. */
const char *undo_command(struct outcome outcome);
/* The step must end with 4, and have kept files, which are then put back. */
void assert_kept_and_undo(const char *command);
/* The same where the kept files are not known to have all that the step left, so that is kept. */
void assert_kept_and_swap(const char *command);

#endif
