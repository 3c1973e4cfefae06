/* The disagreement of w'A d with its reference is linear in d and in w. So bisection finds a
 * variable, and then a row, that holds a large part of it, at two values or one product a halving.
 * The entry is then tested by itself. One that passes was a kink or noise, and is no fault. */
#include "linalg/vector.h"
#include "model/model.h"

/* A wrong entry is off by this share of itself, and by this share of the largest in its row. Less
 * is what single precision or an iterative solver leaves, and does a solve little harm. */
static const double entry_accuracy = 1e-4;
static const double row_accuracy = 1e-5;

static bool by_differences(const hsqpf_checker *c)
{
    return c->reference == HSQPF_AGAINST_DIFFERENCES;
}

hsqpf_status hsqpf_checker_take_row(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    hsqpf_frame *frame = &c->taking;

    BEGIN(frame);
    AWAIT(frame, 1, hsqpf_probe_transpose_times(model, c->weight, c->row));
    c->given = hsqpf_dot_variables(model, c->row, c->direction);
    AWAIT(frame, 2, hsqpf_reduce(model, &c->given, 1, NULL, 0));
    END(frame);
}

/* This rank's share of the change in w'F at each level, and of its noise. */
static void weigh_line(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    const hsqpf_probe *p = &c->probe;
    hsqpf_fill(HSQPF_LEVELS + 1, 0, c->sums);
    for (int k = 0; k < HSQPF_LEVELS; k++)
        if (p->sampled[k])
            c->sums[k] = hsqpf_probe_dot(model, c->weight, hsqpf_probe_change(p, k));
    for (int i = 0; i < p->rows; i++)
        c->sums[HSQPF_LEVELS] +=
            hsqpf_probe_share(model, i) * pow(c->weight[i] * hsqpf_probe_noise(model, i), 2);
}

hsqpf_status hsqpf_checker_follow(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    hsqpf_frame *frame = &c->following;

    BEGIN(frame);
    for (;;) {
        weigh_line(model);
        AWAIT(frame, 1, hsqpf_reduce(model, c->sums, HSQPF_LEVELS + 1, NULL, 0));
        c->slope =
            hsqpf_judge_slope(c->sums, c->probe.sampled, sqrt(c->sums[HSQPF_LEVELS]), c->given);
        if (c->slope.agrees || c->probe.level == HSQPF_LEVELS)
            break;
        AWAIT(frame, 2, hsqpf_probe_sample(model, c->direction));
    }
    END(frame);
}

/* Copies the entries from low to high - 1, counted over all ranks, and zeroes the others. */
static void restrict_to(int64_t low, int64_t high, int64_t offset, int count, const double *from,
                        double *to)
{
    for (int k = 0; k < count; k++)
        to[k] = low <= offset + k && offset + k < high ? from[k] : 0;
}

static int64_t middle(const hsqpf_checker *c)
{
    return c->low + (c->high - c->low) / 2;
}

/* Keeps the half with more of the gap, given what the lower half holds. */
static void halve(hsqpf_checker *c, double lower_gap)
{
    if (fabs(lower_gap) >= fabs(c->gap - lower_gap)) {
        c->high = middle(c);
        c->gap = lower_gap;
    } else {
        c->low = middle(c);
        c->gap -= lower_gap;
    }
}

/* image = the reference's A `part`; by differences, at the level that suited all of d. */
static hsqpf_status measure_part(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    hsqpf_probe *p = &c->probe;
    hsqpf_frame *frame = &c->measurement;
    if (!by_differences(c))
        return hsqpf_probe_times(model, c->reference == HSQPF_AGAINST_PATTERN, c->part, c->image);

    BEGIN(frame);
    hsqpf_probe_new_line(p, c->slope.level);
    while (p->taken < 2 && p->level < HSQPF_LEVELS)
        AWAIT(frame, 1, hsqpf_probe_sample(model, c->part));
    for (int i = 0; i < p->rows; i++)
        c->image[i] = hsqpf_probe_slope(model, i, 0).value;
    END(frame);
}

/* Leaves one variable in the direction. */
static hsqpf_status find_variable(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    hsqpf_frame *frame = &c->bisection;

    BEGIN(frame);
    c->low = 0;
    c->high = (int64_t)model->total_n;
    while (c->high - c->low > 1) {
        restrict_to(c->low, middle(c), model->offset, model->n, c->direction, c->part);
        AWAIT(frame, 1, measure_part(model));
        c->sums[0] = hsqpf_probe_dot(model, c->weight, c->image) -
                     hsqpf_dot_variables(model, c->row, c->part);
        AWAIT(frame, 2, hsqpf_reduce(model, c->sums, 1, NULL, 0));
        halve(c, c->sums[0]);
    }
    c->column = c->low;
    restrict_to(c->low, c->high, model->offset, model->n, c->direction, c->direction);
    END(frame);
}

/* Leaves one row in the weights. Rows are numbered over the ranks with gaps, from their offsets. */
static hsqpf_status find_row(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    hsqpf_frame *frame = &c->bisection;
    const int rows = c->probe.rows;

    BEGIN(frame);
    c->maxima[0] = rows;
    c->maxima[1] = (double)model->offset;
    AWAIT(frame, 1, hsqpf_reduce(model, NULL, 0, c->maxima, 2));
    c->row_offset = model->offset * (int64_t)c->maxima[0];
    c->low = 0;
    c->high = ((int64_t)c->maxima[1] + 1) * (int64_t)c->maxima[0];
    hsqpf_copy(model->n, c->direction, c->part);
    AWAIT(frame, 2, measure_part(model));
    while (c->high - c->low > 1) {
        restrict_to(c->low, middle(c), c->row_offset, rows, c->weight, c->part);
        AWAIT(frame, 3, hsqpf_probe_transpose_times(model, c->part, c->row));
        c->sums[0] = hsqpf_probe_dot(model, c->part, c->image) -
                     hsqpf_dot_variables(model, c->row, c->direction);
        AWAIT(frame, 4, hsqpf_reduce(model, c->sums, 1, NULL, 0));
        halve(c, c->sums[0]);
    }
    restrict_to(c->low, c->high, c->row_offset, rows, c->weight, c->weight);
    END(frame);
}

/* Whether the weights may cover several rows, which can be told apart. */
static bool mixes_rows(const hsqpf_model *model)
{
    const hsqpf_checker *c = &model->checker;
    if (by_differences(c))
        return !model->options.distributed;
    return c->probe.order == 2 || !model->has_copies;
}

static bool is_significant(const hsqpf_checker *c, double found)
{
    const double gap = fabs(found - c->given);
    return gap > c->floor && gap > entry_accuracy * hsqpf_max(fabs(found), fabs(c->given));
}

/* Differences are wrong only where their pattern is. */
static bool is_differenced(const hsqpf_model *model)
{
    const hsqpf_checker *c = &model->checker;
    if (c->probe.order == 2 || model->options.jacobian != HSQPF_DIFFERENCES)
        return false;
    const hsqpf_matrix *a = &model->jacobian;
    for (int i = 0; i < model->m; i++)
        for (int k = a->start[i]; c->weight[i] != 0 && k < a->start[i + 1]; k++)
            if (a->column[k] == c->column)
                return true;
    return c->weight[model->m] != 0;
}

/* Turns the direction round, and sets maxima[0] if that leaves the bounds on this rank. */
static void turn_round(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    c->given = -c->given;
    c->maxima[0] = 0;
    for (int j = 0; j < model->n; j++) {
        c->direction[j] = -c->direction[j];
        if (hsqpf_excess(c->probe.origin[j] + c->direction[j], model->lower[j], model->upper[j]) >
            0)
            c->maxima[0] = 1;
    }
}

/* Sets `gap` to 0 unless the entry is wrong. At a kink, a slope between those of the two sides is
 * as right as any. */
static hsqpf_status judge_entry(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    hsqpf_frame *frame = &c->verdict;

    BEGIN(frame);
    c->gap = 0;
    if (!by_differences(c)) {
        hsqpf_copy(model->n, c->direction, c->part);
        AWAIT(frame, 1, measure_part(model));
        c->found = hsqpf_probe_dot(model, c->weight, c->image);
        AWAIT(frame, 2, hsqpf_reduce(model, &c->found, 1, NULL, 0));
        if (!is_significant(c, c->found))
            RETURN(frame, HSQPF_DONE);
    } else if (is_differenced(model)) {
        RETURN(frame, HSQPF_DONE);
    }

    hsqpf_probe_new_line(&c->probe, 0);
    AWAIT(frame, 3, hsqpf_checker_follow(model));
    c->estimate = c->slope.agrees ? c->given : c->slope.value;
    if (!by_differences(c)) {
        c->gap = c->found - c->given;
    } else if (c->slope.conflict > 0 && is_significant(c, c->estimate)) {
        c->found = c->estimate;
        c->gap = c->found - c->given;
        turn_round(model);
        AWAIT(frame, 4, hsqpf_reduce(model, NULL, 0, c->maxima, 1));
        if (c->maxima[0] == 0) {
            hsqpf_probe_new_line(&c->probe, 0);
            AWAIT(frame, 5, hsqpf_checker_follow(model));
            const bool between = (c->given - c->slope.value) * c->gap <= 0;
            if (c->slope.agrees || (isfinite(c->slope.error) && between))
                c->gap = 0;
        }
        turn_round(model);
    }
    END(frame);
}

/* This rank's largest term of w'A d, times the accuracy that a row is held to. */
static double negligible_gap(const hsqpf_model *model, const double *d)
{
    double largest = 0;
    for (int j = 0; j < model->n; j++)
        largest = hsqpf_max(largest, fabs(model->checker.row[j] * d[j]));
    return row_accuracy * largest;
}

hsqpf_status hsqpf_checker_search(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    hsqpf_frame *frame = &c->search;

    BEGIN(frame);
    hsqpf_copy(model->n, c->direction, c->whole);
    AWAIT(frame, 1, find_variable(model));
    if (mixes_rows(model))
        AWAIT(frame, 2, find_row(model));
    AWAIT(frame, 3, hsqpf_checker_take_row(model));
    c->floor = negligible_gap(model, c->whole);
    AWAIT(frame, 4, hsqpf_reduce(model, NULL, 0, &c->floor, 1));
    AWAIT(frame, 5, judge_entry(model));
    if (c->gap != 0)
        AWAIT(frame, 6, hsqpf_checker_report(model));

    c->excuses++;
    for (int j = 0; j < model->n; j++)
        c->excused[j] |= model->offset + j == c->column;
    END(frame);
}
