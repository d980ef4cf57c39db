#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "bench.h"

enum { ROUNDS = 5 };

static const struct {
    const char *name;
    void (*run)(uint64_t size);
} GROUPS[] = {{"reorganization", bench_reorganization},
              {"resolution", bench_resolution},
              {"backup", bench_backup},
              {"calls", bench_calls},
              {"fastpath", bench_fastpath},
              {"haldb", bench_haldb},
              {"tables", bench_tables}};

struct measurement {
    double seconds;
    long peak_kib;
};

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static struct measurement measure(const char *command)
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
    if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0) {
        fprintf(stderr, "bench: this failed: %s\n", command);
        exit(EXIT_FAILURE);
    }
    return (struct measurement){now() - start, usage.ru_maxrss};
}

void prepare(const char *command)
{
    measure(command);
}

static struct measurement take_turn(struct contestant contestant)
{
    prepare(contestant.reset);
    sync();
    return measure(contestant.command);
}

static int compare_seconds(const void *a, const void *b)
{
    double difference = *(const double *)a - *(const double *)b;
    return (difference > 0) - (difference < 0);
}

void race(const char *title, struct contestant ours, struct contestant yardstick,
          const char *yardstick_title)
{
    double seconds[2][ROUNDS];
    long peak_kib = 0;
    for (int round = 0; round < ROUNDS; round++) {
        seconds[1][round] = yardstick.command != NULL ? take_turn(yardstick).seconds : 0;
        struct measurement own = take_turn(ours);
        seconds[0][round] = own.seconds;
        peak_kib = own.peak_kib > peak_kib ? own.peak_kib : peak_kib;
    }
    for (int i = 0; i < 2; i++)
        qsort(seconds[i], ROUNDS, sizeof(double), compare_seconds);
    printf("%-40s %7.2f s  %-8s ", title, seconds[0][ROUNDS / 2], yardstick_title);
    if (yardstick.command != NULL)
        printf("%6.2f s %7.2f %7.2f", seconds[1][ROUNDS / 2],
               seconds[0][ROUNDS / 2] / seconds[1][ROUNDS / 2], seconds[0][0] / seconds[1][0]);
    else
        printf("%-24s", "is absent");
    printf(" %6ld MiB\n", peak_kib / 1024);
}

void race_with_dd(const char *title, const char *reset, const char *command, const char *file)
{
    char dd[256];
    snprintf(dd, sizeof dd, "dd if=%s of=yardstick bs=1M conv=fsync status=none", file);
    race(title, (struct contestant){reset, command}, (struct contestant){"rm -f yardstick", dd},
         "dd");
}

void write_source(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    if (file == NULL || fputs(text, file) < 0 || fclose(file) != 0) {
        perror(path);
        exit(EXIT_FAILURE);
    }
}

/* Each group works in a new directory, which is all that it ever removes. */
static void run_group(size_t group, uint64_t size)
{
    char directory[] = "run-XXXXXX";
    char removal[64];
    if (mkdtemp(directory) == NULL || chdir(directory) != 0 || mkdir("IMS", 0777) != 0) {
        perror("bench");
        exit(EXIT_FAILURE);
    }
    GROUPS[group].run(size);
    snprintf(removal, sizeof removal, "rm -r %s", directory);
    if (chdir("..") == 0)
        prepare(removal);
}

int main(int argc, char **argv)
{
    if (argc < 2 || (mkdir(argv[1], 0777), chdir(argv[1])) != 0) {
        fputs("usage: bench DIRECTORY [MIB [GROUP]]\n", stderr);
        return EXIT_FAILURE;
    }
    uint64_t mebibytes = argc > 2 ? strtoull(argv[2], NULL, 10) : 1024;
    setenv("IMS_HOME", ".", 1);
    printf("Medians of %d runs on %llu MiB, each beside its yardstick.\n\n%-40s %9s  %-17s %7s %7s "
           "%10s\n",
           ROUNDS, (unsigned long long)mebibytes, "step", "time", "yardstick", "ratio", "best",
           "memory");
    for (size_t group = 0; group < sizeof GROUPS / sizeof GROUPS[0]; group++)
        if (argc <= 3 || strcmp(argv[3], GROUPS[group].name) == 0)
            run_group(group, mebibytes << 20);
    return EXIT_SUCCESS;
}
