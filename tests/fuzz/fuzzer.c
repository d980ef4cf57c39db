/*
 * Every program in one libFuzzer executable, which run.sh starts in a scratch site.
 *   FUZZ_FILE      the file that each input becomes
 *   FUZZ_COMMANDS  what then runs in this process: commands between semicolons, words between
 * blanks FUZZ_BINARY    if not empty, most mutations move no byte Under a program's name it is that
 * program, which is how targets.sh makes the seeds.
 */
#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/bytes.h"
#include "fuzz/confine.h"
#include "fuzz/site.h"
#include "io/journal_file.h"

int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t length, size_t capacity, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *bytes, size_t length, size_t capacity);

enum { MOST_WORDS = 32, JOURNAL_HEAD = 2048, WINDOW = 16, SEARCHES = 64 };

typedef int main_function(int argc, char **argv);

static const char *input_path;
static const char *commands;
static bool is_binary;

static main_function *find_program(const char *name)
{
    char symbol[64];
    snprintf(symbol, sizeof symbol, "%s_main", name);
    void *address = dlsym(RTLD_DEFAULT, symbol);
    main_function *function = NULL;
    memcpy(&function, &address, sizeof function);
    return function;
}

int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
    confine_to_working_directory();
    main_function *program = find_program(basename((*argv)[0]));
    if (program != NULL)
        _exit(program(*argc, *argv));
    const char *binary = getenv("FUZZ_BINARY");
    is_binary = binary != NULL && binary[0] != '\0';
    input_path = getenv("FUZZ_FILE");
    commands = getenv("FUZZ_COMMANDS");
    if (input_path == NULL || commands == NULL) {
        fputs("start the fuzzer with `make fuzz`\n", stderr);
        _exit(EXIT_FAILURE);
    }
    site_remember();
    return 0;
}

static void run_command(char *command)
{
    char *words[MOST_WORDS + 1] = {0};
    char *rest = NULL;
    int count = 0;
    for (char *word = strtok_r(command, " \n", &rest); word != NULL && count < MOST_WORDS;
         word = strtok_r(NULL, " \n", &rest))
        words[count++] = word;
    main_function *program = count > 0 ? find_program(words[0]) : NULL;
    if (program == NULL)
        abort();
    program(count, words);
}

/* An input lacks the hole that lies before a journal's records. */
static void write_input(const uint8_t *bytes, size_t length)
{
    const bool has_hole = strstr(input_path, "." JOURNAL_SUFFIX) != NULL && length > JOURNAL_HEAD;
    site_write(input_path, 0, bytes, has_hole ? JOURNAL_HEAD : length);
    if (has_hole)
        site_write(input_path, JOURNAL_RECORDS, bytes + JOURNAL_HEAD, length - JOURNAL_HEAD);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    site_restore();
    write_input(bytes, length);
    char *script = strdup(commands);
    for (char *rest = script; rest != NULL;)
        run_command(strsep(&rest, ";"));
    free(script);
    return 0;
}

/* Offsets and lengths hold a binary file together, and most of a data set is zeros. */
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t length, size_t capacity, unsigned seed)
{
    if (!is_binary || length < WINDOW || rand_r(&seed) % 16 == 0)
        return LLVMFuzzerMutate(bytes, length, capacity);
    size_t at = 0;
    for (int search = 0; search < SEARCHES && (search == 0 || bytes[at] == 0); search++)
        at = (size_t)rand_r(&seed) % length;
    const size_t width = 1 + (size_t)rand_r(&seed) % WINDOW;
    at = smaller(at - smaller(at, (size_t)rand_r(&seed) % WINDOW), length - width);
    uint8_t window[WINDOW];
    memcpy(window, bytes + at, width);
    const size_t changed = LLVMFuzzerMutate(window, width, width);
    memcpy(bytes + at, window, changed);
    return length;
}
