/* Takes turns, and prints the medians. */
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/bytes.h"
#include "bench.h"

enum { MOST_ROUNDS = 15, MOST_CONTESTANTS = 8 };

struct measurement {
    double seconds;
    long peak_kib;
};

struct result {
    double seconds[MOST_ROUNDS]; /* in order */
    long peak_kib;
};

static size_t warmed_size;

int race_rounds(void)
{
    const char *count = getenv("BENCH_ROUNDS");
    return count != NULL ? (int)smaller(larger(strtoull(count, NULL, 10), 1), MOST_ROUNDS) : 5;
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static bool run(const char *command, struct measurement *measurement)
{
    fflush(stdout);
    double start = now();
    pid_t child = fork();
    if (child == 0) {
        execl("/bin/sh", "sh", "-ec", command, (char *)NULL);
        _exit(127);
    }
    int status = 0;
    struct rusage usage = {0};
    bool ok = child > 0 && wait4(child, &status, 0, &usage) > 0 && status == 0;
    *measurement = (struct measurement){now() - start, usage.ru_maxrss};
    return ok;
}

static struct measurement measure(const char *command)
{
    struct measurement measurement;
    if (!run(command, &measurement)) {
        fprintf(stderr, "bench: this failed: %s\n", command);
        exit(EXIT_FAILURE);
    }
    return measurement;
}

void prepare(const char *command)
{
    measure(command);
}

bool is_installed(const char *program)
{
    struct measurement unused;
    return run(text("command -v %s >/dev/null", program), &unused);
}

static int compare_seconds(const void *a, const void *b)
{
    double difference = *(const double *)a - *(const double *)b;
    return (difference > 0) - (difference < 0);
}

static void print_row(const struct contestant *contestant, const struct result *own,
                      const struct contestant *yardstick, const struct result *other)
{
    const int middle = race_rounds() / 2;
    if (contestant->command == NULL) {
        printf("%-44s is absent\n", contestant->title);
        return;
    }
    printf("%-44s %7.3f s  %-8s ", contestant->title, own->seconds[middle], yardstick->title);
    if (yardstick->command != NULL)
        printf("%7.3f s %7.2f %7.2f", other->seconds[middle],
               own->seconds[middle] / other->seconds[middle], own->seconds[0] / other->seconds[0]);
    else
        printf("%-25s", "is absent");
    printf(" %6ld MiB\n", own->peak_kib / 1024);
}

/*
 * A virtual machine gives idle memory back to its host, and pays for each such page when it next
 * fills it. That cost would fall on contestants by chance, so each finds memory that is in use.
 */
static void warm_memory(void)
{
    const pid_t child = fork();
    if (child == 0) {
        void *memory =
            mmap(NULL, warmed_size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (memory != MAP_FAILED && madvise(memory, warmed_size, MADV_HUGEPAGE) == 0)
            for (size_t at = 0; at < warmed_size; at += 4 * KIB)
                ((volatile uint8_t *)memory)[at] = 1;
        _exit(0);
    }
    waitpid(child, NULL, 0);
}

void race_expect_size(uint64_t size)
{
    warmed_size = smaller(size + size / 2, 2048 * MIB);
}

void race(struct contestant yardstick, const struct contestant *field, size_t count)
{
    struct result results[1 + MOST_CONTESTANTS] = {0};
    for (int round = 0; round < race_rounds(); round++) {
        for (size_t i = 0; i <= count; i++) {
            const struct contestant *contestant = i == 0 ? &yardstick : &field[i - 1];
            if (contestant->command == NULL)
                continue;
            prepare(contestant->reset);
            sync();
            warm_memory();
            const struct measurement turn = measure(contestant->command);
            results[i].seconds[round] = turn.seconds;
            results[i].peak_kib =
                (long)larger((uint64_t)turn.peak_kib, (uint64_t)results[i].peak_kib);
        }
    }
    for (size_t i = 0; i <= count; i++)
        qsort(results[i].seconds, (size_t)race_rounds(), sizeof(double), compare_seconds);
    for (size_t i = 0; i < count; i++)
        print_row(&field[i], &results[i + 1], &yardstick, &results[0]);
}

struct contestant dd_of(const char *file)
{
    return (struct contestant){"dd", "rm -f yardstick",
                               text("dd if=%s of=yardstick bs=1M conv=fsync status=none", file)};
}

void race_with_dd(const char *title, const char *reset, const char *command, const char *file)
{
    race(dd_of(file), &(struct contestant){title, reset, command}, 1);
}
