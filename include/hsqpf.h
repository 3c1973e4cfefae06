/* hsqpf: smooth nonlinear programming by reverse communication.
 *
 *     minimise f(x)   subject to   lower <= (x, c(x)) <= upper,   x in R^n, c in R^m
 *
 * Equal bounds make an equality or a fixed variable; a bound of magnitude HSQPF_INFINITY or more is
 * absent. The Lagrangian is sigma*f + y'c. A multiplier is negative at a lower bound and positive
 * at an upper one; sigma is negative when maximising.
 *
 * Start from a zeroed hsqpf_solver, set n and m, and call hsqpf_rc() until it returns 0 or less. */
#ifndef HSQPF_H
#define HSQPF_H

#include <stdint.h>

#if defined(__GNUC__)
#define HSQPF_API __attribute__((visibility("default")))
#else
#define HSQPF_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

#define HSQPF_VERSION "1.0.0"
#define HSQPF_INFINITY 1e20

/* Requests: the positive results of hsqpf_rc(). J is the Jacobian of c, and H the Hessian of the
 * Lagrangian for s->sigma and the m multipliers at y + n. Derivatives are taken at x. */
enum {
    HSQPF_VALUES = 1,        /* write f and c */
    HSQPF_GRADIENT = 2,      /* write g; and J in v if it is dense (m*n, by columns) or sparse */
    HSQPF_JAC_PRODUCT = 3,   /* v (m) = J u (n) */
    HSQPF_JAC_T_PRODUCT = 4, /* v (n) = J'u (m) */
    HSQPF_HESS_PRODUCT = 5,  /* v (n) = H u (n) */
    HSQPF_HESSIAN = 6,       /* H in v: n*n, of which the lower triangle is read; or its nonzeros */
    HSQPF_JAC_PATTERN = 7,   /* index: jac_nonzeros rows, then as many columns */
    HSQPF_HESS_PATTERN = 8,  /* index: hess_nonzeros rows, then as many columns; either triangle */
    HSQPF_STRUCTURE = 9,     /* index (n+m, zero on entry): sums of HSQPF_LINEAR and HSQPF_COPY */
    HSQPF_SIZES = 10,        /* v (n+m, zero on entry): typical magnitudes; 0 where unknown */
    HSQPF_ITERATE = 11,      /* x, y, f, c and s->info describe an iterate: log, save or stop */
    HSQPF_PRECOND_SETUP = 12, /* u (n+m) holds diagonals W and D: prepare P ~ (J W J' + D)^-1 */
    HSQPF_PRECOND = 13,       /* v (m) = P u (m), with P symmetric and positive definite */
    HSQPF_REDUCE = 14         /* over all ranks, in place: add s->sums, maximise s->maxima */
};

/* Outcomes: the other results of hsqpf_rc(). s->message says more. */
enum {
    HSQPF_OPTIMAL = 0,
    HSQPF_PRECISION_LIMITED = -1, /* rounding or noise prevents further progress */
    HSQPF_DEGENERATE = -2,        /* feasible, but the multipliers grow without bound */
    HSQPF_INFEASIBLE = -3,        /* a local minimiser of the violation */
    HSQPF_UNBOUNDED = -4,
    HSQPF_STALLED = -5,
    HSQPF_ITERATION_LIMIT = -6,
    HSQPF_EVALUATION_LIMIT = -7,
    HSQPF_TIME_LIMIT = -8,
    HSQPF_STOPPED = -9, /* by the caller's HSQPF_STOP */
    HSQPF_EVALUATION_FAILED = -10,
    HSQPF_BAD_INPUT = -11,
    HSQPF_OUT_OF_MEMORY = -12,
    HSQPF_WRONG_DERIVATIVES = -13,  /* found by check_derivatives=yes */
    HSQPF_BAD_PRECONDITIONER = -14, /* not positive definite */
    HSQPF_BAD_CHECKPOINT = -15      /* from hsqpf_load() alone */
};

/* Replies to a request, in s->reply. NaN or infinity in an answer counts as HSQPF_FAILED. */
enum { HSQPF_OK = 0, HSQPF_FAILED = 1, HSQPF_STOP = 2 };

/* Values of options. 0 is every option's default, so HSQPF_ZERO stands for a true zero. */
enum { HSQPF_DEFAULT = 0, HSQPF_YES = 1, HSQPF_NO = 2, HSQPF_ZERO = -2147483647 };
enum {
    HSQPF_PRODUCTS = 1,     /* jacobian, hessian */
    HSQPF_DENSE = 2,        /* jacobian, hessian, engine */
    HSQPF_SPARSE = 3,       /* jacobian, hessian, engine */
    HSQPF_ADJOINT = 4,      /* jacobian */
    HSQPF_DIFFERENCES = 5,  /* jacobian */
    HSQPF_QUASI_NEWTON = 6, /* hessian */
    HSQPF_AUTO = 7,         /* engine */
    HSQPF_KRYLOV = 8,       /* engine */
    HSQPF_HYBRID = 9,       /* steps */
    HSQPF_COMPOSITE = 10,   /* steps */
    HSQPF_PAPER = 11        /* preset */
};

/* Flags in the answer to HSQPF_STRUCTURE. */
enum {
    HSQPF_LINEAR = 1, /* a linear constraint, or a variable that appears only linearly */
    HSQPF_COPY = 2    /* a constraint that another rank holds too, and counts */
};

/* Kinds of step, in info.step. */
enum {
    HSQPF_STEP_NONE = 0,
    HSQPF_STEP_ALTERNATIVE = 1,
    HSQPF_STEP_COMPOSITE = 2,
    HSQPF_STEP_RESTORATION = 3,
    HSQPF_STEP_CURVATURE = 4 /* away from a saddle point */
};

/* Lengths of the fixed arrays below. */
enum {
    HSQPF_MESSAGE_SIZE = 512,
    HSQPF_LIST_SIZE = 16,
    HSQPF_SUMS_SIZE = 128,
    HSQPF_MAXIMA_SIZE = 32
};

/* `hsqpf -=` and docs/options.md give each option's default, range and meaning. */
typedef struct hsqpf_options {
    int jacobian, hessian, engine, steps, preset;

    /* Switches: HSQPF_YES or HSQPF_NO. */
    int maximize, use_y, keep, check_derivatives, revisit;
    int jacobian_pattern, hessian_pattern, structure, sizes, iterates, preconditioner, distributed;
    int scaling, correction, escape, least_squares, fast_radius, damping, extrapolation;

    int restarts, memory;
    int64_t max_iter, max_evals;
    double max_time, tol, feas_tol, objective_scale, noise;

    /* The constants of Algorithm 2.1, under the paper's names; radius is its first Delta. */
    double radius, gamma_0, gamma_1, gamma_2, eta_1, eta_2, gamma_theta;
    double kappa_delta, kappa_mu, kappa_theta, kappa_tmd, kappa_u, mu, psi;

    int64_t reserved[32]; /* must be zero */
} hsqpf_options;

/* Progress, in the caller's units and index base; up to date at HSQPF_ITERATE and at the end. */
typedef struct hsqpf_info {
    double objective;
    double violation;       /* the largest violation of a constraint */
    double error;           /* first-order; tol bounds it at an optimum; infinite if not known */
    double objective_scale; /* the option of that name, for a restart */
    double radius, step_length, seconds;

    int64_t iterations; /* steps tried, whether accepted or rejected */
    int64_t alternative_steps, composite_steps, restoration_steps, curvature_steps;
    int64_t f_steps, theta_steps, rejected_steps, corrections;
    int64_t values, gradients, hessians, products, preconditionings, reductions, failures;
    int64_t factorizations, inner_iterations;
    int64_t peak_bytes; /* the most memory that the library held */

    int engine;       /* the engine in use */
    int step;         /* the kind of step that led to this iterate */
    int second_order; /* 1 if a search at the optimum found no negative curvature */

    /* Constraints that conflict, worst first, and equalities that others imply. The counts may
     * exceed the lists. */
    int conflict_count, conflicts[HSQPF_LIST_SIZE];
    int redundant_count, redundant[HSQPF_LIST_SIZE];

    /* The latest failed or wrong answer: its request (0 if none), and the entry's constraint or
     * row and its variable, each -1 where there is none. */
    int bad_request, bad_row, bad_column;
    double bad_value, bad_estimate;

    int64_t reserved[32];
} hsqpf_info;

typedef struct hsqpf_solver {
    /* Set before the first call. */
    int n, m;                            /* variables and constraints on this rank */
    int index_base;                      /* 0 or 1: of patterns, messages and info */
    int reply;                           /* set at a request, if it is not HSQPF_OK */
    int64_t jac_nonzeros, hess_nonzeros; /* lengths of the patterns */
    int64_t offset;                      /* variables on lower ranks */
    int64_t tag;                         /* names the model in checkpoints */
    hsqpf_options options;

    /* Come with each request. */
    int new_x;    /* x differs from that of the previous request */
    int new_y;    /* y or sigma does */
    int accepted; /* the point of the latest values has become the iterate */
    int status;   /* the latest result of hsqpf_rc() */
    double sigma;

    /* The operands of HSQPF_REDUCE. */
    int sum_count, max_count;
    double sums[HSQPF_SUMS_SIZE], maxima[HSQPF_MAXIMA_SIZE];

    hsqpf_info info;
    char message[HSQPF_MESSAGE_SIZE];

    int64_t reserved[16]; /* must be zero */
    int64_t stage;        /* the library's own */
    void *state;          /* the library's own */
} hsqpf_solver;

/* Advances the solve to its next request (> 0) or to its outcome (<= 0). A call after an outcome
 * starts another solve, from x. Arrays may move between calls if their contents move with them,
 * and those that the options leave unused may be NULL.
 *
 *   lower, upper  in      n+m: variables, then constraints; read at the start of a solve
 *   x             in/out  n: the start, then each request's point, then the best point
 *   y             in/out  n+m: multipliers, in the same order; read only with use_y
 *   f, c, g       in/out  1, m, n: answers; at the end f and c belong to x
 *   u, v          out, in n+m each; v longer where it takes a matrix
 *   index         in      the answer to a request for a pattern or the structure */
HSQPF_API int hsqpf_rc(hsqpf_solver *s, const double *lower, const double *upper, double *x,
                       double *y, double *f, double *c, double *g, double *u, double *v,
                       int *index);

/* Frees a solve that is kept or abandoned. Harmless on any other. */
HSQPF_API void hsqpf_release(hsqpf_solver *s);

/* Sets one option from text. Returns 0, or HSQPF_BAD_INPUT with s->message. */
HSQPF_API int hsqpf_set_option(hsqpf_solver *s, const char *name, const char *value);

/* Sets all the options in `size` bytes of text, such as a file's, or none of them. Returns as
 * hsqpf_set_option() does. */
HSQPF_API int hsqpf_read_options(hsqpf_solver *s, const char *text, int64_t size);

/* The same for text that may also hold the caller's own options, whose `names` have spaces between.
 * The value of the k-th, if it is given, is copied to the `width` bytes at values + k*width. */
HSQPF_API int hsqpf_read_mixed_options(hsqpf_solver *s, const char *text, int64_t size,
                                       const char *names, char *values, int width);

/* These write one terminated line, without a newline, into `size` bytes. Each returns the length
 * of the whole line, as snprintf() does; hsqpf_describe_option() returns 0 past the last option. */
HSQPF_API int hsqpf_describe_option(int number, char *line, int size);
HSQPF_API int hsqpf_log_header(char *line, int size);
HSQPF_API int hsqpf_log_line(const hsqpf_solver *s, char *line, int size);

/* A few words for a request or an outcome. */
HSQPF_API const char *hsqpf_status_name(int status);

/* Saves a solve that waits at a request, before it is answered. Returns the checkpoint's size, and
 * writes it if `capacity` is that large; or returns an outcome (< 0) with s->message. */
HSQPF_API int64_t hsqpf_save(hsqpf_solver *s, void *buffer, int64_t capacity);

/* Loads a checkpoint into a solver that is set up as for a first call. The next hsqpf_rc() repeats
 * the request that was waiting. Returns 0, or an outcome with s->message and s otherwise intact. */
HSQPF_API int hsqpf_load(hsqpf_solver *s, const double *lower, const double *upper,
                         const void *buffer, int64_t size);

#ifdef __cplusplus
}
#endif

#endif
