/* Negative curvature at a first-order point. The inertia of K on the strongly active set tells
 * whether there is any; inverse iteration with a shift that makes B convex then finds it. Weakly
 * active constraints make the question NP-hard: those that the direction would break are held too,
 * a few times over. */
#include "qp/sparse/active_set.h"
#include "qp/sparse/methods.h"

enum { MOST_ROUNDS = 5, MOST_SHIFTS = 60, MOST_ITERATIONS = 30 };

/* Curvature above minus this share of the typical one is rounding. */
static const double negligible = 1e-6;

/* An entry this near a bound, in units of the radius, leaves no room to move towards it. */
static const double no_room = 1e-6;

/* A change below this, in the same units, is rounding. */
static const double no_change = 1e-10;

/* A shift grows by this factor until B is convex. The least eigenvalue then lies below minus half
 * the shift, and a direction is good enough at this share of it. */
static const double shift_growth = 256, good_share = 0.4;

static void hold_strongly_active(hsqpf_subproblem *p)
{
    hsqpf_fill(p->n, 0, p->centre);
    hsqpf_subproblem_recentre(p);
    double room = hsqpf_max(no_room * p->qp.radius, p->qp.primal_tolerance);
    for (int k = 0; k < p->n + p->m; k++) {
        double bound = p->y[k] < 0 ? p->qp.lower[k] : p->qp.upper[k];
        bool strong = fabs(p->y[k]) > p->qp.dual_tolerance && fabs(bound) <= room;
        bool violated =
            p->qp.elastic && k >= p->n && (p->qp.lower[k] > room || p->qp.upper[k] < -room);
        p->set[k] = (signed char)((strong || hsqpf_is_equality(p, k)) && !violated);
    }
}

/* Leaves K factorised with a shift within a factor of 2 of the least that makes B convex; or
 * returns false if that is negligible. */
static bool find_shift(hsqpf_subproblem *p)
{
    double low = negligible * p->curvature;
    p->shift = low;
    if (hsqpf_set_factorize(p))
        return false;
    double high = INFINITY;
    for (int trial = 0; trial < MOST_SHIFTS && high > 2 * low && !p->kkt->fault; trial++) {
        p->shift = isfinite(high) ? sqrt(low * high) : shift_growth * low;
        if (hsqpf_set_factorize(p))
            high = p->shift;
        else
            low = p->shift;
    }
    p->shift = high;
    return isfinite(high) && hsqpf_set_factorize(p);
}

/* Leaves a direction of length `radius` in p->value. Returns whether its curvature is negative. */
static bool inverse_iteration(hsqpf_subproblem *p)
{
    for (int j = 0; j < p->n; j++)
        p->value[j] = hsqpf_random_sign(j, 0) * (2 + hsqpf_random_sign(j, 1) / (j + 2));
    double quotient = 0;
    for (int iteration = 0; iteration < MOST_ITERATIONS && quotient > -good_share * p->shift;
         iteration++) {
        hsqpf_fill(p->m, 0, p->value + p->n);
        hsqpf_kkt_solve(p->kkt, p->model, p->value, HSQPF_FULL_ACCURACY);
        double length = hsqpf_norm_max(p->n, p->value);
        if (length == 0)
            return false;
        hsqpf_scale(p->n, p->qp.radius / length, p->value);
        hsqpf_subproblem_curve(p, p->value, p->work);
        quotient = hsqpf_dot(p->n, p->value, p->work) / hsqpf_dot(p->n, p->value, p->value);
    }
    if (p->m > 0)
        hsqpf_multiply(&p->model->jacobian, p->value, p->value + p->n);
    return quotient < 0;
}

/* The longest multiple of the direction, of that sign and up to 1, that entry k allows. */
static double room_for(const hsqpf_subproblem *p, int k, double sign)
{
    double change = sign * p->value[k];
    double room = change > 0 ? p->qp.upper[k] : -p->qp.lower[k];
    if (p->set[k] || fabs(change) <= no_change * p->qp.radius ||
        (p->qp.elastic && room < -no_room * p->qp.radius))
        return 1;
    return hsqpf_clip(room / fabs(change), 0, 1);
}

/* Returns the signed multiple of the direction to take; or 0, having held what blocks it. */
static double orient(hsqpf_subproblem *p)
{
    double reach[2] = {1, 1};
    double blocked[2] = {0, 0};
    for (int way = 0; way < 2; way++)
        for (int k = 0; k < p->n + p->m; k++) {
            double room = room_for(p, k, way ? -1 : 1);
            reach[way] = hsqpf_min(reach[way], room);
            blocked[way] += room <= no_room ? p->value[k] * p->value[k] : 0;
        }
    if (hsqpf_max(reach[0], reach[1]) > no_room) {
        bool uphill = p->qp.g && hsqpf_dot(p->n, p->qp.g, p->value) > 0;
        return reach[1] > reach[0] || (reach[1] == reach[0] && uphill) ? -reach[1] : reach[0];
    }
    double sign = blocked[1] < blocked[0] ? -1 : 1;
    for (int k = 0; k < p->n + p->m; k++)
        if (room_for(p, k, sign) <= no_room)
            p->set[k] = HSQPF_AT_UPPER; /* for the factors, either side will do */
    return 0;
}

void hsqpf_curvature_step(hsqpf_subproblem *p)
{
    double multiple = 0;
    int rounds = p->convexity <= HSQPF_SEMIDEFINITE ? 0 : MOST_ROUNDS;
    hold_strongly_active(p);
    for (int round = 0; round < rounds && multiple == 0; round++) {
        if (!find_shift(p) || !inverse_iteration(p))
            break;
        multiple = orient(p);
    }
    p->shift = 0;
    hsqpf_scale(p->n, multiple, p->value);
    hsqpf_subproblem_answer(p, HSQPF_QP_SOLVED);
    hsqpf_copy(p->m, p->centre + p->n, p->solution->y);
    p->solution->truncated = multiple != 0;
    p->solution->strict = p->convexity == HSQPF_DEFINITE;
}
