! Each procedure of the Fortran module, as a Fortran caller meets it. The problem is
!
!     minimise (x1 - 2)^4 + (x2 - 2)^4   subject to   x1^2 + x2^2 <= 2,
!
! whose solution is x = (1, 1), with the multiplier 2.
program fortran
    use, intrinsic :: iso_fortran_env, only: dp => real64, int8, int64
    use hsqpf
    implicit none
    real(dp), parameter :: lower(3) = -HSQPF_INFINITY
    real(dp), parameter :: upper(3) = [HSQPF_INFINITY, HSQPF_INFINITY, 2.0_dp]
    real(dp), parameter :: start(2) = [3.0_dp, -0.5_dp]
    real(dp) :: x(2), y(3), f, c(1), g(2), v(3)
    integer :: pattern(4)

    call options_come_from_ordinary_strings()
    call the_callers_options_may_be_among_them()
    call options_are_described_from_one()
    call patterns_count_from_one()
    call refusals_count_from_one()
    call arrays_out_of_use_may_be_absent()
    call the_log_is_made_of_ordinary_strings()
    call a_checkpoint_resumes_bit_for_bit()

contains

    subroutine require(condition, what)
        logical, intent(in) :: condition
        character(*), intent(in) :: what
        if (.not. condition) error stop "failed: "//what
    end subroutine

    logical function same_bits(a, b)
        real(dp), intent(in) :: a(:), b(:)
        same_bits = all(transfer(a, [0_int64]) == transfer(b, [0_int64]))
    end function

    type(hsqpf_solver) function new_solver() result(s)
        s = hsqpf_solver(n=2, m=1, jac_nonzeros=2, hess_nonzeros=2)
        s%options = hsqpf_options(jacobian=HSQPF_SPARSE, hessian=HSQPF_SPARSE)
        x = start
    end function

    ! Makes one call, and answers its request.
    integer function advance(s) result(status)
        type(hsqpf_solver), intent(inout) :: s
        status = hsqpf_rc(s, lower, upper, x, y, f, c, g, v=v, index=pattern)
        select case (status)
        case (HSQPF_VALUES)
            f = sum((x - 2)**4)
            c = sum(x**2)
        case (HSQPF_GRADIENT)
            g = 4*(x - 2)**3
            v(:2) = 2*x
        case (HSQPF_HESSIAN)
            v(:2) = 12*s%sigma*(x - 2)**2 + 2*y(3)
        case (HSQPF_JAC_PATTERN)
            pattern = [1, 1, 1, 2]
        case (HSQPF_HESS_PATTERN)
            pattern = [1, 2, 1, 2]
        end select
    end function

    subroutine finish(s)
        type(hsqpf_solver), intent(inout) :: s
        do while (advance(s) > 0)
        end do
        call require(s%status == HSQPF_OPTIMAL, hsqpf_message(s))
        call require(all(abs(x - 1) < 1e-5_dp) .and. abs(y(3) - 2) < 1e-4_dp, "the solution")
    end subroutine

    subroutine options_come_from_ordinary_strings()
        type(hsqpf_solver) :: s
        character(40) :: name, value
        character(200) :: text
        name = "TOL"
        value = "1d-8"
        call require(hsqpf_set_option(s, name, value) == 0, "padded strings")
        call require(same_bits([s%options%tol], [1e-8_dp]), "tol")
        text = "max_iter=7 keep=.true."//new_line(text)//"engine dense"
        call require(hsqpf_read_options(s, text) == 0, "a padded text")
        call require(s%options%max_iter == 7 .and. s%options%keep == HSQPF_YES .and. &
                     s%options%engine == HSQPF_DENSE, "the text's options")
        call require(hsqpf_read_options(s, "") == 0, "an empty text")
        call require(len(hsqpf_message(s)) == 0, "no message yet")
        call require(hsqpf_set_option(s, "max_itre", "1") == HSQPF_BAD_INPUT, "an unknown name")
        call require(index(hsqpf_message(s), "max_iter") > 0, "the nearest name")
        call require(index(hsqpf_message(s), achar(0)) == 0, "no terminator")
    end subroutine

    subroutine the_callers_options_may_be_among_them()
        type(hsqpf_solver) :: s
        character(*), parameter :: names(2) = ["mesh  ", "output"]
        character(5) :: values(2) = ["10   ", "none "]
        call require(hsqpf_read_mixed_options(s, "output=a.txt memory=5", names, values) == 0, &
                     "mixed options")
        call require(all(values == ["10   ", "a.txt"]) .and. s%options%memory == 5, "their values")
        call require(hsqpf_read_mixed_options(s, "mesh=20 output=ab.txt", names, values) == &
                     HSQPF_BAD_INPUT, "a value that is too long")
        call require(all(values == ["10   ", "a.txt"]), "values after a refusal")
    end subroutine

    subroutine options_are_described_from_one()
        call require(index(hsqpf_describe_option(1), "jacobian") == 1, "the first option")
        call require(len(hsqpf_describe_option(0)) == 0, "before the first option")
        call require(len(hsqpf_describe_option(1000)) == 0, "past the last option")
    end subroutine

    subroutine patterns_count_from_one()
        type(hsqpf_solver) :: s
        s = new_solver()
        call finish(s)
        call require(index(hsqpf_status_name(s%status), "optimal") > 0, "the outcome's name")
    end subroutine

    subroutine refusals_count_from_one()
        type(hsqpf_solver) :: s
        s = new_solver()
        call require(hsqpf_rc(s, [0.0_dp, 0.0_dp, 5.0_dp], upper, x, y, f, c, g, v=v, &
                              index=pattern) == HSQPF_BAD_INPUT, "crossed bounds")
        call require(index(hsqpf_message(s), "3") > 0, hsqpf_message(s))
    end subroutine

    subroutine arrays_out_of_use_may_be_absent()
        type(hsqpf_solver) :: s
        s = hsqpf_solver(n=2, options=hsqpf_options(jacobian=HSQPF_DIFFERENCES))
        x = start
        do while (hsqpf_rc(s, lower, upper, x, y, f) > 0)
            f = sum((x - 2)**2)
        end do
        call require(s%status == HSQPF_OPTIMAL, hsqpf_message(s))
        call require(all(abs(x - 2) < 1e-5_dp), "the unconstrained solution")

        s = new_solver()
        call require(hsqpf_rc(s, lower, upper, x, y, f, c, g, v=v) == HSQPF_BAD_INPUT, "no index")
        call require(index(hsqpf_message(s), "index") > 0, hsqpf_message(s))
    end subroutine

    subroutine the_log_is_made_of_ordinary_strings()
        type(hsqpf_solver) :: s
        character(:), allocatable :: line
        integer :: iteration
        s = new_solver()
        s%options%iterates = HSQPF_YES
        do while (advance(s) /= HSQPF_ITERATE .or. s%info%iterations == 0)
            call require(s%status > 0, hsqpf_message(s))
        end do
        line = hsqpf_log_line(s)
        read (line, *) iteration
        call require(iteration == s%info%iterations, line)
        call require(index(hsqpf_log_header(), "objective") > 0, hsqpf_log_header())
        call hsqpf_release(s)
    end subroutine

    subroutine a_checkpoint_resumes_bit_for_bit()
        type(hsqpf_solver) :: s, resumed
        integer(int8), allocatable :: buffer(:)
        real(dp) :: unbroken(2)
        integer :: k

        s = new_solver()
        call require(hsqpf_save(s, buffer) == HSQPF_BAD_INPUT, "nothing to save yet")
        do k = 1, 3
            do while (advance(s) /= HSQPF_VALUES)
                call require(s%status > 0, hsqpf_message(s))
            end do
        end do
        call require(hsqpf_save(s, buffer) == 0, "saving")
        call finish(s)
        unbroken = x

        resumed = new_solver()
        call require(hsqpf_load(resumed, lower, upper, buffer(:size(buffer) - 1)) == &
                     HSQPF_BAD_CHECKPOINT, "a checkpoint that is cut short")
        call require(hsqpf_load(resumed, lower, upper, buffer) == 0, "loading")
        call finish(resumed)
        call require(same_bits(x, unbroken), "the same solution")
        call require(resumed%info%values == s%info%values, "the same work")
    end subroutine

end program
