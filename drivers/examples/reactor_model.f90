! A batch reactor, simulated in the legacy manner: one state, in module variables, which each run
! overwrites. This file knows nothing of the optimiser.
!
! A reactant a burns at the rate r = DAMKOHLER a exp(T), and heats the batch against a jacket whose
! temperature is constant in each period:
!
!     a' = -r,    T' = HEAT r - COOLING (T - jacket),    a(0) = 1,  T(0) = 0,    0 <= t <= 1.
!
! A warm jacket finishes the batch sooner. One that is too warm sets off a thermal runaway, in which
! the Euler steps diverge. The results are the cost, a(1) + PRICE |jacket|^2, and T at the end of
! each period. The sweeps differentiate the Euler steps exactly, about the latest state.
module reactor_model
    implicit none
    private
    public :: simulate, tangent, adjoint, prepare_second_order, second_order

    integer, parameter, public :: PERIODS = 10
    integer, parameter :: STEPS_A_PERIOD = 20
    integer, parameter, public :: STEPS = PERIODS*STEPS_A_PERIOD
    integer, parameter :: A = 1, T = 2
    double precision, parameter :: DAMKOHLER = 0.3d0, HEAT = 10, COOLING = 6, PRICE = 2d-3
    double precision, parameter :: DT = 1d0/STEPS
    double precision, parameter :: YIELD(2) = [-1d0, HEAT] ! of a unit of reaction, in a and T

    type, public :: reactor_state
        double precision :: jacket(PERIODS)
        double precision :: z(2, 0:STEPS) ! a and T after each step
    end type

    type(reactor_state), public :: state
    double precision :: dz(2, 0:STEPS)      ! of the latest tangent sweep
    double precision :: costate(2, 0:STEPS) ! of the latest prepare_second_order

contains

    subroutine simulate(jacket, cost, temperatures, diverged)
        double precision, intent(in) :: jacket(PERIODS)
        double precision, intent(out) :: cost, temperatures(PERIODS)
        logical, intent(out) :: diverged
        double precision :: slope(2)
        integer :: k

        state%jacket = jacket
        state%z(:, 0) = [1, 0]
        do k = 1, STEPS
            slope = rate_gradient(k - 1)
            diverged = DT*slope(A) >= 1 ! the step would burn more than is left
            if (diverged) return
            state%z(:, k) = euler_step(state%z(:, k - 1), slope(T), jacket(period(k)))
        end do
        cost = state%z(A, STEPS) + PRICE*sum(jacket**2)
        temperatures = state%z(T, STEPS_A_PERIOD::STEPS_A_PERIOD)
    end subroutine

    ! The change of the temperatures for a change of the jacket.
    subroutine tangent(d_jacket, d_temperatures)
        double precision, intent(in) :: d_jacket(PERIODS)
        double precision, intent(out) :: d_temperatures(PERIODS)
        integer :: k

        dz(:, 0) = 0
        do k = 1, STEPS
            dz(:, k) = euler_step(dz(:, k - 1), dot_product(rate_gradient(k - 1), dz(:, k - 1)), &
                                  d_jacket(period(k)))
        end do
        d_temperatures = dz(T, STEPS_A_PERIOD::STEPS_A_PERIOD)
    end subroutine

    ! The gradient of cost_weight*cost + weights.temperatures.
    subroutine adjoint(cost_weight, weights, gradient)
        double precision, intent(in) :: cost_weight, weights(PERIODS)
        double precision, intent(out) :: gradient(PERIODS)
        gradient = by_jacket(sweep_back(sources(cost_weight, weights))) &
                   + 2*PRICE*cost_weight*state%jacket
    end subroutine

    ! The part of second_order that is the same for every direction.
    subroutine prepare_second_order(cost_weight, weights)
        double precision, intent(in) :: cost_weight, weights(PERIODS)
        costate = sweep_back(sources(cost_weight, weights))
    end subroutine

    ! The change of adjoint's gradient for a change of the jacket.
    subroutine second_order(cost_weight, d_jacket, d_gradient)
        double precision, intent(in) :: cost_weight, d_jacket(PERIODS)
        double precision, intent(out) :: d_gradient(PERIODS)
        double precision :: source(2, 0:STEPS), d_temperatures(PERIODS), slope(2), d_slope(2)
        integer :: k

        call tangent(d_jacket, d_temperatures)
        source(:, STEPS) = 0
        do k = 0, STEPS - 1
            slope = rate_gradient(k)
            d_slope = [slope(A)*dz(T, k), dot_product(slope, dz(:, k))]
            source(:, k) = DT*dot_product(YIELD, costate(:, k + 1))*d_slope
        end do
        d_gradient = by_jacket(sweep_back(source)) + 2*PRICE*cost_weight*d_jacket
    end subroutine

    pure integer function period(step)
        integer, intent(in) :: step
        period = (step - 1)/STEPS_A_PERIOD + 1
    end function

    ! dr/da and dr/dT after a step. The second is r itself.
    pure function rate_gradient(step) result(slope)
        integer, intent(in) :: step
        double precision :: slope(2)
        slope = DAMKOHLER*exp(state%z(T, step))*[1d0, state%z(A, step)]
    end function

    ! Linear in its arguments, so that it serves the tangent too.
    pure function euler_step(z, rate, jacket) result(next)
        double precision, intent(in) :: z(2), rate, jacket
        double precision :: next(2)
        next = z + DT*(rate*YIELD - [0d0, COOLING*(z(T) - jacket)])
    end function

    ! The direct derivatives of the weighted results by a and T at each step.
    pure function sources(cost_weight, weights) result(source)
        double precision, intent(in) :: cost_weight, weights(PERIODS)
        double precision :: source(2, 0:STEPS)
        source = 0
        source(A, STEPS) = cost_weight
        source(T, STEPS_A_PERIOD::STEPS_A_PERIOD) = weights
    end function

    ! The transposed Euler steps, from the last to the first.
    pure function sweep_back(source) result(p)
        double precision, intent(in) :: source(2, 0:STEPS)
        double precision :: p(2, 0:STEPS)
        integer :: k
        p(:, STEPS) = source(:, STEPS)
        do k = STEPS, 1, -1
            p(:, k - 1) = source(:, k - 1) + p(:, k) - [0d0, DT*COOLING*p(T, k)] &
                          + DT*dot_product(YIELD, p(:, k))*rate_gradient(k - 1)
        end do
    end function

    pure function by_jacket(p) result(gradient)
        double precision, intent(in) :: p(2, 0:STEPS)
        double precision :: gradient(PERIODS)
        gradient = DT*COOLING*sum(reshape(p(T, 1:), [STEPS_A_PERIOD, PERIODS]), dim=1)
    end function

end module
