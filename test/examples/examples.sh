#!/bin/bash
# Runs the small examples, and compares their answers and their work with what is known of them.
set -euo pipefail
examples=drivers/examples
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# run PROGRAM ARGUMENT...: its output goes to the log, and to holds().
run() {
    echo "$*"
    "$examples/$1" "${@:2}" | tee "$work/output"
}

# holds CONDITION: an awk condition on the last line, whose name=value pairs are in v[].
holds() {
    tail -n 1 "$work/output" | awk '
        function near(a, b, tolerance) { return a - b <= tolerance && b - a <= tolerance }
        { for (k = 1; k <= NF; k++) if (split($k, pair, "=") == 2) v[pair[1]] = pair[2] + 0 }
        '"$1"' { held = 1 }
        END { exit !held }' || { echo "does not hold: $1" && false; }
}

# shellcheck disable=SC2016 # the fields are awk's
{
    # From Hock and Schittkowski's book.
    hs71='near($3, 17.0140173, 2e-5) && near($7, 1, 1e-5) && near($8, 4.742999, 1e-4) &&
        near($9, 3.821150, 1e-4) && near($10, 1.379408, 1e-4)'
    # From SciPy's SLSQP; the reactor's on a transcription of the model, with complex-step derivatives.
    disc='near($3, 0.0456748087, 1e-6) && near($7, 0.786415, 1e-4) && near($8, 0.617698, 1e-4)'
    reactor='near(v["cost"], 0.15217113, 2e-6)'
}

test_hs71() {
    run "$1"
    holds "$hs71"
}

# In equilibrium under the tension H, link j has the slope (j - 9.5)/H, which fixes the span.
test_sweep() {
    run sweep
    awk 'NR > 1 {
        span = 0
        for (j = 0; j < 20; j++)
            span += 1 / sqrt(1 + ((j - 9.5) / $4) ^ 2)
        right += (span - $3) ^ 2 < 1e-8
        if ($3 > 14)
            evaluations[$1 " " $2] += $5
    }
    END {
        exit !(right == 24 && evaluations["exact kept"] <= 7 * 4 &&
               evaluations["quasi-newton kept"] < evaluations["quasi-newton fresh"])
    }' "$work/output"
}

test_batch() {
    run batch "$work/unused" 100000
    holds "$disc"
    mv "$work/output" "$work/unbroken"

    local status
    for _ in {1..100}; do
        status=0
        "$examples/batch" "$work/checkpoint" 25 >>"$work/jobs" || status=$?
        ((status == 3)) || break
    done
    cat "$work/jobs"
    ((status == 0))
    grep -q unfinished "$work/jobs"
    diff <(tail -n 1 "$work/unbroken") <(tail -n 1 "$work/jobs")
    diff <(total_evaluations "$work/unbroken") <(total_evaluations "$work/jobs")

    echo "not a checkpoint" >"$work/checkpoint"
    status=0
    "$examples/batch" "$work/checkpoint" 25 || status=$?
    ((status == 1))
    grep -qx "not a checkpoint" "$work/checkpoint"
}

total_evaluations() {
    awk '$NF == "evaluations" { total += $(NF - 1) } END { print total }' "$1"
}

test_reactor() {
    run reactor
    holds "$reactor"' && v["second_orders"] > 0 && v["runs"] <= 60'
    run reactor check_derivatives=yes
    holds "$reactor"
    run reactor radius=10
    holds "$reactor"' && v["runaways"] > 0'
    run reactor engine=krylov radius=10
    holds "$reactor"
    run reactor hessian=quasi-newton
    holds "$reactor"' && v["second_orders"] == 0'
    run reactor hessian=quasi-newton jacobian=adjoint
    holds "$reactor"' && v["second_orders"] + v["tangents"] == 0'
    run reactor jacobian=differences
    holds "$reactor"' && v["second_orders"] + v["tangents"] + v["adjoints"] == 0'
}

test_hs71 hs71
test_sweep
test_batch
if [[ $FC != no ]]; then
    test_hs71 hs71_fortran
    test_reactor
fi
