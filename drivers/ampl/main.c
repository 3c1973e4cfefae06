/* The hsqpf command: solves the model in an AMPL .nl file. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "checkpoint.h"
#include "interrupt.h"
#include "nl.h"
#include "report.h"
#include "settings.h"

static const char usage[] =
    "usage: hsqpf MODEL[.nl] [-AMPL] [name=value ...]\n"
    "\n"
    "Solves the nonlinear program in an AMPL .nl file. Options also come from the variable\n"
    "hsqpf_options, and from options=FILE.\n"
    "\n"
    "  -AMPL          write MODEL.sol, for AMPL, Pyomo or JuMP\n"
    "  -=             list the options\n"
    "  -v, --version  print the version\n"
    "  -h, --help     print this\n"
    "\n"
    "Exit status: 0 optimal, 1 nearly so, 2 infeasible, 3 unbounded, 4 a limit or a stop,\n"
    "5 failure, 6 bad input. With -AMPL it is 0 whenever MODEL.sol was written.\n";

/* The other exit statuses are the hundreds of the solve code. */
enum { EXIT_FAILED = 5, EXIT_BAD_INPUT = 6 };
enum { LINES_PER_HEADER = 25 };

typedef struct {
    const char *stub;
    bool ampl;
    hsqpf_settings settings;
    hsqpf_solver solver;
    hsqpf_nl model;
    hsqpf_checkpoint checkpoint;
    int64_t lines; /* of the log */
} command;

/* A request is saved before anything is done about it, so a resumed solve takes it up there. */
static void serve(command *c, int request, bool stop)
{
    hsqpf_solver *s = &c->solver;
    if (c->checkpoint.path)
        hsqpf_checkpoint_update(&c->checkpoint, s, stop);
    if (request == HSQPF_ITERATE && c->settings.outlev >= HSQPF_PRINT_LOG)
        hsqpf_print_iterate(s, c->lines++ % LINES_PER_HEADER == 0);
    if (!stop) {
        hsqpf_nl_answer(&c->model, s, request);
        return;
    }
    hsqpf_checkpoint_close(&c->checkpoint);
    s->reply = HSQPF_STOP;
}

static int iterate(command *c)
{
    hsqpf_catch_signal(SIGINT);
    if (c->checkpoint.path)
        hsqpf_catch_signal(SIGTERM);
    if (c->settings.outlev >= HSQPF_PRINT_LOG)
        hsqpf_print_model(&c->model, &c->solver, c->stub);
    if (c->settings.outlev >= HSQPF_PRINT_SUMMARY && c->checkpoint.resumed)
        printf("resuming from %s\n\n", c->checkpoint.path);
    int status;
    while ((status = hsqpf_nl_rc(&c->model, &c->solver)) > 0)
        serve(c, status, hsqpf_interrupted());
    if (c->lines > 0)
        putchar('\n');
    return status;
}

static int solve(command *c, char *const *options)
{
    const hsqpf_settings *settings = &c->settings;
    hsqpf_solver *s = &c->solver;
    int status = hsqpf_read_settings(&c->settings, s, options);
    if (settings->outlev >= HSQPF_PRINT_LOG || settings->checkpoint[0])
        s->options.iterates = HSQPF_YES;
    if (!status)
        status = hsqpf_nl_open(&c->model, c->stub, s);
    if (!status && settings->checkpoint[0])
        status = hsqpf_checkpoint_open(&c->checkpoint, settings->checkpoint,
                                       settings->checkpoint_interval, s, &c->model, c->stub);
    if (!status)
        status = iterate(c);
    hsqpf_checkpoint_close(&c->checkpoint);
    return status;
}

static bool is_refusal(int outcome)
{
    return outcome == HSQPF_BAD_INPUT || outcome == HSQPF_BAD_CHECKPOINT;
}

static void print_summary(const command *c, int outcome)
{
    const hsqpf_solver *s = &c->solver;
    if (is_refusal(outcome)) {
        (void)fflush(stdout);
        (void)fprintf(stderr, "hsqpf: %s\n", s->message);
        return;
    }
    if (c->settings.outlev >= HSQPF_PRINT_SOLUTION)
        hsqpf_print_solution(&c->model, s, c->stub);
    if (c->settings.outlev < HSQPF_PRINT_SUMMARY)
        return;
    hsqpf_print_statistics(s);
    hsqpf_print_message(stdout, &c->model, s, outcome, c->stub);
    putchar('\n');
}

static bool write_solution(command *c, int outcome)
{
    char *message = NULL;
    size_t size;
    FILE *stream = open_memstream(&message, &size);
    if (stream)
        hsqpf_print_message(stream, &c->model, &c->solver, outcome, c->stub);
    bool written = stream && fclose(stream) == 0 &&
                   hsqpf_nl_write_solution(&c->model, &c->solver, c->stub, message,
                                           hsqpf_solve_code(&c->solver, outcome));
    if (!written)
        (void)fprintf(stderr, "hsqpf: cannot write the .sol file of %s: %s\n", c->stub,
                      strerror(errno));
    free(message);
    return written;
}

/* Returns the exit status. */
static int run(command *c, char *const *options)
{
    c->solver.index_base = 1; /* as AMPL counts */
    int outcome = solve(c, options);
    print_summary(c, outcome);
    if ((c->ampl || c->settings.wantsol) && !write_solution(c, outcome))
        return EXIT_FAILED;
    if (c->ampl)
        return EXIT_SUCCESS;
    return is_refusal(outcome) ? EXIT_BAD_INPUT : hsqpf_solve_code(&c->solver, outcome) / 100;
}

static bool is(const char *argument, const char *flag, const char *long_flag)
{
    return strcmp(argument, flag) == 0 || strcmp(argument, long_flag) == 0;
}

/* Answers a flag that only asks for information. */
static bool inform(const char *flag)
{
    if (is(flag, "-v", "--version"))
        puts("hsqpf " HSQPF_VERSION);
    else if (is(flag, "-h", "--help") || strcmp(flag, "-?") == 0)
        (void)fputs(usage, stdout);
    else if (strcmp(flag, "-=") == 0)
        hsqpf_list_options();
    else
        return false;
    return true;
}

static bool names_model(const char *argument)
{
    char path[HSQPF_PATH_SIZE];
    hsqpf_model_file(argument, ".nl", path);
    return (argument[0] != '-' && !strchr(argument, '=')) || access(path, F_OK) == 0;
}

int main(int argc, char **argv)
{
    static command c;
    int option_count = 0; /* the options move to the front of argv */
    for (int k = 1; k < argc; k++) {
        if (inform(argv[k]))
            return EXIT_SUCCESS;
        if (strcmp(argv[k], "-AMPL") == 0)
            c.ampl = true;
        else if (!c.stub && names_model(argv[k]))
            c.stub = argv[k];
        else
            argv[option_count++] = argv[k];
    }
    argv[option_count] = NULL;
    if (!c.stub) {
        (void)fputs(usage, stderr);
        return EXIT_BAD_INPUT;
    }
    int status = run(&c, argv);
    hsqpf_release(&c.solver);
    hsqpf_nl_close(&c.model);
    return status;
}
