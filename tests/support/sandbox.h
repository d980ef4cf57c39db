/* A directory of its own for each test, and a shell in it with the real programs on PATH. */
#ifndef TESTS_SUPPORT_SANDBOX_H
#define TESTS_SUPPORT_SANDBOX_H

#include <criterion/criterion.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define FORMAT(index) __attribute__((format(printf, index, (index) + 1)))

/* The sandbox is the working directory and IMS_HOME, and has an empty IMS directory. */
void sandbox_enter(void);
void sandbox_leave(void);
#define SANDBOXED(suite) TestSuite(suite, .init = sandbox_enter, .fini = sandbox_leave)

/* Memory in tests is never freed: each test is a process of its own. */
void *must_allocate(size_t size);
char *format(const char *pattern, ...) FORMAT(1);

struct bytes {
    uint8_t *data; /* followed by a NUL */
    size_t length;
};

void append(struct bytes *to, const void *data, size_t length);
void append_text(struct bytes *to, const char *pattern, ...) FORMAT(2);
void append_number(struct bytes *to, size_t size, uint64_t number);
uint64_t number_at(const uint8_t *data, size_t size);
void set_number(uint8_t *data, size_t size, uint64_t number);
bool same_bytes(struct bytes a, struct bytes b);

struct bytes read_file(const char *path);
void write_file(const char *path, struct bytes content);
void write_text(const char *path, const char *text);
bool file_exists(const char *path);
/* A card with a mark in column 72. */
const char *continued(const char *text);

struct outcome {
    int code;
    const char *out;
    const char *err;
};

/* Runs a shell command. A crash or a sanitizer's report fails the test. */
struct outcome run(const char *pattern, ...) FORMAT(1);
/* The same, and the return code must be `code`. */
struct outcome expect(int code, const char *pattern, ...) FORMAT(2);

/* Runs of blanks count as one, so that tests do not depend on column widths. */
bool contains(const char *text, const char *part);
#define assert_contains(text, part) cr_assert(contains(text, part), "no \"%s\" in:\n%s", part, text)
#define assert_lacks(text, part) cr_assert(!contains(text, part), "\"%s\" is in:\n%s", part, text)

/* No shadow, intent or partial file is left. */
void assert_tidy(void);
/* Skips the test if the samples are absent. Commands find them as $SAMPLES. */
const char *need_samples(void);

/* Lets programs load the test modules and the example exits. */
void use_modules(void);

/* Sweeps take one case in this many: 1 under `make test-faults`. */
int test_stride(void);
/* Chooses a test's sample of faults. It comes from TEST_SEED, which `make` takes from the commit.
 */
uint64_t sample_seed(void);
/* Where a sweep with this stride starts, from 0. */
int sample_offset(int stride);

/* Seeded, so that a failure can be repeated. */
void seed_random(uint64_t seed);
uint32_t random_below(uint32_t limit);

#endif
