#include "support/sandbox.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LONGEST_COMMAND = 120 }; /* seconds */

static char *top;
static uint64_t random_state;

/* For this runner only. The programs that it starts are still checked for leaks. */
const char *__asan_default_options(void); // NOLINT: the sanitizer's own name

const char *__asan_default_options(void) // NOLINT
{
    return "detect_leaks=0:malloc_context_size=0:report_globals=0";
}

void *must_allocate(size_t size)
{
    void *memory = calloc(1, size + 1);
    if (memory == NULL)
        abort();
    return memory;
}

static char *format_list(const char *pattern, va_list arguments)
    __attribute__((format(printf, 1, 0)));

static char *format_list(const char *pattern, va_list arguments)
{
    char *text = NULL;
    if (vasprintf(&text, pattern, arguments) < 0)
        abort();
    return text;
}

#define FORMAT_ARGUMENTS(text, pattern)       \
    va_list arguments;                        \
    va_start(arguments, pattern);             \
    (text) = format_list(pattern, arguments); \
    va_end(arguments)

char *format(const char *pattern, ...)
{
    char *text = NULL;
    FORMAT_ARGUMENTS(text, pattern);
    return text;
}

static size_t capacity_for(size_t length)
{
    size_t capacity = 64;
    while (capacity <= length)
        capacity *= 2;
    return capacity;
}

void append(struct bytes *to, const void *data, size_t length)
{
    if (to->data == NULL || capacity_for(to->length + length) != capacity_for(to->length))
        to->data = realloc(to->data, capacity_for(to->length + length)); // NOLINT: aborts below
    if (to->data == NULL)
        abort();
    if (length > 0)
        memcpy(to->data + to->length, data, length);
    to->length += length;
    to->data[to->length] = 0;
}

void append_text(struct bytes *to, const char *pattern, ...)
{
    char *text = NULL;
    FORMAT_ARGUMENTS(text, pattern);
    append(to, text, strlen(text));
    free(text);
}

void set_number(uint8_t *data, size_t size, uint64_t number)
{
    for (size_t i = size; i > 0; i--, number >>= 8)
        data[i - 1] = (uint8_t)number;
}

void append_number(struct bytes *to, size_t size, uint64_t number)
{
    uint8_t data[32];
    set_number(data, size, number);
    append(to, data, size);
}

uint64_t number_at(const uint8_t *data, size_t size)
{
    uint64_t number = 0;
    for (size_t i = 0; i < size; i++)
        number = number << 8 | data[i];
    return number;
}

bool same_bytes(struct bytes a, struct bytes b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.data, b.data, a.length) == 0);
}

struct bytes read_file(const char *path)
{
    struct bytes content = {0};
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file, "cannot read %s", path);
    char piece[65536];
    size_t length = 0;
    do {
        length = fread(piece, 1, sizeof piece, file);
        append(&content, piece, length);
    } while (length > 0);
    fclose(file);
    return content;
}

void write_file(const char *path, struct bytes content)
{
    FILE *file = fopen(path, "wb");
    cr_assert_not_null(file, "cannot write %s", path);
    cr_assert(content.length == 0 || fwrite(content.data, content.length, 1, file) == 1);
    cr_assert_eq(fclose(file), 0);
}

void write_text(const char *path, const char *text)
{
    struct bytes content = {0};
    append(&content, text, strlen(text));
    write_file(path, content);
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

static const char *setting(const char *name)
{
    const char *value = getenv(name);
    cr_assert_not_null(value, "%s is not set; run the tests with make test", name);
    return value;
}

/* In memory a sync costs nothing, and no test can tell the difference. */
static const char *scratch_directory(void)
{
    struct statvfs memory;
    if (getenv("TMPDIR") != NULL)
        return getenv("TMPDIR");
    bool serves = access("/dev/shm", W_OK) == 0 && statvfs("/dev/shm", &memory) == 0 &&
                  (memory.f_flag & ST_NOEXEC) == 0 &&
                  memory.f_bavail * memory.f_frsize >= UINT64_C(1) << 30;
    return serves ? "/dev/shm" : "/tmp";
}

/* Tests preload their faults. Whole stacks of allocations take time, so only TEST_KEEP has them. */
static const char *sanitizer_options(void)
{
    return getenv("TEST_KEEP") != NULL ? "verify_asan_link_order=0"
                                       : "verify_asan_link_order=0:malloc_context_size=3";
}

void sandbox_enter(void)
{
    top = format("%s/imsutils-test-XXXXXX", scratch_directory());
    cr_assert_not_null(mkdtemp(top));
    const char *home = format("%s/home", top);
    cr_assert(mkdir(home, 0777) == 0 && chdir(home) == 0 && mkdir("IMS", 0777) == 0);
    setenv("IMS_HOME", home, 1);
    setenv("PATH", format("%s/bin:%s", setting("TEST_BUILD"), setting("PATH")), 1);
    setenv("MODULES", format("%s/modules", setting("TEST_BUILD")), 1);
    setenv("SAMPLES", format("%s/../shared/samples", setting("TEST_SOURCE")), 1);
    setenv("ASAN_OPTIONS", sanitizer_options(), 1);
    unsetenv("IMS_CODEPAGE");
}

static volatile sig_atomic_t running_group;

static void end_running_group(int signal)
{
    (void)signal;
    kill(-running_group, SIGKILL);
}

/* A fork would copy the page tables, which under ASan takes longer than most commands. */
static int shell(const char *command, const char *out, const char *err)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out, O_WRONLY | O_CREAT | O_TRUNC,
                                     0666);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err, O_WRONLY | O_CREAT | O_TRUNC,
                                     0666);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    char *arguments[] = {format("sh"), format("-c"), format("%s", command), NULL};
    pid_t child = 0;
    int status = 0;
    cr_assert_eq(posix_spawn(&child, "/bin/sh", &actions, &attributes, arguments, environ), 0);
    running_group = child;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = end_running_group, .sa_flags = SA_RESTART},
              NULL);
    alarm(LONGEST_COMMAND);
    waitpid(child, &status, 0);
    alarm(0);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void sandbox_leave(void)
{
    if (getenv("TEST_KEEP") == NULL)
        shell(format("rm -rf '%s'", top), "/dev/null", "/dev/null");
}

static struct outcome run_command(const char *command)
{
    const char *out = format("%s/out", top);
    const char *err = format("%s/err", top);
    struct outcome outcome = {.code = shell(command, out, err)};
    outcome.out = (const char *)read_file(out).data;
    outcome.err = (const char *)read_file(err).data;
    bool has_crashed = outcome.code == 128 + SIGSEGV || outcome.code == 128 + SIGABRT ||
                       strstr(outcome.err, "Sanitizer") != NULL ||
                       strstr(outcome.err, "runtime error") != NULL;
    cr_assert(!has_crashed, "%s\ncrashed:\n%s", command, outcome.err);
    return outcome;
}

struct outcome run(const char *pattern, ...)
{
    char *command = NULL;
    FORMAT_ARGUMENTS(command, pattern);
    return run_command(command);
}

struct outcome expect(int code, const char *pattern, ...)
{
    char *command = NULL;
    FORMAT_ARGUMENTS(command, pattern);
    struct outcome outcome = run_command(command);
    cr_assert_eq(outcome.code, code, "%s\nended with %d, not %d, in %s:\n%.3000s%.3000s", command,
                 outcome.code, code, top, outcome.out, outcome.err);
    return outcome;
}

static const char *squeeze(const char *text)
{
    char *squeezed = must_allocate(strlen(text));
    for (char *to = squeezed; *text != '\0'; text++)
        if (text[0] != ' ' || text[1] != ' ')
            *to++ = *text;
    return squeezed;
}

bool contains(const char *text, const char *part)
{
    return strstr(squeeze(text), squeeze(part)) != NULL;
}

void assert_tidy(void)
{
    cr_assert_str_empty(expect(0, "find . -type f \\( -name '.*' -o -name '*.partial' \\)").out);
}

const char *need_samples(void)
{
    if (!file_exists(setting("SAMPLES")))
        cr_skip_test("../shared/samples is absent");
    return setting("SAMPLES");
}

void use_modules(void)
{
    setenv("DD_STEPLIB", setting("MODULES"), 1);
}

int test_stride(void)
{
    return getenv("TEST_ALL") != NULL ? 1 : 3;
}

uint64_t sample_seed(void)
{
    const char *seed = getenv("TEST_SEED");
    uint64_t mixed = seed != NULL ? strtoull(seed, NULL, 16) : 0;
    for (const char *at = criterion_current_test->name; *at != '\0'; at++)
        mixed = (mixed ^ (uint8_t)*at) * UINT64_C(0x100000001B3);
    return mixed ^ mixed >> 32;
}

int sample_offset(int stride)
{
    return (int)(sample_seed() % (uint64_t)stride);
}

void seed_random(uint64_t seed)
{
    random_state = seed * 2654435761U + 1;
}

uint32_t random_below(uint32_t limit)
{
    random_state = random_state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)((random_state >> 32) * limit >> 32);
}

const char *continued(const char *text)
{
    return format("%-71sX\n", text);
}
