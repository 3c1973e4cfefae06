/* What the secant methods share. */
#include "model/secant.h"

#include "linalg/vector.h"

/* The least share of its curvature along s that B keeps. Positive curvature is believed almost
 * whole, or a flat valley would take many steps to learn. Negative curvature BFGS cannot hold. */
static const double kept_if_convex = 1e-3;
static const double kept_if_concave = 0.2;

double hsqpf_damp(int n, double sbs, const double *bs, double sq, double *q)
{
    double least = (sq > 0 ? kept_if_convex : kept_if_concave) * sbs;
    if (sq >= least)
        return sq;
    double share = (sbs - least) / (sbs - sq);
    hsqpf_scale(n, share, q);
    hsqpf_axpy(n, 1 - share, bs, q);
    return least;
}

void hsqpf_set_identity(const hsqpf_matrix *h, double scale, double *values)
{
    hsqpf_fill(h->nonzeros, 0, values);
    for (int i = 0; i < h->rows; i++)
        if (h->start[i + 1] > h->start[i])
            values[h->start[i + 1] - 1] = scale;
}
