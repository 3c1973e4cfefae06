/* What the files behind nl.h share: the AMPL Solver Library (ASL), and its state. */
#ifndef HSQPF_AMPL_NL_READER_H
#define HSQPF_AMPL_NL_READER_H

#include <stdio.h>
#include <sys/types.h>

#include "nl.h"

#define NO_STDIO1 /* keep the C library's printf */
#include "asl.h"

/* The arguments for which some result is at hand. */
typedef struct {
    double *key;
    bool valid;
} hsqpf_nl_memo;

typedef struct hsqpf_nl_reader {
    ASL *asl;
    double *weights; /* of the objectives in the Lagrangian; only the first is used */

    /* ASL differentiates at the point where it last evaluated every function. */
    hsqpf_nl_memo point;
    hsqpf_nl_memo multipliers; /* y, for which ASL has prepared products with H at that point */
    hsqpf_nl_memo jacobian_point;
    double *jacobian, *hessian; /* nonzeros, where they are not the answer themselves */

    FILE *complaints; /* takes ASL's messages, into `complaint` */
    char complaint[HSQPF_MESSAGE_SIZE];
} hsqpf_nl_reader;

/* The suffixes for the multipliers of the variables' bounds. */
#define HSQPF_LOWER_IN "hsqpf_zL_in"
#define HSQPF_UPPER_IN "hsqpf_zU_in"
#define HSQPF_LOWER_OUT "hsqpf_zL_out"
#define HSQPF_UPPER_OUT "hsqpf_zU_out"

/* ASL meets an error by printing it and ending the process. These two run `work` so that it
 * returns false instead, with ASL's words in nl->failure. The first also survives the invalid
 * accesses that a broken file causes in ASL's reader, and is the slower for it. */
typedef void hsqpf_nl_work(hsqpf_nl *nl, hsqpf_solver *s, const void *argument);
bool hsqpf_nl_try_reading(hsqpf_nl_work *work, hsqpf_nl *nl, hsqpf_solver *s, const void *argument);
bool hsqpf_nl_try(hsqpf_nl_work *work, hsqpf_nl *nl, hsqpf_solver *s, const void *argument);

/* Ends the work under way, for this reason. */
_Noreturn void hsqpf_nl_give_up(const char *reason);

#endif
