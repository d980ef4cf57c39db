/* The files of the working directory, which are put back before each input. */
#ifndef TESTS_FUZZ_SITE_H
#define TESTS_FUZZ_SITE_H

#include <stddef.h>
#include <stdint.h>

void site_remember(void);
void site_restore(void);
/* Creates the file if need be, and keeps its other bytes. */
void site_write(const char *path, size_t offset, const uint8_t *bytes, size_t length);

#endif
