/* Decks for dspurx00. */
#ifndef TESTS_SUPPORT_DBRC_H
#define TESTS_SUPPORT_DBRC_H

#include "support/model.h"

/* Runs a deck, which must end with this code. `arguments` is shell text. */
struct outcome dbrc_with(int code, const char *arguments, const char *deck);
struct outcome dbrc(int code, const char *deck);

/* Writes the DBDs of a HIDAM SHOP, and registers it and its index, with their files in data/. */
struct model *register_shop(void);

/* Partitions P1, P2 and on, of 10 keys each. */
struct model *load_partitions(const char *access, int stores, int partitions);

size_t occurrences(const char *text, const char *part);

#endif
