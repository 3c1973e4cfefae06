#!/bin/bash
# The distributed control example under a real mpirun, on this machine alone.
set -eu
# shellcheck source=test/examples/common.sh
. "${srcdir:-.}/test/examples/common.sh"

# Open MPI's settings for a container: any user, more ranks than cores, and no network.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1
export OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_plm=isolated
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
export OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_odls_base_sigkill_timeout=0

# Open MPI does not free all its memory.
export ASAN_OPTIONS=${ASAN_OPTIONS:+$ASAN_OPTIONS:}detect_leaks=0

# A rank that is left waiting ends the job with a failure.
on() {
    "${MPIRUN:-mpirun}" --timeout 300 -n "$1" drivers/examples/control_mpi "${@:2}"
}

for ranks in 1 2 3; do
    expect_objective $OPTIMUM_31 on $ranks 31
done
expect_objective $OPTIMUM_31_STATE on 2 31 state

# Two shared grids of even size. The multigrid is the serial one, so the work must be much the same.
run drivers/examples/control 100 jacobian=products hessian=products engine=krylov
work=$(figure products)
expect_objective $OPTIMUM_100 on 3 100
holds "$(figure products) <= 1.25 * $work"

# The third rank has no variables.
expect_objective $OPTIMUM_2 on 3 2 hessian=quasi-newton

expect_failure 'only krylov' on 2 7 engine=dense
