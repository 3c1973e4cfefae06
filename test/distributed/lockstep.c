#include "distributed/lockstep.h"

#include <math.h>
#include <string.h>
#include <time.h>

/* The linker routes the library's memory and clock through here. */
void *__real_calloc(size_t count, size_t size);
int __real_clock_gettime(clockid_t clock, struct timespec *now);

static test_rank *running;

void *__wrap_calloc(size_t count, size_t size)
{
    if (running && ++running->allocations == running->failing_allocation)
        return NULL;
    return __real_calloc(count, size);
}

int __wrap_clock_gettime(clockid_t clock, struct timespec *now)
{
    if (!running)
        return __real_clock_gettime(clock, now);
    *now = (struct timespec){.tv_sec = 1 + running->clock_shift};
    return 0;
}

static bool holds(const test_job *job, int rank, int place)
{
    int n = job->problem.n;
    bool is_row = place >= n;
    int k = is_row ? place - n : place;
    int count = is_row ? job->problem.m : n;
    if (job->layout == FIRST_RANK_EMPTY)
        return rank == 1 + k * (RANKS - 1) / count;
    if (job->layout == ROWS_ON_TWO_RANKS && is_row)
        return rank < 2;
    if (job->layout == COPIED_ROWS && is_row)
        return true;
    return rank == k * RANKS / count;
}

static void deal(test_job *job, int number, bool *dealt)
{
    const test_problem *p = &job->problem;
    test_rank *rank = &job->ranks[number];
    for (int place = 0, k = 0; place < p->n + p->m; place++) {
        if (!holds(job, number, place))
            continue;
        rank->place[k] = place;
        rank->copy[k] = dealt[place];
        dealt[place] = true;
        rank->lower[k] = p->lower[place];
        rank->upper[k] = p->upper[place];
        if (place < p->n)
            rank->x[rank->n++] = p->start[place];
        else
            rank->m++;
        k++;
    }
}

void job_create(test_job *job, const test_fixture *fixture, test_layout layout,
                hsqpf_options options)
{
    *job = (test_job){.fixture = fixture, .layout = layout};
    problem_create(&job->problem, fixture);
    REQUIRE(job->problem.n + job->problem.m <= MOST_ENTRIES, "%s is too large", fixture->name);
    options.distributed = options.structure = HSQPF_YES;
    if (fixture->maximize)
        options.maximize = HSQPF_YES;
    bool dealt[MOST_ENTRIES] = {false};
    for (int r = 0, offset = 0; r < RANKS; r++) {
        test_rank *rank = &job->ranks[r];
        deal(job, r, dealt);
        rank->s = (hsqpf_solver){.n = rank->n, .m = rank->m, .offset = offset, .options = options};
        offset += rank->n;
    }
}

void job_destroy(test_job *job)
{
    for (int r = 0; r < RANKS; r++)
        hsqpf_release(&job->ranks[r].s);
    problem_destroy(&job->problem);
}

static int call(test_rank *r)
{
    running = r;
    int status = r->n + r->m == 0
                     ? hsqpf_rc(&r->s, NULL, NULL, NULL, NULL, &r->f, NULL, NULL, NULL, NULL, NULL)
                     : hsqpf_rc(&r->s, r->lower, r->upper, r->loses_x ? NULL : r->x, r->y, &r->f,
                                r->c, r->g, r->u, r->v, r->index);
    running = NULL;
    return status;
}

static void check_agreement(const test_job *job, const hsqpf_solver *a, const hsqpf_solver *b)
{
    if (job->status == HSQPF_REDUCE)
        JOB_EXPECT(job, a->sum_count == b->sum_count && a->max_count == b->max_count,
                   "a reduction of %d + %d values meets one of %d + %d", a->sum_count, a->max_count,
                   b->sum_count, b->max_count);
    if (job->status > 0)
        JOB_EXPECT(job, a->new_x == b->new_x && a->new_y == b->new_y && a->accepted == b->accepted,
                   "the flags of request %d differ: %d%d%d and %d%d%d", job->status, a->new_x,
                   a->new_y, a->accepted, b->new_x, b->new_y, b->accepted);
    if (job->status == HSQPF_HESS_PRODUCT && !job->broken)
        JOB_EXPECT(job, a->sigma == b->sigma, "sigma is %g and %g", a->sigma, b->sigma);
    if (job->status == HSQPF_ITERATE || job->status == HSQPF_OPTIMAL)
        JOB_EXPECT(job,
                   a->info.objective == b->info.objective &&
                       a->info.violation == b->info.violation && a->info.error == b->info.error &&
                       a->info.iterations == b->info.iterations,
                   "the progress differs at status %d", job->status);
}

int job_next(test_job *job)
{
    job->status = call(&job->ranks[0]);
    for (int r = 1; r < RANKS; r++) {
        int status = call(&job->ranks[r]);
        JOB_EXPECT(job, status == job->status,
                   "rank 0 returns %d (%s), but rank %d returns %d (%s)", job->status,
                   job->ranks[0].s.message, r, status, job->ranks[r].s.message);
        check_agreement(job, &job->ranks[0].s, &job->ranks[r].s);
    }
    job->requests += job->status > 0;
    job->values += job->status == HSQPF_VALUES;
    return job->status;
}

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

int job_advance(test_job *job, long count)
{
    if (job->status <= 0)
        job_next(job);
    for (; count > 0 && job->status > 0; count--) {
        job_answer(job);
        job_next(job);
    }
    return job->status;
}

int job_solve(test_job *job)
{
    const long endless = 1000000;
    job_advance(job, endless);
    JOB_EXPECT(job, job->status <= 0, "the solve goes on with request %d", job->status);
    return job->status;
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
