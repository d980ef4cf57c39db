#include "application.h"

#include "base/interrupt.h"
#include "base/text.h"
#include "dd/steplib.h"
#include "own_files.h"

#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* These are in exports.list, for the program to call. */
#undef ctdli
int CBLTDLI(const void *first, ...);
int ctdli(const void *first, ...);
_Noreturn void cob_stop_run(int status);

struct running_program {
    struct batch_region *region;
    struct error *err;
    jmp_buf ending; /* where an exit or a failed call leaves the program */
    pid_t process;
    pthread_t thread;
    int return_code;
    bool has_failed;
    bool is_tidying;
};

/* A global, since the entry points get no context argument. NULL unless the program is running. */
static struct running_program *current;

bool application_load(struct application *application, struct step *step, const char *name,
                      struct error *err)
{
    struct path path;
    if (!steplib_locate(&step->dds, name, &path, err))
        return false;
    if (path.text[0] == '\0')
        return fail(
            err, MSG_PROGRAM_NOT_FOUND,
            "no directory of STEPLIB has %s.so" HINT
            "build it with cobc -m -std=ibm or cc -shared -fPIC, and give STEPLIB=directory",
            name);
    application->module = module_open(path.text, err);
    if (application->module == NULL) {
        error_set_hint(
            err, "it must be a shared object for this system, with the libraries that it needs");
        return false;
    }

    char file_name[NAME_SIZE];
    char symbols[][4 * NAME_SIZE] = {"ims_main", "DLITCBL", "", ""};
    text_copy(file_name, strlen(name) + 1, path_name(path.text));
    cobol_symbol(symbols[2], sizeof symbols[2], name);
    cobol_symbol(symbols[3], sizeof symbols[3], file_name);
    for (size_t i = 0; i < COUNT_OF(symbols); i++) {
        application->entry = module_find(application->module, symbols[i]);
        application->takes_array = i == 0;
        if (application->entry != NULL)
            return true;
    }
    return fail(err, MSG_PROGRAM_NOT_FOUND,
                "STEPLIB (%s) has no entry DLITCBL, %s or ims_main" HINT
                "code ENTRY 'DLITCBL' in COBOL, or define ims_main in C",
                path.text, name);
}

static int enter_dli(enum language language, const void *first, va_list rest)
{
    int status = -1;
    if (current == NULL)
        return status;
    own_files_suspend(true);
    const bool ok = !current->has_failed &&
                    region_call(current->region, language, first, rest, &status, current->err);
    own_files_suspend(false);
    if (!ok) {
        current->has_failed = true;
        longjmp(current->ending, 1);
    }
    return status;
}

/* COBOL puts the result in RETURN-CODE, so it is always 0. */
int CBLTDLI(const void *first, ...)
{
    va_list rest;
    va_start(rest, first);
    enter_dli(LANGUAGE_COBOL, first, rest);
    va_end(rest);
    return 0;
}

int CTDLI(const void *count, ...)
{
    va_list rest;
    va_start(rest, count);
    int status = enter_dli(LANGUAGE_C, count, rest);
    va_end(rest);
    return status;
}

int ctdli(const void *first, ...) __attribute__((alias("CTDLI")));

/*
 * STOP RUN and the COBOL runtime's own errors both end in cob_stop_run and exit. This program
 * defines those two itself, so that the step can still commit or back out. A `caller` inside the
 * runtime means an error, and any other means that the application chose to end.
 */
static _Noreturn void end_program(int status, const void *caller)
{
    bool is_ours = current != NULL && current->process == getpid();
    if (!is_ours || !pthread_equal(current->thread, pthread_self())) {
        /* Another thread's exit commits nothing, so it must not look like success. */
        ((void (*)(int))module_find_hidden("exit"))(is_ours ? RC_SEVERE : status);
        abort();
    }
    module_function *runtime = (module_function *)current->region->cobol.initialize;
    if (!current->has_failed && runtime != NULL && module_holds(runtime, caller)) {
        error_set(current->err, MSG_PROGRAM_ABENDED,
                  "the COBOL runtime stopped %s for an error; its message is on standard error",
                  current->region->program);
        current->has_failed = true;
    }
    current->return_code = status;
    longjmp(current->ending, 1);
}

void cob_stop_run(int status)
{
    end_program(status, __builtin_return_address(0));
}

void exit(int status)
{
    end_program(status, __builtin_return_address(0));
}

/* C cannot build an argument list at run time, but an entry ignores those past its own. */
#define TIMES_4(each, at) each(at), each((at) + 1), each((at) + 2), each((at) + 3)
#define TIMES_16(each, at) \
    TIMES_4(each, at), TIMES_4(each, (at) + 4), TIMES_4(each, (at) + 8), TIMES_4(each, (at) + 12)
#define TIMES_64(each, at)                                                    \
    TIMES_16(each, at), TIMES_16(each, (at) + 16), TIMES_16(each, (at) + 32), \
        TIMES_16(each, (at) + 48)
#define EVERY_PCB(each) TIMES_64(each, 0), TIMES_64(each, 64), TIMES_64(each, 128)
#define PCB_TYPE(at) void *
#define PCB_ADDRESS(at) masks->addresses[at]

static int enter(const struct application *application, const struct masks *masks)
{
    _Static_assert(MOST_LISTED == 3 * 64, "EVERY_PCB lists them all");
    if (application->takes_array)
        return ((int (*)(int, void *const[]))application->entry)((int)masks->count,
                                                                 masks->addresses);
    return ((int (*)(EVERY_PCB(PCB_TYPE)))application->entry)(EVERY_PCB(PCB_ADDRESS));
}

static void run_to_any_end(const struct application *application)
{
    if (setjmp(current->ending) == 0)
        current->return_code = enter(application, &current->region->masks);
    /* This closes COBOL's files and runs its exit procedures, which may end the run once more. */
    if (current->region->cobol.tidy != NULL && !current->is_tidying) {
        current->is_tidying = true;
        current->region->cobol.tidy();
    }
}

/*
 * The program only sees its open fail, but its next DL/I call ends the run, and nothing more is
 * committed.
 */
static void refuse_output(const struct error *refusal)
{
    if (!current->has_failed)
        *current->err = *refusal;
    current->has_failed = true;
}

bool application_run(const struct application *application, struct step *step,
                     struct batch_region *region, int *return_code, struct error *err)
{
    struct running_program run = {
        .region = region, .err = err, .process = getpid(), .thread = pthread_self()};
    struct error unused;
    interrupt_release_signals();
    if (!interrupt_check(err))
        return false;
    current = &run;
    own_files_guard(step, refuse_output);
    run_to_any_end(application);
    own_files_release();
    current = NULL;
    interrupt_catch_signals();
    *return_code = run.return_code;
    return file_flush_stdio(run.has_failed ? &unused : err) && !run.has_failed;
}
