#include "settings.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "refusal.h"

/* The command's own options. The library's parser finds them, and hands back their values. */
enum { CHECKPOINT, CHECKPOINT_INTERVAL, OPTIONS, OUTLEV, WANTSOL, OWN_COUNT };
static const char own_names[] = "checkpoint checkpoint_interval options outlev wantsol";
static const char *const own_descriptions[OWN_COUNT] = {
    "save the solve in this file as it goes, and resume from it [a path; default none]",
    "least seconds between two saves [0 to inf; default 1]",
    "read options from this file first [a path; default none]",
    "print nothing (0), the summary (1), the log (2), the solution (3) [0 to 3; default 2]",
    "write a .sol file without -AMPL too [0 to 1; default 0]"};
typedef char own_values[OWN_COUNT][HSQPF_PATH_SIZE];

void hsqpf_list_options(void)
{
    char line[HSQPF_MESSAGE_SIZE];
    for (int k = 0; hsqpf_describe_option(k, line, sizeof line) > 0; k++)
        puts(line);
    const char *name = own_names;
    for (int k = 0; k < OWN_COUNT; k++) {
        int length = (int)strcspn(name, " ");
        printf("%-19.*s %s\n", length, name, own_descriptions[k]);
        name += length + 1;
    }
}

static int refuse(hsqpf_solver *s, const char *source, const char *cause)
{
    return hsqpf_refuse(s, HSQPF_BAD_INPUT, source, cause);
}

static int read_text(hsqpf_solver *s, own_values own, const char *source, const char *text,
                     int64_t size)
{
    own[OPTIONS][0] = '\0';
    if (hsqpf_read_mixed_options(s, text, size, own_names, own[0], HSQPF_PATH_SIZE))
        return refuse(s, source, s->message);
    return 0;
}

static int read_options_file(hsqpf_solver *s, own_values own)
{
    char path[HSQPF_PATH_SIZE];
    memcpy(path, own[OPTIONS], sizeof path);
    int64_t size;
    char *text = hsqpf_read_file(path, &size);
    if (!text)
        return refuse(s, path, strerror(errno));
    int status = read_text(s, own, path, text, size);
    free(text);
    if (!status && own[OPTIONS][0])
        return refuse(s, path, "a file of options cannot name another");
    return status;
}

/* Options override those of a file that is named beside them, so they are read again after it. */
static int read_source(hsqpf_solver *s, own_values own, const char *source, const char *text)
{
    int64_t size = (int64_t)strlen(text);
    int status = read_text(s, own, source, text, size);
    if (status || !own[OPTIONS][0])
        return status;
    status = read_options_file(s, own);
    return status ? status : read_text(s, own, source, text, size);
}

/* The length of "checkpoint=" or "options=", if the argument begins so and a bare path follows. */
static size_t before_path(const char *argument)
{
    static const char *const names[] = {"checkpoint=", "options="};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        size_t length = strlen(names[k]);
        if (strncasecmp(argument, names[k], length) == 0 && !strchr("\"'", argument[length]))
            return length;
    }
    return 0;
}

/* The shell has taken the quotes off a path, so they are put back. */
static void write_argument(FILE *text, const char *argument)
{
    if (strncmp(argument, "--", 2) == 0)
        argument += 2;
    size_t start = before_path(argument);
    if (start == 0) {
        (void)fprintf(text, "%s ", argument);
        return;
    }
    (void)fprintf(text, "%.*s\"", (int)start, argument);
    for (const char *letter = argument + start; *letter; letter++)
        (void)fprintf(text, *letter == '"' ? "%c\"" : "%c", *letter);
    (void)fputs("\" ", text);
}

/* What the options' parser would take for a misspelt option, and is more likely something else. */
static int check_argument(hsqpf_solver *s, const char *argument)
{
    const char *extension = strrchr(argument, '.');
    if (argument[0] == '-' && isalpha((unsigned char)argument[1]))
        return refuse(s, argument, "there is no such flag; hsqpf -h lists them");
    if (extension && strcmp(extension, ".nl") == 0 && !strchr(argument, '='))
        return refuse(s, argument, "a second model; the command solves one at a time");
    return 0;
}

static int read_arguments(hsqpf_solver *s, own_values own, char *const *arguments)
{
    for (int k = 0; arguments[k]; k++)
        if (check_argument(s, arguments[k]))
            return HSQPF_BAD_INPUT;
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    for (; stream && *arguments; arguments++)
        write_argument(stream, *arguments);
    int status = stream && fclose(stream) == 0 ? read_source(s, own, "command line", text)
                                               : refuse(s, "command line", strerror(errno));
    free(text);
    return status;
}

/* Reads an own option's value as that of a library option of the same kind. */
static bool read_as(const char *name, const char *value, hsqpf_options *options)
{
    hsqpf_solver scratch = {0};
    bool understood = hsqpf_set_option(&scratch, name, value) == 0;
    *options = scratch.options;
    return understood;
}

static int interpret(hsqpf_settings *settings, hsqpf_solver *s, own_values own)
{
    hsqpf_options read;
    if (!read_as("max_iter", own[OUTLEV], &read) || read.max_iter > HSQPF_PRINT_SOLUTION)
        return refuse(s, "option outlev", "it takes 0, 1, 2 or 3");
    if (read.max_iter != HSQPF_DEFAULT)
        settings->outlev = read.max_iter == HSQPF_ZERO ? 0 : (int)read.max_iter;

    if (!read_as("max_time", own[CHECKPOINT_INTERVAL], &read))
        return refuse(s, "option checkpoint_interval", "it takes seconds, from 0");
    if (read.max_time != HSQPF_DEFAULT)
        settings->checkpoint_interval = fmax(0, read.max_time);

    if (!read_as("keep", own[WANTSOL], &read))
        return refuse(s, "option wantsol", "it takes 0 or 1");
    settings->wantsol = read.keep == HSQPF_YES;

    memcpy(settings->checkpoint, own[CHECKPOINT], HSQPF_PATH_SIZE);
    return 0;
}

int hsqpf_read_settings(hsqpf_settings *settings, hsqpf_solver *s, char *const *arguments)
{
    *settings = (hsqpf_settings){.checkpoint_interval = 1, .outlev = HSQPF_PRINT_LOG};
    own_values own = {
        [CHECKPOINT_INTERVAL] = "default", [OUTLEV] = "default", [WANTSOL] = "default"};
    const char *environment = getenv("hsqpf_options");
    int status = environment ? read_source(s, own, "hsqpf_options", environment) : 0;
    if (!status)
        status = read_arguments(s, own, arguments);
    return status ? status : interpret(settings, s, own);
}
