/* A bend shortens the step in every direction, though few may need it. Proximal steps make up for
 * that: each moves the anchor to s and solves again, mostly with the same factors. The difference
 * between two solutions keeps the working set, so the QP itself is minimised along it, up to the
 * first bound. No step raises the objective. */
#include <stdlib.h>

#include "qp/sparse/active_set.h"
#include "qp/sparse/methods.h"

enum { MOST_SOLVES = 16, MOST_SETS = 4 };

/* Rounding in the difference is magnified by as much as it is extended. */
static const double longest_extension = 1e4;

/* The steps end when one gains less than this share of what all have gained. */
static const double least_gain = 0.03;

/* u'D u, for the damping D: about what a damped step u gains. */
static double gain(const hsqpf_subproblem *p, const double *u)
{
    double sum = 0;
    for (int j = 0; j < p->n; j++)
        sum += hsqpf_damping(p, j) * u[j] * u[j];
    return sum;
}

/* The best multiple of the direction in p->anchor to go on by, from s. `descent` is its gain. */
static double extension(hsqpf_subproblem *p, double descent)
{
    const double *direction = p->anchor;
    hsqpf_subproblem_curve(p, direction, p->work);
    double curvature = hsqpf_dot(p->n, direction, p->work);
    double length = descent / hsqpf_max(curvature, descent / longest_extension);
    if (p->m > 0)
        hsqpf_multiply(&p->model->jacobian, direction, p->work + p->n);
    double drift = 0;
    for (int k = 0; k < p->n + p->m; k++) {
        double change = k < p->n ? direction[k] : p->work[k];
        double room = change > 0 ? p->qp.upper[k] - p->value[k] : p->value[k] - p->qp.lower[k];
        if (k < p->n)
            room = hsqpf_min(room, p->qp.radius - (change > 0 ? 1 : -1) * p->value[k]);
        if (k >= p->n && hsqpf_is_held(p, k) && room < p->qp.primal_tolerance)
            drift += fabs(change);
        else if (length * fabs(change) > room && abs(p->set[k]) != HSQPF_ABOVE && change != 0)
            length = hsqpf_max(room, 0) / fabs(change);
    }
    return length * drift > p->qp.primal_tolerance / 2 ? p->qp.primal_tolerance / 2 / drift
                                                       : length;
}

/* Turns p->anchor into s - anchor. Returns the largest force that the damping exerts. */
static double form_direction(hsqpf_subproblem *p)
{
    double force = 0;
    for (int j = 0; j < p->n; j++) {
        p->anchor[j] = p->value[j] - p->anchor[j];
        force = hsqpf_max(force, hsqpf_damping(p, j) * fabs(p->anchor[j]));
    }
    return force;
}

void hsqpf_proximal_steps(hsqpf_subproblem *p)
{
    const double *s = p->solution->s;
    int64_t budget = p->model->info.inner_iterations + MOST_SOLVES;
    double force = INFINITY;
    double total = gain(p, s);
    while (!hsqpf_is_long_enough(p) && !p->converged && force > p->qp.dual_tolerance &&
           p->model->info.inner_iterations < budget) {
        hsqpf_copy(p->n, s, p->anchor);
        if (hsqpf_set_iterate(p, MOST_SETS, hsqpf_few_changes(p)) != HSQPF_SET_OPTIMAL ||
            hsqpf_norm_max(p->n, p->value) > p->qp.radius)
            return;
        force = form_direction(p);
        double descent = gain(p, p->anchor);
        double length = force > p->qp.dual_tolerance ? extension(p, descent) : 0;
        double latest = (1 + length / 2) * descent;
        total += latest;
        hsqpf_axpy(p->n, length, p->anchor, p->value);
        hsqpf_subproblem_answer(p, HSQPF_QP_INEXACT);
        hsqpf_copy(p->n, s, p->anchor);
        p->converged = latest < least_gain * total;
    }
}
