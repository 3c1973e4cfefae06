#include "distributed/lockstep.h"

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
