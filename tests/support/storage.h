/* For unit tests, which call the library as a program would, but without a job step. */
#ifndef SUPPORT_STORAGE_H
#define SUPPORT_STORAGE_H

#include "database/environment.h"
#include "schema/library.h"
#include "store/data_set.h"
#include "support/sandbox.h"

/* The error that the library's calls fill in. */
extern struct error failure;

#define assert_ok(call) cr_assert(call, "%s", failure.text)

/* It finds its files in the sandbox, and discards all messages. */
struct environment *test_environment(void);
struct library *test_library(struct environment *env);

/* Makes the file "set", with a tree of the entries, and opens it with a cache of four blocks. */
struct data_set *open_tree_set(uint16_t key_length, uint16_t entry_length, struct bytes entries);

#endif
