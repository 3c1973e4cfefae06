/* The sums sum_j A_ij^2 w_j. Without the entries of A, each is estimated as the sum of (A z)_i^2
 * over a few probes z, which have z_j^2 = w_j on every seventh entry and random signs. That is
 * exact for a narrow band, and else unbiased. Some faint full probes guard against cancellation. */
#include "qp/krylov/krylov.h"

enum { COLOURS = 7, PROBES = 10 };

/* The size of a full probe, which leaves an exact sum alone. */
static const double faint = 0.3;

double hsqpf_krylov_random(int64_t position, int round)
{
    /* Multiples of the golden ratio spread evenly, so no two entries cancel. */
    double turn = 0.6180339887498949 * (double)(position + 1) * (round + 1);
    return hsqpf_random_sign(position, round) * (0.5 + (turn - (double)(int64_t)turn));
}

static bool is_full(double total, int probe)
{
    return total > PROBES && probe >= COLOURS;
}

static void form_probe(int64_t offset, int count, double total, const double *w, int probe,
                       double *z)
{
    if (is_full(total, probe)) {
        for (int j = 0; j < count; j++)
            z[j] = faint * hsqpf_krylov_random(offset + j, probe) * sqrt(w[j]);
        return;
    }
    int colours = total > PROBES ? COLOURS : (int)total;
    hsqpf_fill(count, 0, z);
    for (int64_t j = (probe + colours - offset % colours) % colours; j < count; j += colours)
        z[j] = hsqpf_random_sign(offset + j, 0) * sqrt(w[j]);
}

static void add_entries(const hsqpf_matrix *a, hsqpf_krylov_matrix which, const double *w,
                        double *squares)
{
    for (int i = 0; i < a->rows; i++)
        for (int e = a->start[i]; e < a->start[i + 1]; e++) {
            int j = a->column[e];
            double square = a->value[e] * a->value[e];
            if (which != HSQPF_KRYLOV_TRANSPOSE)
                squares[i] += square * w[j];
            if (which == HSQPF_KRYLOV_TRANSPOSE || (which == HSQPF_KRYLOV_HESSIAN && i != j))
                squares[j] += square * w[i];
        }
}

static hsqpf_status apply(hsqpf_model *model, hsqpf_krylov_matrix which, const double *u, double *v)
{
    if (which == HSQPF_KRYLOV_HESSIAN)
        return hsqpf_hessian_times(model, u, v);
    return which == HSQPF_KRYLOV_JACOBIAN ? hsqpf_jacobian_times(model, u, v)
                                          : hsqpf_transpose_times(model, u, v);
}

hsqpf_status hsqpf_krylov_squared_norms(hsqpf_krylov *k, hsqpf_model *model,
                                        hsqpf_krylov_matrix which, const double *w, double *squares)
{
    hsqpf_frame *frame = &k->frames.norms;
    int in = which == HSQPF_KRYLOV_TRANSPOSE ? model->m : model->n;
    int out = which == HSQPF_KRYLOV_JACOBIAN ? model->m : model->n;
    double total = which == HSQPF_KRYLOV_TRANSPOSE ? model->total_m : model->total_n;
    double *z = which == HSQPF_KRYLOV_TRANSPOSE ? k->jp : k->p;
    BEGIN(frame);
    hsqpf_fill(out, 0, squares);
    if (which == HSQPF_KRYLOV_HESSIAN ? model->has_hessian : model->has_jacobian) {
        add_entries(which == HSQPF_KRYLOV_HESSIAN ? &model->hessian : &model->jacobian, which, w,
                    squares);
        RETURN(frame, HSQPF_DONE);
    }
    for (frame->k = 0; frame->k < hsqpf_min(PROBES, total); frame->k++) {
        form_probe(model->offset, in, total, w, frame->k, z);
        AWAIT(frame, 1, apply(model, which, z, k->work));
        bool full = is_full(total, frame->k);
        for (int i = 0; i < out; i++) {
            double square = k->work[i] * k->work[i];
            squares[i] = full ? hsqpf_max(squares[i], square) : squares[i] + square;
        }
    }
    END(frame);
}
