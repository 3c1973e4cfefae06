! Hock and Schittkowski's problem 71, from first derivatives:
!
!     minimise x1 x4 (x1 + x2 + x3) + x3
!     subject to x1 x2 x3 x4 >= 25,   x1^2 + x2^2 + x3^2 + x4^2 = 40,   1 <= x <= 5.
program hs71
    use hsqpf
    implicit none
    double precision :: lower(6) = [1d0, 1d0, 1d0, 1d0, 25d0, 40d0] ! variables, then constraints
    double precision :: upper(6) = [5d0, 5d0, 5d0, 5d0, HSQPF_INFINITY, 40d0]
    double precision :: x(4) = [1, 5, 5, 1], y(6), f, c(2), g(4), jacobian(2, 4)
    type(hsqpf_solver) :: s = hsqpf_solver(n=4, m=2)

    s%options%jacobian = HSQPF_DENSE
    s%options%hessian = HSQPF_QUASI_NEWTON
    do while (hsqpf_rc(s, lower, upper, x, y, f, c, g, v=jacobian) > 0)
        select case (s%status)
        case (HSQPF_VALUES)
            f = x(1)*x(4)*sum(x(:3)) + x(3)
            c = [product(x), sum(x**2)]
        case (HSQPF_GRADIENT)
            g = [x(4)*(x(1) + sum(x(:3))), x(1)*x(4), x(1)*x(4) + 1, x(1)*sum(x(:3))]
            jacobian(1, :) = product(x)/x
            jacobian(2, :) = 2*x
        end select
    end do
    print "(a, /, 'f = ', f0.6, ' at x =', 4f9.6)", hsqpf_message(s), f, x
    if (s%status /= HSQPF_OPTIMAL) stop 1
end program
