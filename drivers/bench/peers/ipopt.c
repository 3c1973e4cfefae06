/* Ipopt, through its C interface. tol= sets its overall tolerance and that of the violation. */
#include <stddef.h>
#include <string.h>

#include "IpStdCInterface.h"
#include "peer.h"

const bool hsqpf_peer_uses_hessian = true;

static void copy(void *to, const void *from, int count, size_t size)
{
    if (count > 0)
        memcpy(to, from, (size_t)count * size);
}

static Bool objective(Index n, Number *x, Bool fresh, Number *f, UserDataPtr data)
{
    (void)n, (void)fresh;
    hsqpf_peer *peer = data;
    bool evaluated = hsqpf_peer_values(peer, x);
    *f = peer->f;
    return evaluated;
}

static Bool constraints(Index n, Number *x, Bool fresh, Index m, Number *c, UserDataPtr data)
{
    (void)n, (void)fresh;
    hsqpf_peer *peer = data;
    bool evaluated = hsqpf_peer_values(peer, x);
    copy(c, peer->c, m, sizeof *c);
    return evaluated;
}

static Bool gradient(Index n, Number *x, Bool fresh, Number *g, UserDataPtr data)
{
    (void)fresh;
    hsqpf_peer *peer = data;
    bool evaluated = hsqpf_peer_gradients(peer, x);
    copy(g, peer->g, n, sizeof *g);
    return evaluated;
}

static Bool jacobian(Index n, Number *x, Bool fresh, Index m, Index count, Index *rows,
                     Index *columns, Number *nonzeros, UserDataPtr data)
{
    (void)n, (void)fresh, (void)m;
    hsqpf_peer *peer = data;
    if (!nonzeros) {
        copy(rows, peer->model.jac_rows, count, sizeof *rows);
        copy(columns, peer->model.jac_columns, count, sizeof *columns);
        return TRUE;
    }
    bool evaluated = hsqpf_peer_gradients(peer, x);
    copy(nonzeros, peer->jacobian, count, sizeof *nonzeros);
    return evaluated;
}

static Bool hessian(Index n, Number *x, Bool fresh, Number sigma, Index m, Number *y, Bool fresh_y,
                    Index count, Index *rows, Index *columns, Number *nonzeros, UserDataPtr data)
{
    (void)n, (void)fresh, (void)m, (void)fresh_y;
    hsqpf_peer *peer = data;
    if (nonzeros)
        return hsqpf_peer_hessian(peer, x, sigma, y, nonzeros);
    copy(rows, peer->model.hess_rows, count, sizeof *rows);
    copy(columns, peer->model.hess_columns, count, sizeof *columns);
    return TRUE;
}

static int solve_code(enum ApplicationReturnStatus status)
{
    switch (status) {
    case Solve_Succeeded:
    case Feasible_Point_Found:
        return HSQPF_CODE_SOLVED;
    case Solved_To_Acceptable_Level:
        return HSQPF_CODE_NEARLY_SOLVED;
    case Infeasible_Problem_Detected:
        return HSQPF_CODE_INFEASIBLE;
    case Diverging_Iterates:
        return HSQPF_CODE_UNBOUNDED;
    case Maximum_Iterations_Exceeded:
        return HSQPF_CODE_LIMIT;
    default:
        return HSQPF_CODE_FAILURE;
    }
}

int hsqpf_peer_solve(hsqpf_peer *peer, double *x, double *y)
{
    const hsqpf_nl *model = &peer->model;
    int n = model->n, m = model->m;
    IpoptProblem problem =
        CreateIpoptProblem(n, model->lower, model->upper, m, m ? model->lower + n : NULL,
                           m ? model->upper + n : NULL, model->jac_nonzeros, model->hess_nonzeros,
                           0, objective, constraints, gradient, jacobian, hessian);
    if (!problem)
        return HSQPF_CODE_FAILURE;
    AddIpoptIntOption(problem, "print_level", 0);
    AddIpoptStrOption(problem, "sb", "yes");
    AddIpoptStrOption(problem, "honor_original_bounds", "no"); /* its default since 3.14 */
    if (peer->requests.options.hessian == HSQPF_QUASI_NEWTON)
        AddIpoptStrOption(problem, "hessian_approximation", "limited-memory");
    if (peer->tol > 0) {
        AddIpoptNumOption(problem, "tol", peer->tol);
        AddIpoptNumOption(problem, "constr_viol_tol", peer->tol);
    }
    int code = solve_code(IpoptSolve(problem, x, NULL, NULL, y, NULL, NULL, peer));
    FreeIpoptProblem(problem);
    return code;
}
