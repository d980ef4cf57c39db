#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/bytes.h"
#include "bench.h"

static const struct {
    const char *name;
    void (*run)(uint64_t size);
} GROUPS[] = {{"reorganization", bench_reorganization},
              {"organizations", bench_organizations},
              {"peers", bench_peers},
              {"scattered", bench_scattered},
              {"related", bench_related},
              {"resolution", bench_resolution},
              {"backup", bench_backup},
              {"fastpath", bench_fastpath},
              {"haldb", bench_haldb},
              {"tables", bench_tables},
              {"calls", bench_calls},
              {"shapes", bench_shapes},
              {"cold", bench_cold},
              {"tiny", bench_tiny}};

const char *text(const char *format, ...)
{
    char *result = NULL;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&result, format, arguments) < 0)
        abort();
    va_end(arguments);
    return result;
}

FILE *opened(FILE *stream, const char *name)
{
    if (stream == NULL) {
        perror(name);
        exit(EXIT_FAILURE);
    }
    return stream;
}

void check_closed(int result)
{
    if (result != 0) {
        fputs("bench: cannot write its data\n", stderr);
        exit(EXIT_FAILURE);
    }
}

void write_source(const char *path, const char *source)
{
    FILE *file = opened(fopen(path, "w"), path);
    check_closed(fputs(source, file) < 0 || fclose(file) != 0);
}

/* Each group works in a new directory, which is all that it ever removes. */
static void run_group(size_t group, uint64_t size)
{
    char directory[] = "run-XXXXXX";
    if (mkdtemp(directory) == NULL || chdir(directory) != 0 || mkdir("IMS", 0777) != 0) {
        perror("bench");
        exit(EXIT_FAILURE);
    }
    GROUPS[group].run(size);
    if (chdir("..") == 0 && getenv("BENCH_KEEP") == NULL)
        prepare(text("rm -r %s", directory));
}

static bool is_wanted(const char *name, int argc, char **argv)
{
    for (int i = 3; i < argc; i++)
        if (strcmp(argv[i], name) == 0)
            return true;
    return argc <= 3;
}

int main(int argc, char **argv)
{
    if (argc < 2 || (mkdir(argv[1], 0777), chdir(argv[1])) != 0) {
        fputs("usage: bench DIRECTORY [MIB [GROUP...]]\n", stderr);
        return EXIT_FAILURE;
    }
    uint64_t mebibytes = argc > 2 ? strtoull(argv[2], NULL, 10) : 1024;
    race_expect_size(mebibytes << 20);
    setenv("IMS_HOME", ".", 1);
    setenv("TMPDIR", ".", 1);
    printf("Medians of %d runs on %" PRIu64
           " MiB, each beside its yardstick.\n\n%-44s %9s  %-18s %7s %7s %10s\n",
           race_rounds(), mebibytes, "step", "time", "yardstick", "ratio", "best", "memory");
    for (size_t group = 0; group < COUNT_OF(GROUPS); group++)
        if (is_wanted(GROUPS[group].name, argc, argv))
            run_group(group, mebibytes << 20);
    return EXIT_SUCCESS;
}
