/* Algorithm 2.1. */
#include "sqp/sqp.h"

hsqpf_status hsqpf_iterate(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.iteration;
    BEGIN(frame);

    /* Step 1: test for optimality. */
    while (!sqp->measure.optimal) {
        AWAIT(frame, 1, hsqpf_interruption(sqp));

        /* Step 7 of the previous iteration, put off until it is known to be needed. */
        AWAIT(frame, 2, hsqpf_refresh_hessian(sqp));

        /* Step 2: the alternative step. */
        AWAIT(frame, 3, hsqpf_alternative_step(sqp));

        /* Step 3: else the composite step, if the normal step leaves room for one. */
        if (sqp->kind == HSQPF_STEP_NONE) {
            AWAIT(frame, 4, hsqpf_normal_step(sqp));
            if (!sqp->compatible) {
                hsqpf_include_iterate(sqp);
                AWAIT(frame, 5, hsqpf_restore(sqp));
                continue;
            }
            AWAIT(frame, 6, hsqpf_tangential_step(sqp));
        }

        /* Step 1 again: the step's multipliers may prove the iterate optimal, for no evaluation. */
        if (sqp->measure.optimal) {
            hsqpf_set_multipliers(sqp, sqp->step.qp.y);
            break;
        }

        /* Step 4: tests to accept the trial point. */
        AWAIT(frame, 7, hsqpf_try(sqp));
        if (!sqp->verdict.accepted) {
            hsqpf_shrink_radius(sqp);
            continue;
        }

        /* Step 5: a theta-step includes the iterate in the filter. */
        if (!sqp->verdict.f_step)
            hsqpf_include_iterate(sqp);

        /* Step 6: move to the new iterate. */
        hsqpf_grow_radius(sqp);
        AWAIT(frame, 8, hsqpf_move(sqp));
    }
    END(frame);
}
