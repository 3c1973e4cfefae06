/* The subproblem from products alone, by the method of multipliers. Each round minimises, over the
 * box that the bounds and the radius leave to s, the augmented Lagrangian
 *
 *     phi(s) = g's + s'Bs/2 + y'r + rho r'Pr/2,    r = J s - v,
 *
 * and then moves y to y + rho P r. P approximates (J W J')^-1, where the diagonal 1/W measures B,
 * so that rho is a pure number and W times the Hessian of phi has eigenvalues near 1 and 1 + rho.
 *
 * A "coupled" row is held at a bound v_i, and weighed by the caller's P. On the others P is
 * diagonal and the best slack v_i has a closed form, which makes phi piecewise quadratic. A face
 * is one of its pieces, with some variables held at their bounds.
 *
 * From the outside in: engine.c, multipliers.c, descent.c, then conjugate.c and search.c. */
#ifndef HSQPF_QP_KRYLOV_KRYLOV_H
#define HSQPF_QP_KRYLOV_KRYLOV_H

#include "linalg/vector.h"
#include "qp/qp.h"

/* What hsqpf_krylov_measure() finds at s. Norms of gradients are squared and preconditioned. */
typedef struct {
    double free, chopped; /* the gradient off the bounds, and where it points away from one */
    double dual;          /* the largest of those components */
    double bounds;        /* how many variables are on one */
    double primal;        /* |r|_1 */
    double energy;        /* rho r'Pr */
    double objective;     /* g's + s'Bs/2 */
    double length;        /* |s|_inf */
    bool separated;       /* y proves that the rows have no solution in the box */
    bool level;           /* the objective is so level that 0 is a better multiplier than y */
    bool truncated;
} hsqpf_krylov_measures;

typedef struct {
    int resume;
    int64_t jacobian_stamp, hessian_stamp; /* with the next three, what the scaling was made for */
    bool valid, curved;
    double shift;
    bool linear;       /* B has no H, or the probes found it to be zero */
    bool off_diagonal; /* some H has had entries there */
} hsqpf_krylov_scaling;

typedef struct {
    int resume;
    bool used;     /* some row is coupled */
    bool released; /* some row has been let go since the set-up */
    double scale;  /* brings the caller's P to (J W J')^-1; 0 until it is known */
} hsqpf_krylov_coupling;

typedef struct {
    int resume;
    int setbacks;        /* rounds that achieved nothing */
    double progress;     /* r'Pr after the previous round */
    double first_primal; /* |r|_1 after the first */
} hsqpf_krylov_rounds;

typedef struct {
    int resume;
    int stalls;            /* steps in a row that achieved nothing */
    bool fresh;            /* no step has been taken in this round */
    double bounds;         /* at.bounds before the latest step */
    double least_gradient; /* squared, since the face last changed */
} hsqpf_krylov_descent;

typedef struct {
    int resume;
    int64_t iterations;
    double target;   /* a squared residual that is small enough */
    double energy;   /* rho r'Pr at s + d */
    double decrease; /* of the face's quadratic */
    bool converged;
    bool too_soft; /* phi is concave along a direction that a larger rho would stiffen */
} hsqpf_krylov_conjugate;

typedef struct {
    int resume, trials, steps;
    double alpha, first;     /* the multiple of d on trial, and the one that first meets a bound */
    double slope, curvature; /* of phi along the trial step, less its diagonal rows' curvature */
    double t, low, high;     /* the multiple of the trial step, and its bracket */
    double change;           /* in phi, at t */
    bool bracketed;          /* phi has been seen to rise */
    bool blocked;            /* a bound was in the way */
} hsqpf_krylov_search;

enum { HSQPF_KRYLOV_SUMS = 10, HSQPF_KRYLOV_MAXIMA = 5 };

/* The factor by which rho rises. */
enum { HSQPF_KRYLOV_GROWTH = 10 };

typedef enum {
    HSQPF_KRYLOV_HESSIAN,
    HSQPF_KRYLOV_JACOBIAN,
    HSQPF_KRYLOV_TRANSPOSE
} hsqpf_krylov_matrix;

/* Of a row: coupled; or once coupled and let go, for the rest of the solve. Of a variable: on a
 * bound when the caller last set up P. */
enum { HSQPF_KRYLOV_COUPLED = 1, HSQPF_KRYLOV_RELEASED = 2, HSQPF_KRYLOV_HELD = 1 };

typedef struct {
    int resume;
    struct {
        hsqpf_frame attempt, products, measure, curvature, retreat, norms, diagonal, sweeps;
        hsqpf_frame precondition, calibration, uncoupling;
    } frames;

    bool reaching;         /* the box is the reach, and the attempt ends if s touches it */
    double radius;         /* of the box */
    double *lower, *upper; /* n+m, with the box */
    double cap;            /* on |y_i|: 1 in the elastic form */
    double dual_tolerance, primal_tolerance;
    double primal_target;   /* the tolerance, or more for a long step */
    double first_objective; /* this rank's part, at the start */
    int64_t budget;         /* iterations left */

    double *stiffness;    /* n: 1/W */
    double *column;       /* n: the diagonal of J' diag(weight) J */
    double *weight;       /* m: the diagonal P */
    unsigned char *state; /* n+m */
    double penalty;       /* rho */
    double *centre;       /* m: y */

    double *slope;    /* n: g + B s */
    double *rows;     /* m: J s */
    double *pull;     /* m: P r on coupled rows */
    double *gradient; /* n: of phi */
    double *face;     /* m: rho P_ii where a diagonal row is on a curved piece, else 0 */
    hsqpf_krylov_measures at;

    double *direction, *residual, *inverse; /* n: d, the face's gradient at s + d, W or 0 */
    double *gap;                            /* m: r + J d on the face's rows, else J d */
    double *p, *bp, *jp, *pjp;              /* n, n, m, m: an operand, B p, J p and P J p */
    double *work;                           /* n+m */
    double sums[HSQPF_KRYLOV_SUMS], maxima[HSQPF_KRYLOV_MAXIMA];

    hsqpf_krylov_scaling scaling;
    hsqpf_krylov_coupling coupling;
    hsqpf_krylov_rounds rounds;
    hsqpf_krylov_descent descent;
    hsqpf_krylov_conjugate conjugate;
    hsqpf_krylov_search search;
} hsqpf_krylov;

void hsqpf_krylov_fields(hsqpf_fields *fields, void *state, const hsqpf_model *model);

/* scaling.c: stiffness, weight and column. */
hsqpf_status hsqpf_krylov_scale(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp);

/* probes.c: squares_i = sum_j A_ij^2 w_j. A Hessian's part of low rank is left out: it costs few
 * iterations, unless a scaling spreads the other eigenvalues. Uses p, jp and work. */
hsqpf_status hsqpf_krylov_squared_norms(hsqpf_krylov *k, hsqpf_model *model,
                                        hsqpf_krylov_matrix which, const double *w,
                                        double *squares);

/* A number of size 1/2 to 3/2 that looks random, but depends on its arguments alone. */
double hsqpf_krylov_random(int64_t position, int round);

/* coupling.c: chooses the coupled rows for a round, has the caller set up P, and computes pull. */
hsqpf_status hsqpf_krylov_couple(hsqpf_krylov *k, hsqpf_model *model, const double *s);

/* After a round: lets go of the rows whose y has left the range for a held row, and clips it. */
hsqpf_status hsqpf_krylov_uncouple(hsqpf_krylov *k, hsqpf_model *model, double *y);

/* v = P u on the coupled rows, up to coupling.scale. Uses the rows' part of work. */
hsqpf_status hsqpf_krylov_precondition(hsqpf_krylov *k, hsqpf_model *model, const double *u,
                                       double *v);

/* The outcome for a negative u'Pu. */
hsqpf_status hsqpf_krylov_indefinite(hsqpf_model *model);

/* lagrangian.c: bp, jp and pjp, from p. */
hsqpf_status hsqpf_krylov_products(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp);

/* From slope, rows and pull: solution->y = y + rho P r, gradient, face, gap and the measures. */
hsqpf_status hsqpf_krylov_measure(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                                  hsqpf_qp_solution *solution);

/* What moving (J s)_i by `move` adds to a diagonal row's multiplier, and to phi beyond the linear
 * term; and the second derivative there. */
typedef struct {
    double force, cost, curvature;
} hsqpf_krylov_bend;

hsqpf_krylov_bend hsqpf_krylov_row_bend(const hsqpf_krylov *k, int n, int i, double move);

/* conjugate.c: a direction of descent on the face. With `release`, variables may leave bounds. */
hsqpf_status hsqpf_krylov_direction(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                                    const double *s, bool release);

/* Whether a squared gradient is small enough, beside rho r'Pr, for y to move. */
bool hsqpf_krylov_settled(double gradient, double energy);

/* search.c: moves s, with slope, rows and pull, along the direction's projection on the box. */
hsqpf_status hsqpf_krylov_advance(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                                  double *s);

/* descent.c: one round. */
hsqpf_status hsqpf_krylov_descend(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                                  hsqpf_qp_solution *solution);

/* multipliers.c: the rounds, from solution->s, slope, rows and centre. */
hsqpf_status hsqpf_krylov_minimise(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                                   hsqpf_qp_solution *solution);

/* curvature.c: all of HSQPF_QP_CURVATURE, once the bounds and the scaling are there. */
hsqpf_status hsqpf_krylov_curvature(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                                    hsqpf_qp_solution *solution);

static inline bool hsqpf_krylov_abandoned(const hsqpf_krylov *k)
{
    return k->at.separated || k->budget <= 0 || (k->reaching && k->at.truncated);
}

static inline bool hsqpf_krylov_solved(const hsqpf_krylov *k)
{
    return k->at.dual <= k->dual_tolerance && k->at.primal <= k->primal_target;
}

/* The preconditioner of conjugate gradients. Some of the penalty's diagonal helps a variable with
 * little curvature. All rho of it, or any beside a good P, would spread the clustered spectrum. */
static inline double hsqpf_krylov_diagonal(const hsqpf_krylov *k, int j)
{
    const double some = 4;
    return k->coupling.used ? k->stiffness[j] : k->stiffness[j] + some * k->column[j];
}

static inline bool hsqpf_krylov_is_coupled(const hsqpf_krylov *k, int n, int i)
{
    return k->state[n + i] == HSQPF_KRYLOV_COUPLED;
}

/* r_i of a coupled row, which is held at the bound that its multiplier belongs to. */
static inline double hsqpf_krylov_coupled_gap(const hsqpf_krylov *k, int n, int i)
{
    return k->rows[i] - (k->centre[i] > 0 ? k->upper[n + i] : k->lower[n + i]);
}

/* The nearest multiplier to y that row i can have. */
static inline double hsqpf_krylov_admissible(const hsqpf_krylov *k, int n, int i, double y)
{
    return hsqpf_clip(y, isinf(k->lower[n + i]) ? 0 : -k->cap, isinf(k->upper[n + i]) ? 0 : k->cap);
}

#endif
