# shellcheck shell=bash
# Shared by the tests of programs that print their figures as name=value.

# The control problem's optima for each N, from Ipopt at tolerance 1e-10.
# shellcheck disable=SC2034
readonly OPTIMUM_2=0.0170166645066 OPTIMUM_7=0.0267918290885 OPTIMUM_31=0.02853210958 \
    OPTIMUM_31_STATE=0.03224830816 OPTIMUM_63=0.02863131856 OPTIMUM_100=0.0286512203707

fail() {
    printf '%s\n' "$output" "FAILED: $*"
    exit 1
}

# Runs a command that must succeed, and keeps what it prints in $output.
run() {
    echo "$*"
    output=$("$@" 2>&1) || fail "exit status $?"
}

# The value of name=value in $output.
figure() {
    tr ' ' '\n' <<<"$output" | sed -n "s/^$1=//p" | tail -n 1
}

holds() {
    awk "BEGIN { exit !($1) }" || fail "$1"
}

# expect_objective VALUE COMMAND...: to a relative 1e-6, on a last line of the documented form.
expect_objective() {
    local expected=$1
    shift
    run "$@"
    [[ ${output##*$'\n'} =~ ^objective=0\.0*[0-9]{12}\ values=[0-9]+\ products=[0-9]+\ seconds=[0-9.]+\ peak_mb=[0-9.]+$ ]] ||
        fail "the last line has another form"
    holds "($(figure objective) / $expected - 1)^2 <= 1e-12"
}

# expect_failure WORDS COMMAND...: the command must fail, and say so once.
expect_failure() {
    local words=$1
    shift
    echo "$*"
    if output=$("$@" 2>&1); then fail "it succeeded"; fi
    [[ $(grep -c -- "$words" <<<"$output") == 1 ]] || fail "expected one line with '$words'"
}
