/* What the experiments that disturb a solve share: their arguments and their dice. */
#ifndef HSQPF_BENCH_TRIALS_H
#define HSQPF_BENCH_TRIALS_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ampl/nl.h"

/* Takes seed=N and the solver's options from the arguments, beginning at position k. Returns the
 * position of the first model, or 0 if an option is wrong or no model follows. */
static inline int read_arguments(int argc, char **argv, int k, hsqpf_solver *s, uint64_t *seed)
{
    const char prefix[] = "seed=";
    for (; k < argc && strchr(argv[k], '='); k++) {
        if (strncmp(argv[k], prefix, strlen(prefix)) == 0) {
            *seed = strtoull(argv[k] + strlen(prefix), NULL, 10);
        } else if (hsqpf_read_options(s, argv[k], (int64_t)strlen(argv[k]))) {
            (void)fprintf(stderr, "%s\n", s->message);
            return 0;
        }
    }
    return k < argc ? k : 0;
}

static inline int usage(const char *program)
{
    (void)fprintf(stderr, "usage: %s [seed=N] [option=value ...] MODEL.nl ...\n", program);
    return EXIT_FAILURE;
}

static inline double *allocate_reals(size_t count)
{
    double *reals = calloc(count, sizeof *reals);
    if (!reals) {
        perror("calloc");
        exit(EXIT_FAILURE);
    }
    return reals;
}

static inline const char *file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static inline void open_model(hsqpf_nl *nl, const char *path, hsqpf_solver *s)
{
    if (hsqpf_nl_open(nl, path, s)) {
        (void)fprintf(stderr, "%s\n", s->message);
        exit(EXIT_FAILURE);
    }
}

/* Uniform on [0, 1), by SplitMix64. */
static inline double uniform(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return (double)((z ^ (z >> 31U)) >> 11U) * 0x1p-53;
}

/* A state that depends on the seed and the model's name alone, by FNV-1a, so that a model fares
 * the same in any company. */
static inline uint64_t dice_for(uint64_t seed, const char *path)
{
    for (const char *letter = file_name(path); *letter; letter++)
        seed = (seed ^ (unsigned char)*letter) * 0x100000001b3U;
    return seed;
}

#endif
