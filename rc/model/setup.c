#include "model/setup.h"

#include <inttypes.h>

#include "base/clock.h"
#include "linalg/vector.h"

/* The most entries of a matrix with no pattern: 3 GB, and well inside an int. */
static const double most_full_entries = 2.5e8;

/* Sizes outside this range would push the bounds towards overflow or underflow. */
static const double least_size = 1e-100, most_size = 1e100;

void hsqpf_read_problem(hsqpf_model *model)
{
    const hsqpf_call call = model->gate.call;
    for (int k = 0; k < model->n + model->m; k++) {
        const double lower = call.lower[k], upper = call.upper[k];
        model->lower[k] = fabs(lower) >= HSQPF_INFINITY ? -INFINITY : lower / model->unit[k];
        model->upper[k] = fabs(upper) >= HSQPF_INFINITY ? INFINITY : upper / model->unit[k];
    }
    for (int j = 0; j < model->n; j++)
        model->iterate.x[j] =
            hsqpf_clip(call.x[j] / model->unit[j], model->lower[j], model->upper[j]);
    model->has_iterate = model->has_gradient = model->trial_is_latest = false;
    model->info = (hsqpf_info){.bad_row = -1, .bad_column = -1};
    model->note[0] = '\0';
    hsqpf_noise_reset(model);
    hsqpf_assembly_reset(model);
    hsqpf_differences_reset(model);
    model->gate = (hsqpf_gate){.call = call,
                               .started = hsqpf_clock(),
                               .weights = model->gate.weights,
                               .jacobian_slot = model->gate.jacobian_slot,
                               .hessian_slot = model->gate.hessian_slot};
}

static hsqpf_status read_structure(hsqpf_model *model)
{
    const int *flags = model->gate.call.index;
    for (int k = 0; k < model->n + model->m; k++) {
        const bool may_be_copy = model->options.distributed && k >= model->n;
        if (flags[k] & ~(HSQPF_LINEAR | (may_be_copy ? HSQPF_COPY : 0)))
            return hsqpf_explain(model, HSQPF_BAD_INPUT,
                                 "index[%d] = %d in the structure holds a flag that is unknown, or "
                                 "HSQPF_COPY on other than a distributed constraint",
                                 k + model->index_base, flags[k]);
        model->kind[k] = (unsigned char)flags[k];
        model->has_copies |= (flags[k] & HSQPF_COPY) != 0;
    }
    return HSQPF_DONE;
}

static hsqpf_status read_sizes(hsqpf_model *model)
{
    const double *size = model->gate.call.v;
    for (int k = 0; k < model->n + model->m; k++) {
        if (size[k] == 0)
            continue;
        if (!(size[k] >= least_size && size[k] <= most_size))
            return hsqpf_explain(model, HSQPF_BAD_INPUT,
                                 "v[%d] = %g in the sizes is neither 0 nor between %g and %g",
                                 k + model->index_base, size[k], least_size, most_size);
        const double factor = hsqpf_power_of_two(size[k]) / model->unit[k];
        model->unit[k] *= factor;
        model->lower[k] /= factor;
        model->upper[k] /= factor;
        if (k < model->n)
            model->iterate.x[k] /= factor;
    }
    return HSQPF_DONE;
}

static hsqpf_status read_pattern(hsqpf_model *model, bool of_hessian)
{
    const int count = (int)(of_hessian ? model->hess_nonzeros : model->jac_nonzeros);
    const int rows = of_hessian ? model->n : model->m, base = model->index_base;
    const int *index = model->gate.call.index;
    for (int64_t k = 0; k < 2 * (int64_t)count; k++) {
        const int range = k < count ? rows : model->n;
        if (index[k] < base || index[k] - base >= range)
            return hsqpf_explain(model, HSQPF_BAD_INPUT,
                                 "index[%" PRId64 "] = %d, the %s of entry %" PRId64
                                 " in the %s's pattern, is outside %d to %d",
                                 k + base, index[k], k < count ? "row" : "column", k % count + base,
                                 of_hessian ? "Hessian" : "Jacobian", base, range - 1 + base);
    }
    /* Only triplets that will come with values keep their slots. */
    int *kept = of_hessian ? model->gate.hessian_slot : model->gate.jacobian_slot;
    int *slot = kept ? kept : hsqpf_allocate(&model->pool, count, sizeof *slot);
    const bool made =
        slot && hsqpf_matrix_from_triplets(of_hessian ? &model->hessian : &model->jacobian,
                                           &model->pool, rows, model->n, count, index,
                                           count ? index + count : index, base, of_hessian, slot);
    if (!kept)
        hsqpf_free(&model->pool, slot);
    return made ? HSQPF_DONE : HSQPF_OUT_OF_MEMORY;
}

bool hsqpf_wants(const hsqpf_options *o, int request)
{
    switch (request) {
    case HSQPF_JAC_PATTERN:
        return o->jacobian == HSQPF_SPARSE ||
               (o->jacobian_pattern && o->jacobian != HSQPF_DENSE && !o->distributed);
    case HSQPF_HESS_PATTERN:
        return o->hessian == HSQPF_SPARSE ||
               (o->hessian_pattern && o->hessian == HSQPF_PRODUCTS && !o->distributed);
    case HSQPF_STRUCTURE:
        return o->structure;
    default:
        return o->sizes;
    }
}

static hsqpf_status read_description(hsqpf_model *model, int request)
{
    if (request == HSQPF_STRUCTURE)
        return read_structure(model);
    if (request == HSQPF_SIZES)
        return read_sizes(model);
    return read_pattern(model, request == HSQPF_HESS_PATTERN);
}

hsqpf_status hsqpf_describe(hsqpf_model *model)
{
    enum { VARIABLES, ROWS, COPIES, TOTALS };
    hsqpf_frame *frame = &model->setup;
    double *totals = model->sums;
    BEGIN(frame);
    for (frame->k = HSQPF_JAC_PATTERN; frame->k <= HSQPF_SIZES; frame->k++) {
        if (!hsqpf_wants(&model->options, frame->k))
            continue;
        AWAIT(frame, 1, hsqpf_ask_description(model, frame->k));
        const hsqpf_status refusal =
            model->gate.failed ? HSQPF_DONE : hsqpf_fault(model, read_description(model, frame->k));
        if (refusal)
            RETURN(frame, refusal);
    }
    totals[VARIABLES] = totals[ROWS] = 0;
    for (int k = 0; k < model->n + model->m; k++)
        totals[k < model->n ? VARIABLES : ROWS] += hsqpf_share(model, k);
    totals[COPIES] = model->has_copies;
    AWAIT(frame, 2, hsqpf_reduce(model, totals, TOTALS, NULL, 0));
    model->has_copies = totals[COPIES] > 0;
    model->total_n = totals[VARIABLES];
    model->total_m = totals[ROWS];
    model->described = true;
    END(frame);
}

/* Gives a matrix that has no pattern the full one. */
static hsqpf_status fill_pattern(hsqpf_model *model, hsqpf_matrix *a, bool of_hessian)
{
    const int rows = of_hessian ? model->n : model->m;
    if (a->start)
        return HSQPF_DONE;
    if ((double)rows * model->n > most_full_entries)
        return hsqpf_explain(model, HSQPF_BAD_INPUT,
                             "a full %s of %d by %d exceeds the limit of %g entries: give its "
                             "pattern, or give products to engine=krylov",
                             of_hessian ? "Hessian" : "Jacobian", rows, model->n,
                             most_full_entries);
    return hsqpf_matrix_full(a, &model->pool, rows, model->n, of_hessian) ? HSQPF_DONE
                                                                          : HSQPF_OUT_OF_MEMORY;
}

hsqpf_status hsqpf_prepare(hsqpf_model *model, bool assemble)
{
    const hsqpf_options *o = &model->options;
    const bool by_rows = o->jacobian == HSQPF_ADJOINT; /* J u needs the matrix then */
    model->has_jacobian = assemble || o->jacobian != HSQPF_PRODUCTS;
    model->has_hessian = assemble || o->hessian != HSQPF_PRODUCTS;
    model->assembles =
        by_rows || (assemble && (o->jacobian == HSQPF_PRODUCTS || o->hessian == HSQPF_PRODUCTS));

    hsqpf_status status = HSQPF_DONE;
    if (model->has_jacobian)
        status = fill_pattern(model, &model->jacobian, false);
    if (!status && model->has_hessian && o->hessian != HSQPF_QUASI_NEWTON)
        status = fill_pattern(model, &model->hessian, true);
    if (!status && o->hessian == HSQPF_QUASI_NEWTON && !model->prepared &&
        !hsqpf_quasi_newton_prepare(model))
        status = HSQPF_OUT_OF_MEMORY;
    if (status)
        return status;
    model->prepared = true;
    hsqpf_model_fields(&(hsqpf_fields){.pool = &model->pool}, model);
    return model->pool.exhausted ? HSQPF_OUT_OF_MEMORY : HSQPF_DONE;
}
