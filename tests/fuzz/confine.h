/* What the programs call in the fuzzer in place of libc: fuzz.mk renames their references. */
#ifndef TESTS_FUZZ_CONFINE_H
#define TESTS_FUZZ_CONFINE_H

#include <sys/types.h>

/* From here on, no path outside the working directory is opened or changed. */
void confine_to_working_directory(void);

int confined_open64(const char *path, int flags, ...);
int confined_mkostemp64(char *pattern, int flags);
int confined_mkdir(const char *path, mode_t mode);
int confined_rename(const char *from, const char *to);
int confined_unlink(const char *path);
/* Ends the process at call number FUZZ_DIE_AT_SYNC, which leaves journals and intents as seeds. */
int confined_fsync(int descriptor);
/* These two always fail. */
void *confined_dlopen(const char *path, int flags);
int confined_execv(const char *path, char *const *arguments);

#endif
