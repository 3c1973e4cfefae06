/* A monotone method for bounds alone, after More and Toraldo (1991): projected gradient steps find
 * a face, and a Newton step searches it. The minimisers of a nonconvex QP hold most variables at
 * bounds, so this factorises a small part of the matrix that an interior-point method would. */
#include "qp/sparse/active_set.h"
#include "qp/sparse/methods.h"

enum {
    MOST_FACES = 50,
    MOST_CONVEX_FACES = 5,
    MOST_GRADIENT_STEPS = 50,
    QUIET_STEPS = 3,
    MOST_TRIALS = 60,
    MOST_BENDS = 40
};

/* Moves s from the centre along the projection of `length` times p->pull. Returns the change in the
 * objective, whose gradient at the centre is -p->y. */
static double try_length(hsqpf_subproblem *p, double length)
{
    for (int j = 0; j < p->n; j++)
        p->value[j] = hsqpf_clip(p->centre[j] + length * p->pull[j], hsqpf_lower_bound(p, j),
                                 hsqpf_upper_bound(p, j)) -
                      p->centre[j];
    hsqpf_subproblem_curve(p, p->value, p->work);
    return hsqpf_dot(p->n, p->value, p->work) / 2 - hsqpf_dot(p->n, p->value, p->y);
}

/* Holds the variables that press against a bound. Returns how many change places. */
static int settle(hsqpf_subproblem *p)
{
    hsqpf_fill(p->n, 0, p->pull);
    hsqpf_subproblem_recentre(p);
    int changes = 0;
    for (int j = 0; j < p->n; j++) {
        int place = HSQPF_INSIDE;
        if (p->y[j] <= 0 && p->centre[j] == hsqpf_lower_bound(p, j))
            place = HSQPF_AT_LOWER;
        else if (p->y[j] >= 0 && p->centre[j] == hsqpf_upper_bound(p, j))
            place = HSQPF_AT_UPPER;
        changes += place != p->set[j];
        p->set[j] = (signed char)place;
    }
    return changes;
}

/* Moves the centre by the best power of two times `length`, and returns that; or 0. */
static double search(hsqpf_subproblem *p, double length)
{
    double best = try_length(p, length);
    double factor = best < 0 && try_length(p, 2 * length) < best ? 2 : 0.5;
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        double change = try_length(p, factor * length);
        if (best < 0 && change >= best)
            break;
        best = change;
        length *= factor;
    }
    if (best >= 0)
        return 0;
    for (int j = 0; j < p->n; j++)
        p->centre[j] = hsqpf_clip(p->centre[j] + length * p->pull[j], hsqpf_lower_bound(p, j),
                                  hsqpf_upper_bound(p, j));
    return length;
}

static void find_face(hsqpf_subproblem *p)
{
    double length = 1 / p->curvature;
    int quiet = 0;
    settle(p);
    for (int step = 0; step < MOST_GRADIENT_STEPS && quiet < QUIET_STEPS && length > 0; step++) {
        hsqpf_copy(p->n, p->y, p->pull);
        length = search(p, length);
        quiet = settle(p) > 0 ? 0 : quiet + 1;
    }
}

/* Returns whether B is convex on the face. */
static bool search_face(hsqpf_subproblem *p)
{
    for (int trial = 0; trial < MOST_BENDS && !hsqpf_set_factorize(p); trial++)
        p->bend = hsqpf_larger_bend(p, p->bend);
    bool convex = p->bend == 0;
    p->bend_hint = convex ? p->bend_hint : p->bend;
    p->bend = 0;
    if (p->kkt->fault)
        return false;
    hsqpf_copy(p->n, p->y, p->pull);
    hsqpf_kkt_solve(p->kkt, p->model, p->pull, HSQPF_FULL_ACCURACY);
    search(p, 1);
    return convex;
}

static bool stationary(const hsqpf_subproblem *p)
{
    for (int j = 0; j < p->n; j++)
        if (p->set[j] == HSQPF_INSIDE && fabs(p->y[j]) > p->qp.dual_tolerance)
            return false;
    return true;
}

void hsqpf_projection_step(hsqpf_subproblem *p)
{
    p->boxed = true;
    int convex_faces = 0;
    for (int face = 0; face < MOST_FACES && convex_faces < MOST_CONVEX_FACES && !p->kkt->fault;
         face++) {
        p->model->info.inner_iterations++;
        find_face(p);
        bool convex = search_face(p);
        int changes = settle(p);
        if (stationary(p) || (convex && changes == 0))
            break;
        convex_faces += convex;
    }
    hsqpf_subproblem_answer(p, stationary(p) ? HSQPF_QP_SOLVED : HSQPF_QP_INEXACT);
}
