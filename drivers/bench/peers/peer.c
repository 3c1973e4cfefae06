#include "peer.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *hsqpf_peer_allocate(int64_t count, int size)
{
    void *memory = calloc((size_t)count + 1, (size_t)size);
    if (!memory) {
        perror("peer");
        exit(EXIT_FAILURE);
    }
    return memory;
}

static void copy(double *to, const double *from, int count)
{
    if (count > 0)
        memcpy(to, from, (size_t)count * sizeof *to);
}

static bool ask(hsqpf_peer *peer, int request, const double *x)
{
    copy(peer->model.x, x, peer->model.n);
    peer->requests.reply = HSQPF_OK;
    hsqpf_nl_answer(&peer->model, &peer->requests, request);
    return peer->requests.reply == HSQPF_OK;
}

/* Returns whether x is a new point for this request, which is then answered. */
static bool renew(hsqpf_peer *peer, hsqpf_peer_point *point, int request, const double *x)
{
    if (point->valid && memcmp(point->x, x, (size_t)peer->model.n * sizeof *x) == 0)
        return false;
    copy(point->x, x, peer->model.n);
    point->valid = true;
    point->failed = !ask(peer, request, x);
    return true;
}

bool hsqpf_peer_values(hsqpf_peer *peer, const double *x)
{
    if (renew(peer, &peer->values_at, HSQPF_VALUES, x))
        peer->f = peer->sense * peer->model.f;
    return !peer->values_at.failed;
}

bool hsqpf_peer_gradients(hsqpf_peer *peer, const double *x)
{
    if (renew(peer, &peer->gradients_at, HSQPF_GRADIENT, x)) {
        for (int j = 0; j < peer->model.n; j++)
            peer->g[j] *= peer->sense;
        copy(peer->jacobian, peer->model.v, peer->model.jac_nonzeros);
    }
    return !peer->gradients_at.failed;
}

bool hsqpf_peer_hessian(hsqpf_peer *peer, const double *x, double sigma, const double *y,
                        double *nonzeros)
{
    hsqpf_nl *model = &peer->model;
    peer->requests.sigma = peer->sense * sigma;
    copy(model->y + model->n, y, model->m);
    bool evaluated = ask(peer, HSQPF_HESSIAN, x);
    copy(nonzeros, model->v, model->hess_nonzeros);
    return evaluated;
}

static bool read_options(hsqpf_peer *peer, char **options)
{
    for (; *options; options++)
        if (strncmp(*options, "tol=", 4) == 0)
            peer->tol = strtod(*options + 4, NULL);
        else if (strcmp(*options, "hessian=quasi-newton") == 0)
            peer->requests.options.hessian = HSQPF_QUASI_NEWTON;
        else if (strcmp(*options, "-AMPL") != 0)
            return false;
    if (!hsqpf_peer_uses_hessian)
        peer->requests.options.hessian = HSQPF_QUASI_NEWTON;
    return true;
}

static int solve(hsqpf_peer *peer)
{
    hsqpf_nl *model = &peer->model;
    int64_t n = model->n, m = model->m;
    double *memory = hsqpf_peer_allocate(3 * n + m + model->jac_nonzeros, sizeof(double));
    double *x = memory, *y = memory + 3 * n;
    peer->values_at.x = memory + n;
    peer->gradients_at.x = memory + 2 * n;
    peer->jacobian = y + m;
    peer->c = model->c;
    peer->g = model->g;
    peer->sense = peer->requests.options.maximize == HSQPF_YES ? -1 : 1;
    copy(x, model->x, model->n);
    int code = hsqpf_peer_solve(peer, x, y);
    copy(model->x, x, model->n);
    copy(model->y + n, y, model->m);
    free(memory);
    return code;
}

int main(int argc, char **argv)
{
    static hsqpf_peer peer;
    if (argc < 2 || !read_options(&peer, argv + 2)) {
        (void)fputs("usage: PEER STUB -AMPL [tol=NUMBER] [hessian=quasi-newton]\n", stderr);
        return EXIT_FAILURE;
    }
    if (hsqpf_nl_open(&peer.model, argv[1], &peer.requests)) {
        (void)fprintf(stderr, "%s\n", peer.requests.message);
        return EXIT_FAILURE;
    }
    int code = solve(&peer);

    const hsqpf_nl_counts *counts = &peer.model.counts;
    char message[HSQPF_MESSAGE_SIZE];
    (void)snprintf(message, sizeof message,
                   "evaluations: values=%" PRId64 " gradients=%" PRId64 " hessians=%" PRId64,
                   counts->values, counts->gradients, counts->hessians);
    bool written = hsqpf_nl_write_solution(&peer.model, &peer.requests, argv[1], message, code);
    hsqpf_nl_close(&peer.model);
    return written ? EXIT_SUCCESS : EXIT_FAILURE;
}
