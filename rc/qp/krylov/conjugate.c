/* Conjugate gradients on a face of phi, whose Hessian is A = B + rho J'PJ, with a diagonal
 * preconditioner, written W here.
 *
 * An iteration needs one reduction: with the residual z and q = A p, the next z'Wz is predicted as
 * z'Wz + 2 alpha z'Wq + alpha^2 q'Wq, and summed afresh an iteration later (Meurant's form). */
#include "qp/krylov/krylov.h"

enum { NORM, CROSS, SQUARE, DESCENT, CURVATURE, PENALTY, COUPLED, DRIFT, PRIMAL, LOSS, SUMS };
enum { DUAL, LENGTH, MAXIMA };

/* y may move once the squared gradient is this share of rho r'Pr. */
static const double settled_ratio = 0.1;

/* The recurred residual aims below what the true one must reach. */
static const double safety = 0.25;

/* How far the squared residual may fall: a little while the face is in doubt, else to rounding. */
static const double rough = 1e-4;
static const double fine = 1e-24;

/* d has strayed from the face when the estimated loss is this many times its decrease. */
static const double loss_ratio = 1;

/* Negative curvature is laid to a small rho if the penalty already cancels this share of it. */
static const double soft_share = 1e-2;

bool hsqpf_krylov_settled(double gradient, double energy)
{
    return gradient <= settled_ratio * energy;
}

static void start(hsqpf_krylov *k, const hsqpf_model *model, const double *s, bool release)
{
    for (int j = 0; j < model->n; j++) {
        double gradient = k->gradient[j];
        bool held = (s[j] == k->lower[j] && (!release || gradient >= 0)) ||
                    (s[j] == k->upper[j] && (!release || gradient <= 0));
        k->inverse[j] = held ? 0 : 1 / hsqpf_krylov_diagonal(k, j);
        k->direction[j] = 0;
        k->residual[j] = gradient;
        k->p[j] = -k->inverse[j] * gradient;
    }
    k->sums[LOSS] = 0;
    k->conjugate = (hsqpf_krylov_conjugate){.energy = k->at.energy};
}

/* Replaces pjp by the change rho P J p of the multipliers. */
static void sum_rows(hsqpf_krylov *k, const hsqpf_model *model)
{
    int n = model->n;
    double diagonal = 0, coupled = 0, drift = 0, primal = 0;
    double rho = k->penalty * k->coupling.scale;
    for (int i = 0; i < model->m; i++) {
        double share = hsqpf_share(model, n + i), force = k->face[i] * k->jp[i];
        if (hsqpf_krylov_is_coupled(k, n, i)) {
            force = rho * k->pjp[i];
            coupled += share * force * k->jp[i];
            primal += share * fabs(k->gap[i]);
        } else if (k->face[i] > 0) {
            diagonal += share * force * k->jp[i];
            primal += share * fabs(k->gap[i]);
        }
        drift += share * force * k->gap[i];
        k->pjp[i] = force;
    }
    k->sums[PENALTY] = diagonal + coupled;
    k->sums[COUPLED] = coupled;
    k->sums[DRIFT] = drift;
    k->sums[PRIMAL] = primal;
}

/* Turns J' rho P J p, in work, into A p. */
static void sum_variables(hsqpf_krylov *k, const hsqpf_model *model)
{
    double norm = 0, cross = 0, square = 0, descent = 0, curvature = 0, dual = 0, length = 0;
    bool has_rows = model->total_m > 0;
    for (int j = 0; j < model->n; j++) {
        double q = k->work[j] = has_rows ? k->work[j] + k->bp[j] : k->bp[j];
        if (k->inverse[j] == 0)
            continue;
        double z = k->residual[j], w = k->inverse[j], p = k->p[j];
        norm += z * w * z;
        cross += z * w * q;
        square += q * w * q;
        descent -= z * p;
        curvature += p * k->bp[j];
        dual = hsqpf_max(dual, fabs(z));
        length = hsqpf_max(length, fabs(p));
    }
    k->sums[NORM] = norm;
    k->sums[CROSS] = cross;
    k->sums[SQUARE] = square;
    k->sums[DESCENT] = descent;
    k->sums[CURVATURE] = curvature;
    k->maxima[DUAL] = dual;
    k->maxima[LENGTH] = length;
}

/* Moves d by alpha p. LOSS estimates how far phi, at the projection of s + d on the box, lies above
 * the face's quadratic. */
static void update(hsqpf_krylov *k, const hsqpf_model *model, const double *s, double alpha,
                   double beta)
{
    int n = model->n;
    double loss = 0;
    for (int j = 0; j < n; j++) {
        double d = k->direction[j] += alpha * k->p[j];
        double z = k->residual[j] += alpha * k->work[j];
        k->p[j] = beta * k->p[j] - k->inverse[j] * z;
        double to = s[j] + d;
        if (to < k->lower[j] || to > k->upper[j]) {
            double excess = hsqpf_excess(to, k->lower[j], k->upper[j]);
            double stiffness = k->stiffness[j] + k->penalty * k->column[j];
            loss += stiffness * excess * excess / 2;
        }
    }
    for (int i = 0; i < model->m; i++) {
        k->gap[i] += alpha * k->jp[i];
        if (k->face[i] == 0 && !hsqpf_krylov_is_coupled(k, n, i))
            loss += hsqpf_share(model, n + i) * hsqpf_krylov_row_bend(k, n, i, k->gap[i]).cost;
    }
    k->sums[LOSS] = loss;
}

/* Whether a step that brings the squared residual to `norm` and rho r'Pr to `energy` ends the round
 * or the solve. The other norms are those before the step, and are taken to follow these two. */
static bool converged(const hsqpf_krylov *k, double norm, double energy)
{
    const hsqpf_krylov_conjugate *cg = &k->conjugate;
    double dual = k->maxima[DUAL] * sqrt(hsqpf_max(norm, 0) / k->sums[NORM]);
    double primal = k->sums[PRIMAL] * (energy > cg->energy ? sqrt(energy / fabs(cg->energy)) : 1);
    return norm <= cg->target || hsqpf_krylov_settled(norm / safety, energy) ||
           (dual <= safety * k->dual_tolerance && primal <= k->primal_target);
}

/* One iteration, from the reduced sums. Returns whether another should follow. */
static bool iterate(hsqpf_krylov *k, const hsqpf_model *model, const double *s)
{
    hsqpf_krylov_conjugate *cg = &k->conjugate;
    const double *sums = k->sums;
    double curvature = sums[CURVATURE] + sums[PENALTY], descent = sums[DESCENT];
    if (!(descent > 0 && isfinite(curvature) && isfinite(sums[SQUARE])))
        return false;
    if (cg->iterations++ == 0)
        cg->target = sums[NORM] * (k->search.blocked ? rough : fine);
    else if (sums[LOSS] > loss_ratio * cg->decrease)
        return false;

    /* No step need be longer than the box is wide. */
    double longest = 2 * k->radius / k->maxima[LENGTH];
    if (descent >= longest * curvature) {
        cg->too_soft = curvature < 0 && sums[PENALTY] > soft_share * -sums[CURVATURE];
        hsqpf_axpy(model->n, longest, k->p, k->direction);
        return false;
    }
    double alpha = descent / curvature;
    double norm = sums[NORM] + alpha * (2 * sums[CROSS] + alpha * sums[SQUARE]);
    cg->decrease += alpha * descent / 2;
    double energy = cg->energy + alpha * (2 * sums[DRIFT] + alpha * sums[PENALTY]);
    cg->converged = converged(k, norm, energy);
    cg->energy = energy;
    update(k, model, s, alpha, norm / sums[NORM]);
    return !cg->converged;
}

hsqpf_status hsqpf_krylov_direction(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                                    const double *s, bool release)
{
    hsqpf_krylov_conjugate *cg = &k->conjugate;
    BEGIN(cg);
    start(k, model, s, release);
    do {
        AWAIT(cg, 1, hsqpf_krylov_products(k, model, qp));
        sum_rows(k, model);
        if (model->total_m > 0)
            AWAIT(cg, 2, hsqpf_transpose_times(model, k->pjp, k->work));
        sum_variables(k, model);
        AWAIT(cg, 3, hsqpf_reduce(model, k->sums, SUMS, k->maxima, MAXIMA));
        if (k->sums[COUPLED] < 0)
            RETURN(cg, hsqpf_krylov_indefinite(model));
        model->info.inner_iterations++;
        k->budget--;
    } while (iterate(k, model, s) && k->budget > 0);
    END(cg);
}
