/* The command's options: the library's and its own, from the environment, files and arguments. */
#ifndef HSQPF_AMPL_SETTINGS_H
#define HSQPF_AMPL_SETTINGS_H

#include "files.h"
#include "hsqpf.h"

/* Values of outlev: each prints what those before it do, and more. */
enum { HSQPF_PRINT_NOTHING, HSQPF_PRINT_SUMMARY, HSQPF_PRINT_LOG, HSQPF_PRINT_SOLUTION };

typedef struct {
    char checkpoint[HSQPF_PATH_SIZE]; /* empty if there is none */
    double checkpoint_interval;
    int outlev;
    bool wantsol;
} hsqpf_settings;

/* Reads the variable hsqpf_options, and then the arguments, which end with NULL. Returns 0, or an
 * outcome with s->message. */
int hsqpf_read_settings(hsqpf_settings *settings, hsqpf_solver *s, char *const *arguments);

/* Prints a line for each option. */
void hsqpf_list_options(void);

#endif
