/* Names the wrong entry in the caller's units and index base. The search leaves the numbers
 * w'A d, where d has one nonzero, and so has w unless copies kept it whole. */
#include <stdio.h>

#include "linalg/vector.h"
#include "model/model.h"

/* What the ranks that hold the entry tell the others: these maxima, and these sums. */
enum { ROW, ROW_OFFSET, MAXIMA };
enum { ROWS, IS_OBJECTIVE, ROW_FACTOR, COLUMN_FACTOR, SUMS };

enum { NAME_SIZE = 160 };

typedef struct {
    int request;
    int64_t row, column; /* from 0; -1 where there is none */
    double value, estimate;
    double other; /* what the caller's other product gives */
} fault;

static void describe_entry(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    hsqpf_fill(MAXIMA, -1, c->maxima);
    hsqpf_fill(SUMS, 0, c->sums);
    for (int i = 0; i < c->probe.rows; i++) {
        const double share = hsqpf_probe_share(model, i);
        if (c->weight[i] == 0 || share == 0)
            continue;
        c->maxima[ROW] = i;
        c->maxima[ROW_OFFSET] = (double)model->offset;
        c->sums[ROWS] += share;
        c->sums[IS_OBJECTIVE] += c->probe.order == 1 && i == model->m;
        c->sums[ROW_FACTOR] += share * hsqpf_probe_unit(model, i) / c->weight[i];
    }
    for (int j = 0; j < model->n; j++)
        if (c->direction[j] != 0)
            c->sums[COLUMN_FACTOR] += 1 / (c->direction[j] * model->unit[j]);
}

static int blamed_request(const hsqpf_model *model, bool transposed)
{
    const hsqpf_checker *c = &model->checker;
    const int jacobian = model->options.jacobian;
    if (c->probe.order == 2 && c->reference == HSQPF_AGAINST_PATTERN)
        return model->options.hessian_pattern ? HSQPF_HESS_PATTERN : HSQPF_STRUCTURE;
    if (c->probe.order == 2)
        return model->options.hessian == HSQPF_PRODUCTS ? HSQPF_HESS_PRODUCT : HSQPF_HESSIAN;
    if (c->reference == HSQPF_AGAINST_PATTERN || jacobian == HSQPF_DIFFERENCES)
        return HSQPF_JAC_PATTERN;
    if (c->sums[IS_OBJECTIVE] > 0 || jacobian == HSQPF_DENSE || jacobian == HSQPF_SPARSE)
        return HSQPF_GRADIENT;
    return transposed || jacobian == HSQPF_ADJOINT ? HSQPF_JAC_T_PRODUCT : HSQPF_JAC_PRODUCT;
}

/* Of two products that disagree, the one further from the differences is to blame. */
static fault find_fault(const hsqpf_model *model)
{
    const hsqpf_checker *c = &model->checker;
    const bool one_row = c->sums[ROWS] < 1.5;
    const bool transposed = c->reference == HSQPF_AGAINST_PRODUCT &&
                            fabs(c->given - c->estimate) > fabs(c->found - c->estimate);
    const bool given = transposed || c->reference == HSQPF_AGAINST_DIFFERENCES;
    const double factor = one_row ? c->sums[ROW_FACTOR] * c->sums[COLUMN_FACTOR] : 1;
    /* Adding 0 turns -0 into 0. */
    fault f = {.request = blamed_request(model, transposed),
               .row = -1,
               .column = c->column,
               .value = factor * (given ? c->given : c->found) + 0,
               .other = factor * (given ? c->found : c->given) + 0,
               .estimate = factor * c->estimate + 0};
    if (one_row && c->sums[IS_OBJECTIVE] == 0)
        f.row = (int64_t)(c->maxima[ROW] + (c->probe.order == 2 ? c->maxima[ROW_OFFSET] : 0));
    if (c->probe.order == 2 && (transposed || (f.request == HSQPF_HESSIAN && f.row < f.column))) {
        f.column = f.row;
        f.row = c->column;
    }
    return f;
}

static void name_entry(const hsqpf_model *model, const fault *f, char name[NAME_SIZE])
{
    const hsqpf_checker *c = &model->checker;
    const bool second = c->probe.order == 2;
    const long long row = f->row + model->index_base;
    char of[NAME_SIZE / 2] = "a sum of rows";
    const long long column = f->column + model->index_base;
    if (c->sums[IS_OBJECTIVE] > 0)
        (void)snprintf(of, sizeof of, "the objective");
    else if (f->row >= 0 && !second && model->options.distributed)
        (void)snprintf(of, sizeof of, "constraint %lld of the rank with offset %.0f", row,
                       c->maxima[ROW_OFFSET]);
    else if (f->row >= 0)
        (void)snprintf(of, sizeof of, "%s %lld", second ? "variable" : "constraint", row);
    if (second)
        (void)snprintf(name, NAME_SIZE, "the Hessian's entry for %s and variable %lld", of, column);
    else
        (void)snprintf(name, NAME_SIZE, "the derivative of %s by variable %lld", of, column);
}

static hsqpf_status explain(hsqpf_model *model, const fault *f)
{
    const hsqpf_status wrong = HSQPF_WRONG_DERIVATIVES;
    char name[NAME_SIZE];
    name_entry(model, f, name);
    if (f->request == HSQPF_STRUCTURE)
        return hsqpf_explain(model, wrong, "%s is about %.6g, but one of them is marked linear",
                             name, f->estimate);
    if (f->request == HSQPF_JAC_PATTERN || f->request == HSQPF_HESS_PATTERN)
        return hsqpf_explain(model, wrong,
                             "%s is about %.6g but comes out as %.6g: the pattern lacks this entry "
                             "or one in line with it",
                             name, f->estimate, f->value);
    if (model->checker.reference == HSQPF_AGAINST_DIFFERENCES)
        return hsqpf_explain(model, wrong, "%s is given as %.6g, but differences give %.6g", name,
                             f->value, f->estimate);
    if (f->request == HSQPF_HESS_PRODUCT)
        return hsqpf_explain(model, wrong,
                             "H is not symmetric: %s is given as %.6g and its mirror image as "
                             "%.6g; differences give %.6g",
                             name, f->value, f->other, f->estimate);
    const bool forward = f->request == HSQPF_JAC_PRODUCT;
    return hsqpf_explain(model, wrong, "%s is %.6g in %s but %.6g in %s; differences give %.6g",
                         name, f->value, forward ? "J u" : "J'u", f->other, forward ? "J'u" : "J u",
                         f->estimate);
}

static int caller_index(const hsqpf_model *model, int64_t index)
{
    return index < 0 || index >= INT_MAX ? -1 : (int)index + model->index_base;
}

hsqpf_status hsqpf_checker_report(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    hsqpf_frame *frame = &c->report;

    BEGIN(frame);
    describe_entry(model);
    AWAIT(frame, 1, hsqpf_reduce(model, c->sums, SUMS, c->maxima, MAXIMA));
    const fault f = find_fault(model);
    model->info.bad_request = f.request;
    model->info.bad_row = caller_index(model, f.row);
    model->info.bad_column = caller_index(model, f.column);
    model->info.bad_value = f.value;
    model->info.bad_estimate = f.estimate;
    RETURN(frame, explain(model, &f));
    END(frame);
}
