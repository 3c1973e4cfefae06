! Optimises a simulation that owns its main loop, keeps one state and diverges for some inputs: finds
! the jacket temperatures that run the batch of reactor_model.f90 at the least cost, without letting
! it get hotter than HOTTEST. The arguments are options:
!
!     reactor                                        tangent, adjoint and second-order sweeps
!     reactor hessian=quasi-newton                   tangent and adjoint
!     reactor hessian=quasi-newton jacobian=adjoint  the adjoint alone
!     reactor jacobian=differences                   values alone
program reactor
    use hsqpf
    use reactor_model
    implicit none
    integer, parameter :: N = PERIODS, M = PERIODS
    double precision, parameter :: COLDEST_JACKET = -3, WARMEST_JACKET = 3, HOTTEST = 2
    double precision, parameter :: NO_WEIGHTS(M) = 0
    double precision :: lower(N + M), upper(N + M), x(N), y(N + M), f, c(M), g(N)
    double precision :: u(N + M), v(N + M)
    type(hsqpf_solver) :: s = hsqpf_solver(n=N, m=M)
    type(reactor_state) :: at_iterate
    logical :: diverged, prepared = .false.
    integer :: runs = 0, runaways = 0, tangents = 0, adjoints = 0, second_orders = 0

    lower = [spread(COLDEST_JACKET, 1, N), spread(-HSQPF_INFINITY, 1, M)]
    upper = [spread(WARMEST_JACKET, 1, N), spread(HOTTEST, 1, M)]
    x = -1
    s%options%iterates = HSQPF_YES
    call read_command_line()
    print "(a)", hsqpf_log_header()

    do while (hsqpf_rc(s, lower, upper, x, y, f, c, g, u, v) > 0)
        ! A rejected trial point has overwritten the state: go back without a new run.
        if (s%accepted /= 0) at_iterate = state
        if (s%new_x /= 0 .and. s%status /= HSQPF_VALUES) state = at_iterate
        if (s%new_x /= 0 .or. s%new_y /= 0) prepared = .false.

        select case (s%status)
        case (HSQPF_VALUES)
            call simulate(x, f, c, diverged)
            if (diverged) s%reply = HSQPF_FAILED
        case (HSQPF_GRADIENT)
            call adjoint(1d0, NO_WEIGHTS, g)
        case (HSQPF_JAC_PRODUCT)
            call tangent(u, v)
        case (HSQPF_JAC_T_PRODUCT)
            call adjoint(0d0, u, v)
        case (HSQPF_HESS_PRODUCT)
            if (.not. prepared) call prepare_second_order(s%sigma, y(N + 1:))
            prepared = .true.
            call second_order(s%sigma, u, v)
        case (HSQPF_ITERATE)
            print "(a)", hsqpf_log_line(s)
        end select
        call keep_accounts()
    end do

    print "(a)", hsqpf_message(s)
    if (s%status == HSQPF_BAD_INPUT) stop 2
    print "(a, *(f7.3))", "jacket:     ", x
    print "(a, *(f7.3))", "temperature:", c
    print "('cost=', f10.8, 5(1x, a, i0))", f, "runs=", runs, "runaways=", runaways, &
        "tangents=", tangents, "adjoints=", adjoints, "second_orders=", second_orders
    if (s%status /= HSQPF_OPTIMAL) stop 1

contains

    subroutine read_command_line()
        character(200) :: argument
        integer :: k
        do k = 1, command_argument_count()
            call get_command_argument(k, argument)
            if (hsqpf_read_options(s, argument) /= 0) then
                print "(a)", hsqpf_message(s)
                stop 2
            end if
        end do
        if (any([s%options%jacobian, s%options%hessian] == HSQPF_DENSE) .or. &
            any([s%options%jacobian, s%options%hessian] == HSQPF_SPARSE)) then
            print "(a)", "this simulation has sweeps, and no dense or sparse matrices"
            stop 2
        end if
    end subroutine

    subroutine keep_accounts()
        if (s%status /= HSQPF_ITERATE .and. any(abs(state%jacket - x) > 0)) &
            error stop "a request was answered from the state of another point"
        if (s%status == HSQPF_VALUES) runs = runs + 1
        if (s%reply == HSQPF_FAILED) runaways = runaways + 1
        if (s%status == HSQPF_JAC_PRODUCT) tangents = tangents + 1
        if (any(s%status == [HSQPF_GRADIENT, HSQPF_JAC_T_PRODUCT])) adjoints = adjoints + 1
        if (s%status == HSQPF_HESS_PRODUCT) second_orders = second_orders + 1
    end subroutine

end program
