/* Each test holds w'A d against a reference, for a few pseudo-random directions d, so its cost
 * does not grow with n. Products are tested against each other first, since that takes no values
 * and the later tests rely on it; and first derivatives before the second, for the same reason. */
#include "model/checker.h"

#include "linalg/vector.h"
#include "model/model.h"

/* Two products agree to this relative accuracy, which leaves room for iterative solvers. */
static const double product_accuracy = 1e-7;
/* Rows are weighted to be of one size, but by no more than the inverse of this. */
static const double least_size = 1e-6;
/* Neither 0 nor 1, so that a Hessian which ignores sigma is found out. */
static const double test_sigma = 0.75;

/* w'(A d) against (A'w)'d: the adjoint identity, the symmetry of H, or a pattern. */
static hsqpf_status test_products(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    hsqpf_frame *frame = &c->test;
    const int rows = c->probe.order == 1 ? model->m : model->n;
    const bool assembled = c->reference == HSQPF_AGAINST_PATTERN;

    BEGIN(frame);
    AWAIT(frame, 1, hsqpf_probe_times(model, assembled, c->direction, c->image));
    c->maxima[0] = hsqpf_norm_max(rows, c->image);
    AWAIT(frame, 2, hsqpf_reduce(model, NULL, 0, c->maxima, 1));
    hsqpf_fill(c->probe.rows, 0, c->weight);
    for (int i = 0; i < rows; i++) {
        const double least = c->round == 0 ? c->maxima[0] : least_size * c->maxima[0];
        c->weight[i] = hsqpf_draw_weight(model, i, hsqpf_max(fabs(c->image[i]), least));
    }
    AWAIT(frame, 3, hsqpf_checker_take_row(model));

    c->sums[0] = hsqpf_probe_dot(model, c->weight, c->image);
    c->sums[1] = 0;
    for (int j = 0; j < model->n; j++)
        c->sums[1] += pow(c->row[j] * c->direction[j], 2);
    AWAIT(frame, 4, hsqpf_reduce(model, c->sums, 2, NULL, 0));
    c->gap = c->sums[0] - c->given;
    if (fabs(c->gap) > product_accuracy * sqrt(c->sums[1]))
        AWAIT(frame, 5, hsqpf_checker_search(model));
    END(frame);
}

static hsqpf_slope judge_row(const hsqpf_model *model, int i)
{
    const hsqpf_checker *c = &model->checker;
    if (c->probe.order == 2 && model->lower[i] == model->upper[i])
        return (hsqpf_slope){.agrees = true};
    return hsqpf_probe_slope(model, i, c->image[i]);
}

/* Samples the line until it confirms every row of A d, or else puts the weight on the worst. */
static hsqpf_status choose_row(hsqpf_model *model)
{
    enum { UNSETTLED, WORST };
    hsqpf_checker *c = &model->checker;
    hsqpf_frame *frame = &c->choice;

    BEGIN(frame);
    AWAIT(frame, 1, hsqpf_probe_times(model, false, c->direction, c->image));
    do {
        AWAIT(frame, 2, hsqpf_probe_sample(model, c->direction));
        c->maxima[UNSETTLED] = c->maxima[WORST] = 0;
        for (int i = 0; i < c->probe.rows; i++) {
            const hsqpf_slope slope = judge_row(model, i);
            c->weight[i] = slope.conflict;
            c->maxima[UNSETTLED] = hsqpf_max(c->maxima[UNSETTLED], !slope.agrees);
            c->maxima[WORST] = hsqpf_max(c->maxima[WORST], slope.conflict);
        }
        AWAIT(frame, 3, hsqpf_reduce(model, NULL, 0, c->maxima, 2));
    } while (c->maxima[UNSETTLED] != 0 && c->probe.level < HSQPF_LEVELS);

    c->gap = c->maxima[WORST];
    for (int i = 0; i < c->probe.rows; i++)
        c->weight[i] = c->weight[i] == c->gap;
    END(frame);
}

/* Without A d the rows are tested all together, weighted by what the first sample shows of them. */
static hsqpf_status mix_rows(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    hsqpf_probe *p = &c->probe;
    hsqpf_frame *frame = &c->choice;

    BEGIN(frame);
    while (p->taken == 0 && p->level < HSQPF_LEVELS)
        AWAIT(frame, 1, hsqpf_probe_sample(model, c->direction));
    c->gap = p->taken;
    const double *change = hsqpf_probe_change(p, p->level - 1);
    for (int i = 0; i < p->rows; i++) {
        const double size = fabs(change[i]) + hsqpf_probe_noise(model, i) / least_size;
        c->weight[i] = hsqpf_draw_weight(model, i, change[i] == 0 ? 1 : size);
    }
    END(frame);
}

static hsqpf_status test_differences(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    hsqpf_frame *frame = &c->test;
    const bool adjoint = c->probe.order == 1 && model->options.jacobian == HSQPF_ADJOINT;

    BEGIN(frame);
    hsqpf_probe_new_line(&c->probe, 0);
    AWAIT(frame, 1, adjoint ? mix_rows(model) : choose_row(model));
    if (c->gap == 0)
        RETURN(frame, HSQPF_DONE);
    AWAIT(frame, 2, hsqpf_checker_take_row(model));
    AWAIT(frame, 3, hsqpf_checker_follow(model));
    c->gap = c->slope.value - c->given;
    if (c->slope.conflict > 0)
        AWAIT(frame, 4, hsqpf_checker_search(model));
    END(frame);
}

static bool applies(const hsqpf_model *model, int reference)
{
    const hsqpf_options *o = &model->options;
    if (model->checker.probe.order == 2)
        return reference == HSQPF_AGAINST_DIFFERENCES ||
               (o->hessian == HSQPF_PRODUCTS &&
                (reference == HSQPF_AGAINST_PRODUCT ||
                 (model->has_hessian && (o->hessian_pattern || o->structure))));
    if (reference == HSQPF_AGAINST_DIFFERENCES)
        return o->jacobian != HSQPF_DIFFERENCES || o->jacobian_pattern;
    if (reference == HSQPF_AGAINST_PRODUCT)
        return model->total_m > 0 && o->jacobian == HSQPF_PRODUCTS;
    return model->has_jacobian && o->jacobian_pattern &&
           (o->jacobian == HSQPF_PRODUCTS || o->jacobian == HSQPF_ADJOINT);
}

static hsqpf_status check_order(hsqpf_model *model, int order)
{
    hsqpf_checker *c = &model->checker;
    hsqpf_frame *frame = &c->order;

    BEGIN(frame);
    AWAIT(frame, 1, hsqpf_probe_start(model, order));
    for (c->reference = 0; c->reference <= HSQPF_AGAINST_DIFFERENCES; c->reference++) {
        if (!applies(model, c->reference))
            continue;
        if (order == 2 && c->reference == HSQPF_AGAINST_PATTERN)
            AWAIT(frame, 2, hsqpf_assemble_hessian(model));
        c->excuses = 0;
        for (int j = 0; j < model->n; j++)
            c->excused[j] = false;
        for (c->round = 0;
             c->round < HSQPF_CHECK_ROUNDS + c->excuses && c->excuses <= HSQPF_MOST_EXCUSES;
             c->round++) {
            hsqpf_draw_direction(model);
            AWAIT(frame, 3,
                  c->reference == HSQPF_AGAINST_DIFFERENCES ? test_differences(model)
                                                            : test_products(model));
        }
    }
    END(frame);
}

/* The multipliers at the start may be zeros, which would hide the constraints' curvature. */
static void draw_multipliers(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    c->sigma = model->sigma;
    c->central = model->differences.central;
    hsqpf_copy(model->m, model->y, c->y);
    model->sigma = test_sigma;
    model->differences.central = true;
    for (int i = 0; i < model->m; i++)
        model->y[i] = hsqpf_draw_multiplier(model, i);
    model->gate.shows_weights = false;
}

static void restore_multipliers(hsqpf_model *model)
{
    const hsqpf_checker *c = &model->checker;
    model->sigma = c->sigma;
    model->differences.central = c->central;
    hsqpf_copy(model->m, c->y, model->y);
    model->gate.shows_weights = false;
}

hsqpf_status hsqpf_check_derivatives(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    hsqpf_frame *frame = &c->all;

    BEGIN(frame);
    AWAIT(frame, 1, check_order(model, 1));
    if (model->options.hessian == HSQPF_QUASI_NEWTON)
        RETURN(frame, HSQPF_DONE);

    draw_multipliers(model);
    hsqpf_status status = HSQPF_DONE;
    CATCH(frame, 2, status, check_order(model, 2));
    restore_multipliers(model);
    if (status < 0 && status != HSQPF_WRONG_DERIVATIVES)
        RETURN(frame, status);
    c->outcome = status;
    AWAIT(frame, 3, hsqpf_probe_go_home(model));
    RETURN(frame, c->outcome);
    END(frame);
}

void hsqpf_checker_fields(hsqpf_fields *fields, hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    const int64_t rows = model->n > model->m ? model->n : (int64_t)model->m + 1;
    hsqpf_probe_fields(fields, &c->probe, model->n, rows);
    FRAME(fields, c, all);
    FRAME(fields, c, order);
    FRAME(fields, c, test);
    FRAME(fields, c, choice);
    FRAME(fields, c, taking);
    FRAME(fields, c, following);
    FRAME(fields, c, search);
    FRAME(fields, c, bisection);
    FRAME(fields, c, measurement);
    FRAME(fields, c, verdict);
    FRAME(fields, c, report);
    FIELD(fields, c, sigma);
    ARRAY(fields, c, y, model->m);
    FIELD(fields, c, central);
    FIELD(fields, c, outcome);
    INLINE_ARRAY(fields, c, sums);
    INLINE_ARRAY(fields, c, maxima);
    FIELD(fields, c, reference);
    FIELD(fields, c, round);
    FIELD(fields, c, excuses);
    ARRAY(fields, c, direction, model->n);
    ARRAY(fields, c, row, model->n);
    ARRAY(fields, c, weight, rows);
    ARRAY(fields, c, image, rows);
    ARRAY(fields, c, excused, model->n);
    FIELD(fields, c, given);
    FIELD(fields, c, slope.value);
    FIELD(fields, c, slope.error);
    FIELD(fields, c, slope.level);
    FIELD(fields, c, slope.agrees);
    FIELD(fields, c, slope.conflict);
    FIELD(fields, c, low);
    FIELD(fields, c, high);
    FIELD(fields, c, row_offset);
    FIELD(fields, c, column);
    FIELD(fields, c, gap);
    FIELD(fields, c, floor);
    ARRAY(fields, c, whole, model->n);
    ARRAY(fields, c, part, rows);
    FIELD(fields, c, found);
    FIELD(fields, c, estimate);
}
