#include "interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>

static atomic_llong first_time; /* of a signal; 0 before any */

/* Batch systems and timeout(1) signal a process and then its group, so a repeat may be an echo. */
static void on_signal(int number)
{
    long long now = time(NULL);
    if (first_time == 0) {
        first_time = now;
    } else if (now - first_time > 1) {
        (void)signal(number, SIG_DFL);
        (void)raise(number);
    }
}

void hsqpf_catch_signal(int number)
{
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

bool hsqpf_interrupted(void)
{
    return first_time != 0;
}
