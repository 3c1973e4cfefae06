/* A whole solve: Algorithm 2.1, resumed for as long as what interrupts it can be dealt with. */
#include "sqp/sqp.h"

/* Done if the iteration may go on after sqp->outcome. */
static hsqpf_status recover(hsqpf_sqp *sqp)
{
    switch (sqp->outcome) {
    case HSQPF_DERIVATIVE_FAILED:
        return hsqpf_undo(sqp);
    case HSQPF_STALLED:
        return hsqpf_unstall(sqp);
    case HSQPF_INFEASIBLE:
        return hsqpf_restart(sqp);
    default:
        return sqp->outcome;
    }
}

/* What only cuts short the search for negative curvature leaves a verified optimum. */
static bool spares_optimum(const hsqpf_sqp *sqp, hsqpf_status outcome)
{
    return sqp->measure.optimal &&
           (outcome == HSQPF_EVALUATION_LIMIT || outcome == HSQPF_TIME_LIMIT ||
            outcome == HSQPF_DERIVATIVE_FAILED);
}

/* The solve that found this point and its scale has searched there for negative curvature. */
static bool is_restart_at_solution(const hsqpf_model *model)
{
    return model->options.use_y && model->options.objective_scale > 0 &&
           model->info.iterations == 0;
}

hsqpf_status hsqpf_sqp_solve(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.solve;
    hsqpf_status status = HSQPF_DONE;
    BEGIN(frame);
    do
        CATCH(frame, 1, status, hsqpf_start(sqp));
    while (status == HSQPF_DERIVATIVE_FAILED && ++frame->k <= HSQPF_MOST_RETRIES);
    if (status < 0)
        RETURN(frame, status == HSQPF_DERIVATIVE_FAILED ? HSQPF_EVALUATION_FAILED : status);
    for (;;) {
        CATCH(frame, 2, status, hsqpf_iterate(sqp));
        if (status == HSQPF_OPTIMAL && hsqpf_needs_sharpening(sqp))
            status = HSQPF_STALLED;
        if (status == HSQPF_OPTIMAL && is_restart_at_solution(&sqp->model))
            RETURN(frame, HSQPF_OPTIMAL);
        if (status == HSQPF_OPTIMAL) {
            CATCH(frame, 3, status, hsqpf_escape(sqp));
            if (status == HSQPF_DONE ? !sqp->verdict.accepted : spares_optimum(sqp, status))
                RETURN(frame, sqp->measure.verified ? HSQPF_OPTIMAL : HSQPF_PRECISION_LIMITED);
        }
        while (status < 0) {
            sqp->outcome = status;
            CATCH(frame, 4, status, recover(sqp));
            if (status < 0 && status != HSQPF_DERIVATIVE_FAILED)
                RETURN(frame, status);
        }
    }
    END(frame);
}
