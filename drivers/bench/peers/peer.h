/* Another solver behind AMPL's protocol, on the same evaluations as the hsqpf command:
 *
 *     PEER STUB -AMPL [tol=NUMBER] [hessian=quasi-newton]
 *
 * A peer always minimises. It is charged once for each point at which it asks for any values, and
 * likewise for first derivatives. */
#ifndef HSQPF_BENCH_PEER_H
#define HSQPF_BENCH_PEER_H

#include "ampl/nl.h"

typedef struct {
    double *x;
    bool valid, failed;
} hsqpf_peer_point;

typedef struct {
    hsqpf_nl model;
    hsqpf_solver requests;
    double tol; /* 0 for the peer's own */
    double sense;
    double f, *c, *g, *jacobian;
    hsqpf_peer_point values_at, gradients_at;
} hsqpf_peer;

/* These return false if the evaluation fails. The first sets f and c, the second g and jacobian. */
bool hsqpf_peer_values(hsqpf_peer *peer, const double *x);
bool hsqpf_peer_gradients(hsqpf_peer *peer, const double *x);
bool hsqpf_peer_hessian(hsqpf_peer *peer, const double *x, double sigma, const double *y,
                        double *nonzeros);

/* Zeroed memory; ends the process if there is none. */
void *hsqpf_peer_allocate(int64_t count, int size);

/* A solve code for a point that a peer could not improve, and of which it claims nothing. */
enum { HSQPF_CODE_OFFERED = 199 };

/* Each peer defines these. The second starts from x, leaves the solution in x and the multipliers
 * of f + y'c in y, and returns AMPL's solve code. */
extern const bool hsqpf_peer_uses_hessian;
int hsqpf_peer_solve(hsqpf_peer *peer, double *x, double *y);

#endif
