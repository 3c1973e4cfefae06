#!/bin/bash
# The timing programs solve the problems that they time. No time is tested.
set -eu
# shellcheck source=test/examples/common.sh
. "${srcdir:-.}/test/examples/common.sh"

# It fails unless every solver reaches the published solution.
run drivers/bench/hs71_timing 1

# The checker confirms the chain's derivatives.
run drivers/bench/chain 100 check_derivatives=yes
holds "$(figure active) >= 0.05 && $(figure active) <= 0.15"
expect_failure usage drivers/bench/chain 101

if [[ -x drivers/bench/control_ipopt ]]; then
    expect_objective $OPTIMUM_31 drivers/bench/control_ipopt 31
    expect_failure name=number drivers/bench/control_ipopt 3 tol
fi
