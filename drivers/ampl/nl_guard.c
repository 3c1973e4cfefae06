/* Turns each way in which ASL would end the process into a return. */
#include <signal.h>

#include "nl_reader.h"

#undef exit /* ASL's header redirects it to mainexit_ASL() */

static Jmp_buf *landing; /* of the work under way */

/* ASL calls this in place of exit(), and lets a program supply its own. */
void mainexit_ASL(int status)
{
    if (landing)
        longjmp(landing->jb, 1);
    exit(status);
}

void hsqpf_nl_give_up(const char *reason)
{
    (void)fputs(reason, Stderr);
    longjmp(landing->jb, 1);
}

/* Moves what ASL has printed into nl->failure, as one line of printable text. */
static void collect_complaint(hsqpf_nl *nl)
{
    hsqpf_nl_reader *reader = nl->reader;
    (void)fflush(reader->complaints);
    long printed = ftell(reader->complaints);
    int length = 0;
    for (long k = 0; k < printed && k < HSQPF_MESSAGE_SIZE - 1; k++) {
        unsigned char letter = (unsigned char)reader->complaint[k];
        if (letter > ' ')
            nl->failure[length++] = (char)letter;
        else if (letter != '\r' && length > 0 && nl->failure[length - 1] != ' ')
            nl->failure[length++] = ' ';
    }
    while (length > 0 && strchr(" .:", nl->failure[length - 1]))
        length--;
    nl->failure[length] = '\0';
    rewind(reader->complaints);
}

static bool completes(hsqpf_nl_work *work, hsqpf_nl *nl, hsqpf_solver *s, const void *argument)
{
    if (setjmp(landing->jb))
        return false;
    work(nl, s, argument);
    return true;
}

bool hsqpf_nl_try(hsqpf_nl_work *work, hsqpf_nl *nl, hsqpf_solver *s, const void *argument)
{
    Jmp_buf here;
    landing = &here;
    Stderr = nl->reader->complaints;
    bool done = completes(work, nl, s, argument);
    Stderr = stderr;
    landing = NULL;
    if (!done)
        collect_complaint(nl);
    return done;
}

static void on_fault(int number)
{
    (void)number;
    longjmp(landing->jb, 1);
}

bool hsqpf_nl_try_reading(hsqpf_nl_work *work, hsqpf_nl *nl, hsqpf_solver *s, const void *argument)
{
    struct sigaction guard = {.sa_handler = on_fault, .sa_flags = SA_NODEFER}, segv, bus;
    sigemptyset(&guard.sa_mask);
    sigaction(SIGSEGV, &guard, &segv);
    sigaction(SIGBUS, &guard, &bus);
    bool done = hsqpf_nl_try(work, nl, s, argument);
    sigaction(SIGSEGV, &segv, NULL);
    sigaction(SIGBUS, &bus, NULL);
    return done;
}
