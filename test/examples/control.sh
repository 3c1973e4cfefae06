#!/bin/bash
# The control example, with each form of derivative and each engine.
set -eu
# shellcheck source=test/examples/common.sh
. "${srcdir:-.}/test/examples/common.sh"
control=drivers/examples/control
products=(jacobian=products hessian=products)

expect_objective $OPTIMUM_7 $control 7 engine=dense
expect_objective $OPTIMUM_7 $control 7 jacobian=dense hessian=dense
expect_objective $OPTIMUM_7 $control 7 "${products[@]}" jacobian_pattern=no hessian_pattern=no
expect_objective $OPTIMUM_7 $control 7 jacobian=adjoint hessian=products
expect_objective $OPTIMUM_7 $control 7 hessian=quasi-newton
expect_objective $OPTIMUM_7 $control 7 jacobian=differences
expect_objective $OPTIMUM_7 $control 7 engine=krylov preconditioner=no

expect_objective $OPTIMUM_31_STATE $control 31 state "${products[@]}" engine=krylov
expect_objective $OPTIMUM_31 $control 31 "${products[@]}" engine=krylov
coarse=$(figure products)
expect_objective $OPTIMUM_63 $control 63 "${products[@]}" engine=krylov
holds "$(figure products) <= 2 * $coarse"
holds "$(figure library_vectors) <= 40"

if grep -q '^#define HSQPF_HAVE_SUITESPARSE' config.h; then
    expect_objective $OPTIMUM_31 $control 31
    expect_objective $OPTIMUM_31_STATE $control 31 state

    # With patterns, the matrices cost a few products, however large they are.
    expect_objective $OPTIMUM_31 $control 31 "${products[@]}" engine=sparse
    holds "$(figure products) <= 15 * $(figure values)"
fi

expect_failure usage $control
expect_failure usage $control 0
expect_failure usage $control 3x
expect_failure usage $control 99999999999
expect_failure engin $control 7 engin=krylov
