/* The slope of a function along a line, from ever shorter steps, held against a given one. */
#ifndef HSQPF_MODEL_CHECKER_SLOPE_H
#define HSQPF_MODEL_CHECKER_SLOPE_H

#include <stdbool.h>

enum { HSQPF_LEVELS = 9 };

typedef struct {
    double value, error; /* the most trustworthy estimate; the error may be infinite */
    int level;           /* the longer of the two steps that it comes from */
    bool agrees;         /* some estimate confirms the given slope */
    double conflict;     /* the distance from the given slope if that is refuted, or else 0 */
} hsqpf_slope;

/* The step at a level: 1 at level 0. */
double hsqpf_level_step(int level);

/* change[k] is F(step k) - F(0) where sampled[k], and `noise` is the least error in F. */
hsqpf_slope hsqpf_judge_slope(const double *change, const bool *sampled, double noise,
                              double given);

#endif
