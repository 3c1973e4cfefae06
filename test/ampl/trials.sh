#!/bin/bash
# The experiments of drivers/bench, on our own models.
set -eu
# shellcheck source=test/examples/common.sh
. "${srcdir:-.}/test/examples/common.sh"
models=("${srcdir:-.}"/drivers/ampl/models/{can,dice,fence}.nl)

for experiment in failures reloads restart moved; do
    run drivers/bench/recovery $experiment "${models[@]}"
    holds "$(figure models) == 3 && $(figure successes) == 3"
done
holds "$(figure median_ratio) < 1"

# A solve that is cut short claims nothing, so its model does not count.
run drivers/bench/recovery restart max_iter=1 "${models[@]}"
holds "$(figure models) == 0"

run drivers/bench/planted_faults "${models[@]}"
holds "$(figure false_alarms) == 0 && $(figure planted) >= 20 && $(figure found) == $(figure planted)"

run drivers/bench/noisy_values noise=1e-8 "${models[@]}"
holds "$(figure near) == 3"

# The checker confirms the rescaled derivatives.
run drivers/bench/rescaled check_derivatives=yes "${models[@]}"
holds "$(figure common) == 3"

expect_failure usage drivers/bench/rescaled jacobian=products "${models[@]}"
expect_failure usage drivers/bench/recovery "${models[@]}"
expect_failure usage drivers/bench/planted_faults seed=2
expect_failure usage drivers/bench/noisy_values "${models[@]}"
