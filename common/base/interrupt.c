#include "base/interrupt.h"

#include "base/bytes.h"

#include <signal.h>
#include <stdatomic.h>
#include <string.h>

static atomic_int received;
static atomic_bool is_held;

static void remember(int signal_number)
{
    atomic_store(&received, signal_number);
}

static void handle_ending_signals(void (*handler)(int))
{
    static const int ending[] = {SIGINT, SIGTERM, SIGHUP};
    const struct sigaction action = {.sa_handler = handler};
    for (size_t i = 0; i < COUNT_OF(ending); i++) {
        struct sigaction before;
        /* A signal that the parent process set to be ignored, as nohup does, stays ignored. */
        if (sigaction(ending[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(ending[i], &action, NULL);
    }
}

void interrupt_release_signals(void)
{
    handle_ending_signals(SIG_DFL);
}

void interrupt_catch_signals(void)
{
    handle_ending_signals(remember);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

bool interrupt_check(struct error *err)
{
    int signal_number = atomic_load(&received);
    if (signal_number != 0 && !atomic_load(&is_held))
        return fail(err, MSG_INTERRUPTED, "stopped by signal %d (%s)", signal_number,
                    strsignal(signal_number));
    return true;
}

bool interrupt_hold(bool holds)
{
    return atomic_exchange(&is_held, holds);
}

void interrupt_clear(void)
{
    atomic_store(&received, 0);
}
