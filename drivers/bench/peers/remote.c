/* A peer in another process, such as uno.py, at the other end of standard input and output.
 *
 * All is raw ints and doubles. First go n, m, the two counts of nonzeros, the bounds, the start and
 * the two patterns. Then come requests: an int, x, sigma and y. Each is answered by an int that is
 * 0 for a failure, and the results. A request of 0 ends the solve, with its code in place of sigma.
 */
#include <stdio.h>
#include <stdlib.h>

#include "peer.h"

const bool hsqpf_peer_uses_hessian = true;

static void send(const void *items, size_t size, int count)
{
    if (count > 0 && fwrite(items, size, (size_t)count, stdout) < (size_t)count)
        exit(EXIT_FAILURE);
}

static void receive(void *items, size_t size, int count)
{
    if (fflush(stdout) || fread(items, size, (size_t)count, stdin) < (size_t)count)
        exit(EXIT_FAILURE);
}

static void send_model(const hsqpf_nl *model)
{
    int sizes[] = {model->n, model->m, model->jac_nonzeros, model->hess_nonzeros};
    send(sizes, sizeof(int), 4);
    send(model->lower, sizeof(double), model->n + model->m);
    send(model->upper, sizeof(double), model->n + model->m);
    send(model->x, sizeof(double), model->n);
    send(model->jac_rows, sizeof(int), model->jac_nonzeros);
    send(model->jac_columns, sizeof(int), model->jac_nonzeros);
    send(model->hess_rows, sizeof(int), model->hess_nonzeros);
    send(model->hess_columns, sizeof(int), model->hess_nonzeros);
}

static void send_answer(int evaluated, const double *first, int first_count, const double *second,
                        int second_count)
{
    send(&evaluated, sizeof evaluated, 1);
    send(first, sizeof *first, first_count);
    send(second, sizeof *second, second_count);
}

int hsqpf_peer_solve(hsqpf_peer *peer, double *x, double *y)
{
    const hsqpf_nl *model = &peer->model;
    double *hessian = hsqpf_peer_allocate(model->hess_nonzeros, sizeof *hessian), sigma;
    int request;
    send_model(model);
    do {
        receive(&request, sizeof request, 1);
        receive(x, sizeof *x, model->n);
        receive(&sigma, sizeof sigma, 1);
        receive(y, sizeof *y, model->m);
        if (request == HSQPF_VALUES)
            send_answer(hsqpf_peer_values(peer, x), &peer->f, 1, peer->c, model->m);
        else if (request == HSQPF_GRADIENT)
            send_answer(hsqpf_peer_gradients(peer, x), peer->g, model->n, peer->jacobian,
                        model->jac_nonzeros);
        else if (request == HSQPF_HESSIAN)
            send_answer(hsqpf_peer_hessian(peer, x, sigma, y, hessian), hessian,
                        model->hess_nonzeros, NULL, 0);
    } while (request != 0);
    free(hessian);
    return (int)sigma;
}
