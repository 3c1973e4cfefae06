/* The derivative checker. checker.c runs the tests, checker_search.c narrows a failed one down to
 * an entry, and checker_report.c names it. F and A are those of checker_probe.h. */
#ifndef HSQPF_MODEL_CHECKER_H
#define HSQPF_MODEL_CHECKER_H

#include "model/checker_probe.h"

/* A direction for each guess at the variables' scales; and new ones, after a search has ended at a
 * kink or in noise, without that variable. */
enum { HSQPF_CHECK_ROUNDS = 3, HSQPF_MOST_EXCUSES = 4 };

/* What w'A d, from the product A'w, is held against. */
typedef enum {
    HSQPF_AGAINST_PRODUCT,    /* A d */
    HSQPF_AGAINST_PATTERN,    /* A d, with A assembled on the caller's pattern and structure */
    HSQPF_AGAINST_DIFFERENCES /* the slope of w'F along d */
} hsqpf_reference;

typedef struct {
    hsqpf_frame all, order, test, choice, taking, following;
    hsqpf_frame search, bisection, measurement, verdict, report;
    hsqpf_probe probe;
    double sigma, *y;     /* the model's, while the checker uses others */
    bool central;         /* likewise */
    hsqpf_status outcome; /* of order 2, on the way back to the origin */
    double sums[HSQPF_LEVELS + 2], maxima[4];

    /* The present test. */
    int reference, round, excuses;
    double *direction, *row; /* n: d and A'w */
    double *weight, *image;  /* like F: w and A d */
    bool *excused;           /* n: a search ended at this variable, and found no fault */
    double given;            /* w'A d, from `row` */
    hsqpf_slope slope;       /* of w'F along d */

    /* The search. */
    int64_t low, high;  /* the range of variables or rows that holds the fault */
    int64_t row_offset; /* of this rank's rows in the range */
    int64_t column;     /* the variable, counted over all ranks */
    double gap;         /* what that range adds to the disagreement */
    double floor;       /* a disagreement that is negligible beside the row */
    double *whole;      /* n: d before the search */
    double *part;       /* d or w, on a part of the range */
    double found;       /* the reference's value of w'A d */
    double estimate;    /* the slope on the first side that was tried */
} hsqpf_checker;

/* Tests the caller's derivatives at the first iterate, whose values and first derivatives the
 * model holds. Leaves them there, with the caller back at the iterate; or returns
 * HSQPF_WRONG_DERIVATIVES with the entry named in model->note and model->info. */
hsqpf_status hsqpf_check_derivatives(hsqpf_model *model);

void hsqpf_checker_fields(hsqpf_fields *fields, hsqpf_model *model);

/* checker_draws.c: a `direction` whose whole length is inside the bounds; a weight that takes row i
 * from this size to about 1; and a multiplier for constraint i. */
void hsqpf_draw_direction(hsqpf_model *model);
double hsqpf_draw_weight(const hsqpf_model *model, int i, double size);
double hsqpf_draw_multiplier(const hsqpf_model *model, int i);

/* Sets `row` to A'w, and `given`. */
hsqpf_status hsqpf_checker_take_row(hsqpf_model *model);

/* Goes on along the present line until w'F confirms `given` or the levels run out; sets `slope`. */
hsqpf_status hsqpf_checker_follow(hsqpf_model *model);

/* After a failed test, with its `gap`: returns HSQPF_WRONG_DERIVATIVES, or excuses a variable. */
hsqpf_status hsqpf_checker_search(hsqpf_model *model);

/* Explains the fault that the search found, and returns HSQPF_WRONG_DERIVATIVES. */
hsqpf_status hsqpf_checker_report(hsqpf_model *model);

#endif
