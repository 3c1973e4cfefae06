/* The job's answers and results: the ranks' slices are put together, for the whole problem. */
#include <math.h>
#include <string.h>

#include "distributed/lockstep.h"

/* Which entries of (x, c) a vector has, and the rank's array that holds it. */
typedef enum { VARIABLES, ROWS, BOTH } extent;
#define IN(array) offsetof(test_rank, array)

static int first_entry(const test_rank *rank, extent part)
{
    return part == ROWS ? rank->n : 0;
}

static int end_entry(const test_rank *rank, extent part)
{
    return part == VARIABLES ? rank->n : rank->n + rank->m;
}

/* `whole` is laid out like (x, c). A copy must equal its original. */
static void gather(const test_job *job, size_t array, extent part, double *whole)
{
    for (const test_rank *rank = job->ranks; rank < job->ranks + RANKS; rank++) {
        const double *values = (const double *)((const char *)rank + array);
        for (int k = first_entry(rank, part); k < end_entry(rank, part); k++, values++) {
            if (!rank->copy[k])
                whole[rank->place[k]] = *values;
            JOB_EXPECT(job, job->broken || whole[rank->place[k]] == *values,
                       "at status %d, entry %d is %.17g but its copy is %.17g", job->status,
                       rank->place[k], whole[rank->place[k]], *values);
        }
    }
}

static void scatter(test_job *job, const double *whole, extent part, size_t array)
{
    for (test_rank *rank = job->ranks; rank < job->ranks + RANKS; rank++) {
        double *values = (double *)((char *)rank + array);
        for (int k = first_entry(rank, part); k < end_entry(rank, part); k++)
            *values++ = whole[rank->place[k]];
    }
}

void job_result(const test_job *job, double *x, double *y)
{
    gather(job, IN(x), VARIABLES, x);
    gather(job, IN(y), BOTH, y);
}

static void reduce(test_job *job)
{
    hsqpf_solver *total = &job->ranks[0].s;
    for (int r = 1; r < RANKS; r++) {
        const hsqpf_solver *s = &job->ranks[r].s;
        for (int k = 0; k < s->sum_count; k++)
            total->sums[k] += s->sums[k];
        for (int k = 0; k < s->max_count; k++) {
            /* MPI does not say what NaN does to a maximum, and ranks may come to differ. */
            JOB_EXPECT(job, !isnan(s->maxima[k]) && !isnan(total->maxima[k]), "maximum %d is NaN",
                       k);
            total->maxima[k] = fmax(total->maxima[k], s->maxima[k]);
        }
    }
    for (int r = 1; r < RANKS; r++) {
        memcpy(job->ranks[r].s.sums, total->sums, total->sum_count * sizeof(double));
        memcpy(job->ranks[r].s.maxima, total->maxima, total->max_count * sizeof(double));
    }
}

static void describe_structure(test_job *job)
{
    for (test_rank *rank = job->ranks; rank < job->ranks + RANKS; rank++)
        for (int k = 0; k < rank->n + rank->m; k++)
            rank->index[k] = (problem_is_linear(&job->problem, rank->place[k]) ? HSQPF_LINEAR : 0) +
                             (rank->copy[k] ? HSQPF_COPY : 0);
}

/* The inverse of the diagonal of J W J' + D. */
static void prepare_preconditioner(test_job *job)
{
    test_problem *p = &job->problem;
    double weights[MOST_ENTRIES] = {0};
    double jacobian[MOST_ENTRIES * MOST_ENTRIES];
    gather(job, IN(u), BOTH, weights);
    problem_jacobian(p, jacobian);
    for (int i = 0; i < p->m; i++) {
        double diagonal = weights[p->n + i];
        for (int j = 0; j < p->n; j++)
            diagonal += weights[j] * pow(jacobian[i + p->m * j], 2);
        job->preconditioner[p->n + i] = diagonal > 0 ? 1 / diagonal : 1;
    }
}

static void precondition(test_job *job)
{
    for (test_rank *rank = job->ranks; rank < job->ranks + RANKS; rank++)
        for (int i = 0; i < rank->m; i++)
            rank->v[i] = (rank->indefinite ? -1 : 1) *
                         job->preconditioner[rank->place[rank->n + i]] * rank->u[i];
}

static void answer_product(test_job *job)
{
    test_problem *p = &job->problem;
    double u[MOST_ENTRIES] = {0};
    double v[MOST_ENTRIES] = {0};
    gather(job, IN(u), job->status == HSQPF_JAC_T_PRODUCT ? ROWS : VARIABLES, u);
    if (job->status == HSQPF_JAC_PRODUCT) {
        problem_jacobian_times(p, u, v + p->n);
    } else if (job->status == HSQPF_JAC_T_PRODUCT) {
        problem_gradient(p, 0, u + p->n, v);
    } else {
        double y[MOST_ENTRIES] = {0};
        gather(job, IN(y), BOTH, y);
        problem_hessian_times(p, job->ranks[0].s.sigma, y + p->n, u, v);
    }
    scatter(job, v, job->status == HSQPF_JAC_PRODUCT ? ROWS : VARIABLES, IN(v));
}

/* Moves the problem to the ranks' x, and returns f; c is laid out like (x, c). */
static double evaluate(test_job *job, double *values)
{
    test_problem *p = &job->problem;
    double f = 0;
    gather(job, IN(x), VARIABLES, values);
    for (int j = 0; j < p->n; j++)
        JOB_EXPECT(job, job->broken || (p->lower[j] <= values[j] && values[j] <= p->upper[j]),
                   "x[%d] = %g is outside its bounds", j, values[j]);
    problem_values(p, values, &f, values + p->n);
    return f;
}

void job_answer(test_job *job)
{
    double whole[MOST_ENTRIES] = {0};
    if (job->status == HSQPF_REDUCE) {
        reduce(job);
    } else if (job->status == HSQPF_STRUCTURE) {
        describe_structure(job);
    } else if (job->status == HSQPF_PRECOND) {
        precondition(job);
    } else if (job->status != HSQPF_ITERATE && job->status != HSQPF_SIZES) {
        double f = evaluate(job, whole);
        if (job->status == HSQPF_VALUES) {
            for (int r = 0; r < RANKS; r++)
                job->ranks[r].f = f;
            scatter(job, whole, ROWS, IN(c));
        } else if (job->status == HSQPF_GRADIENT) {
            problem_gradient(&job->problem, 1, NULL, whole);
            scatter(job, whole, VARIABLES, IN(g));
        } else if (job->status == HSQPF_PRECOND_SETUP) {
            prepare_preconditioner(job);
        } else {
            answer_product(job);
        }
    }
}

void job_check_point(test_job *job)
{
    double values[MOST_ENTRIES] = {0};
    double f = evaluate(job, values);
    for (const test_rank *rank = job->ranks; rank < job->ranks + RANKS; rank++) {
        JOB_EXPECT(job, rank->f == f, "f is %.17g, not %.17g", rank->f, f);
        for (int i = 0; i < rank->m; i++)
            JOB_EXPECT(job, rank->c[i] == values[rank->place[rank->n + i]],
                       "c[%d] does not belong to x", rank->place[rank->n + i] - job->problem.n);
    }
}

void job_check_optimum(test_job *job)
{
    const double tolerance = 1e-5;
    test_problem *p = &job->problem;
    const hsqpf_solver *s = &job->ranks[0].s;
    JOB_EXPECT(job, job->status == HSQPF_OPTIMAL, "%s", s->message);
    job_check_point(job);
    double optimum = job->fixture->optimum;
    JOB_EXPECT(job, fabs(job->ranks[0].f - optimum) <= tolerance * fmax(1, fabs(optimum)),
               "the objective is %.10g", job->ranks[0].f);

    double values[MOST_ENTRIES] = {0};
    double y[MOST_ENTRIES] = {0};
    double g[MOST_ENTRIES];
    double residual[MOST_ENTRIES];
    evaluate(job, values);
    gather(job, IN(y), BOTH, y);
    JOB_EXPECT(job, problem_violation(p, values + p->n) <= tolerance, "%s", "x is infeasible");
    problem_gradient(p, 1, NULL, g);
    problem_gradient(p, job->fixture->maximize ? -1 : 1, y + p->n, residual);
    for (int j = 0; j < p->n; j++)
        JOB_EXPECT(job, fabs(residual[j] + y[j]) <= tolerance * fmax(1, fabs(g[j])),
                   "the Lagrangian has slope %g along x[%d]", residual[j] + y[j], j);
}
