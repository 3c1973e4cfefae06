! hsqpf: smooth nonlinear programming by reverse communication.
!
!     minimise f(x)   subject to   lower <= (x, c(x)) <= upper,   x in R^n, c in R^m
!
! The constants and types are those of hsqpf.h, which describes each. Here indices start at 1, an
! array that is not in use is left out, and text is an ordinary string.
!
! Set n and m in a new hsqpf_solver, and call hsqpf_rc() until it returns 0 or less.
module hsqpf
    use, intrinsic :: iso_c_binding, only: c_char, c_double, c_f_pointer, c_int, c_int8_t, &
                                           c_int64_t, c_null_char, c_null_ptr, c_ptr
    implicit none
    private
    public :: hsqpf_rc, hsqpf_release, hsqpf_message, hsqpf_status_name, hsqpf_set_option, &
              hsqpf_read_options, hsqpf_read_mixed_options, hsqpf_describe_option, &
              hsqpf_log_header, hsqpf_log_line, hsqpf_save, hsqpf_load

    character(*), parameter, public :: HSQPF_VERSION = "1.0.0"
    real(c_double), parameter, public :: HSQPF_INFINITY = 1e20_c_double

    ! Requests.
    integer(c_int), parameter, public :: &
        HSQPF_VALUES = 1, HSQPF_GRADIENT = 2, HSQPF_JAC_PRODUCT = 3, HSQPF_JAC_T_PRODUCT = 4, &
        HSQPF_HESS_PRODUCT = 5, HSQPF_HESSIAN = 6, HSQPF_JAC_PATTERN = 7, HSQPF_HESS_PATTERN = 8, &
        HSQPF_STRUCTURE = 9, HSQPF_SIZES = 10, HSQPF_ITERATE = 11, HSQPF_PRECOND_SETUP = 12, &
        HSQPF_PRECOND = 13, HSQPF_REDUCE = 14

    ! Outcomes.
    integer(c_int), parameter, public :: &
        HSQPF_OPTIMAL = 0, HSQPF_PRECISION_LIMITED = -1, HSQPF_DEGENERATE = -2, &
        HSQPF_INFEASIBLE = -3, HSQPF_UNBOUNDED = -4, HSQPF_STALLED = -5, &
        HSQPF_ITERATION_LIMIT = -6, HSQPF_EVALUATION_LIMIT = -7, HSQPF_TIME_LIMIT = -8, &
        HSQPF_STOPPED = -9, HSQPF_EVALUATION_FAILED = -10, HSQPF_BAD_INPUT = -11, &
        HSQPF_OUT_OF_MEMORY = -12, HSQPF_WRONG_DERIVATIVES = -13, HSQPF_BAD_PRECONDITIONER = -14, &
        HSQPF_BAD_CHECKPOINT = -15

    ! Replies.
    integer(c_int), parameter, public :: HSQPF_OK = 0, HSQPF_FAILED = 1, HSQPF_STOP = 2

    ! Values of options. 0 is every option's default, so HSQPF_ZERO stands for a true zero.
    integer(c_int), parameter, public :: &
        HSQPF_DEFAULT = 0, HSQPF_YES = 1, HSQPF_NO = 2, HSQPF_ZERO = -2147483647
    integer(c_int), parameter, public :: &
        HSQPF_PRODUCTS = 1, HSQPF_DENSE = 2, HSQPF_SPARSE = 3, HSQPF_ADJOINT = 4, &
        HSQPF_DIFFERENCES = 5, HSQPF_QUASI_NEWTON = 6, HSQPF_AUTO = 7, HSQPF_KRYLOV = 8, &
        HSQPF_HYBRID = 9, HSQPF_COMPOSITE = 10, HSQPF_PAPER = 11

    ! Flags in the answer to HSQPF_STRUCTURE.
    integer(c_int), parameter, public :: HSQPF_LINEAR = 1, HSQPF_COPY = 2

    ! Kinds of step.
    integer(c_int), parameter, public :: &
        HSQPF_STEP_NONE = 0, HSQPF_STEP_ALTERNATIVE = 1, HSQPF_STEP_COMPOSITE = 2, &
        HSQPF_STEP_RESTORATION = 3, HSQPF_STEP_CURVATURE = 4

    ! Lengths of the fixed arrays below.
    integer(c_int), parameter, public :: &
        HSQPF_MESSAGE_SIZE = 512, HSQPF_LIST_SIZE = 16, HSQPF_SUMS_SIZE = 128, &
        HSQPF_MAXIMA_SIZE = 32

    ! Longer than any line that the library writes.
    integer(c_int), parameter :: LINE_SIZE = 1024

    type, bind(c), public :: hsqpf_options
        integer(c_int) :: jacobian = 0, hessian = 0, engine = 0, steps = 0, preset = 0

        integer(c_int) :: maximize = 0, use_y = 0, keep = 0, check_derivatives = 0, revisit = 0
        integer(c_int) :: jacobian_pattern = 0, hessian_pattern = 0, structure = 0, sizes = 0
        integer(c_int) :: iterates = 0, preconditioner = 0, distributed = 0
        integer(c_int) :: scaling = 0, correction = 0, escape = 0, least_squares = 0
        integer(c_int) :: fast_radius = 0, damping = 0, extrapolation = 0, newton_restoration = 0

        integer(c_int) :: restarts = 0, memory = 0
        integer(c_int64_t) :: max_iter = 0, max_evals = 0
        real(c_double) :: max_time = 0, tol = 0, feas_tol = 0, objective_scale = 0, noise = 0

        real(c_double) :: radius = 0, gamma_0 = 0, gamma_1 = 0, gamma_2 = 0, eta_1 = 0, eta_2 = 0
        real(c_double) :: gamma_theta = 0, kappa_delta = 0, kappa_mu = 0, kappa_theta = 0
        real(c_double) :: kappa_tmd = 0, kappa_u = 0, mu = 0, psi = 0

        integer(c_int64_t) :: reserved(32) = 0
    end type

    type, bind(c), public :: hsqpf_info
        real(c_double) :: objective = 0, violation = 0, error = 0, objective_scale = 0
        real(c_double) :: radius = 0, step_length = 0, seconds = 0

        integer(c_int64_t) :: iterations = 0, alternative_steps = 0, composite_steps = 0
        integer(c_int64_t) :: restoration_steps = 0, curvature_steps = 0
        integer(c_int64_t) :: f_steps = 0, theta_steps = 0, rejected_steps = 0, corrections = 0
        integer(c_int64_t) :: values = 0, gradients = 0, hessians = 0, products = 0
        integer(c_int64_t) :: preconditionings = 0, reductions = 0, failures = 0
        integer(c_int64_t) :: factorizations = 0, inner_iterations = 0, peak_bytes = 0

        integer(c_int) :: engine = 0, step = 0, second_order = 0

        integer(c_int) :: conflict_count = 0, conflicts(HSQPF_LIST_SIZE) = 0
        integer(c_int) :: redundant_count = 0, redundant(HSQPF_LIST_SIZE) = 0

        integer(c_int) :: bad_request = 0, bad_row = 0, bad_column = 0
        real(c_double) :: bad_value = 0, bad_estimate = 0

        integer(c_int64_t) :: reserved(32) = 0
    end type

    type, bind(c), public :: hsqpf_solver
        integer(c_int) :: n = 0, m = 0, index_base = 1, reply = 0
        integer(c_int64_t) :: jac_nonzeros = 0, hess_nonzeros = 0, offset = 0, tag = 0
        type(hsqpf_options) :: options = hsqpf_options()

        integer(c_int) :: new_x = 0, new_y = 0, accepted = 0, status = 0
        real(c_double) :: sigma = 0

        integer(c_int) :: sum_count = 0, max_count = 0
        real(c_double) :: sums(HSQPF_SUMS_SIZE) = 0, maxima(HSQPF_MAXIMA_SIZE) = 0

        type(hsqpf_info) :: info = hsqpf_info()
        character(kind=c_char) :: message(HSQPF_MESSAGE_SIZE) = c_null_char ! see hsqpf_message()

        integer(c_int64_t) :: reserved(16) = 0, stage = 0
        type(c_ptr) :: state = c_null_ptr
    end type

    interface
        ! Advances the solve to its next request (> 0) or to its outcome (<= 0).
        integer(c_int) function hsqpf_rc(s, lower, upper, x, y, f, c, g, u, v, index) bind(c)
            import
            type(hsqpf_solver), intent(inout) :: s
            real(c_double), intent(in), optional :: lower(*), upper(*)
            real(c_double), intent(inout), optional :: x(*), y(*), f, c(*), g(*), u(*), v(*)
            integer(c_int), intent(inout), optional :: index(*)
        end function

        ! Frees a solve that is kept or abandoned. Harmless on any other.
        subroutine hsqpf_release(s) bind(c)
            import
            type(hsqpf_solver), intent(inout) :: s
        end subroutine

        integer(c_int) function c_set_option(s, name, value) bind(c, name="hsqpf_set_option")
            import
            type(hsqpf_solver), intent(inout) :: s
            character(kind=c_char), intent(in) :: name(*), value(*)
        end function

        integer(c_int) function c_read_options(s, text, size) bind(c, name="hsqpf_read_options")
            import
            type(hsqpf_solver), intent(inout) :: s
            character(kind=c_char), intent(in) :: text(*)
            integer(c_int64_t), value :: size
        end function

        integer(c_int) function c_read_mixed_options(s, text, size, names, values, width) &
            bind(c, name="hsqpf_read_mixed_options")
            import
            type(hsqpf_solver), intent(inout) :: s
            character(kind=c_char), intent(in) :: text(*), names(*)
            integer(c_int64_t), value :: size
            character(kind=c_char), intent(inout) :: values(*)
            integer(c_int), value :: width
        end function

        integer(c_int) function c_describe_option(number, line, size) &
            bind(c, name="hsqpf_describe_option")
            import
            integer(c_int), value :: number, size
            character(kind=c_char), intent(out) :: line(*)
        end function

        integer(c_int) function c_log_header(line, size) bind(c, name="hsqpf_log_header")
            import
            character(kind=c_char), intent(out) :: line(*)
            integer(c_int), value :: size
        end function

        integer(c_int) function c_log_line(s, line, size) bind(c, name="hsqpf_log_line")
            import
            type(hsqpf_solver), intent(in) :: s
            character(kind=c_char), intent(out) :: line(*)
            integer(c_int), value :: size
        end function

        type(c_ptr) function c_status_name(status) bind(c, name="hsqpf_status_name")
            import
            integer(c_int), value :: status
        end function

        integer(c_int64_t) function c_save(s, buffer, capacity) bind(c, name="hsqpf_save")
            import
            type(hsqpf_solver), intent(inout) :: s
            integer(c_int8_t), intent(out), optional :: buffer(*)
            integer(c_int64_t), value :: capacity
        end function

        integer(c_int) function c_load(s, lower, upper, buffer, size) bind(c, name="hsqpf_load")
            import
            type(hsqpf_solver), intent(inout) :: s
            real(c_double), intent(in) :: lower(*), upper(*)
            integer(c_int8_t), intent(in) :: buffer(*)
            integer(c_int64_t), value :: size
        end function
    end interface

contains

    ! What the latest outcome or refusal has to say.
    function hsqpf_message(s) result(message)
        type(hsqpf_solver), intent(in) :: s
        character(:), allocatable :: message
        call from_c(s%message, message)
    end function

    ! Sets one option from text. Returns 0, or HSQPF_BAD_INPUT with a message.
    integer(c_int) function hsqpf_set_option(s, name, value) result(status)
        type(hsqpf_solver), intent(inout) :: s
        character(*), intent(in) :: name, value
        status = c_set_option(s, to_c(name), to_c(value))
    end function

    ! Sets all the options in a text, or none of them. Returns as hsqpf_set_option() does.
    integer(c_int) function hsqpf_read_options(s, text) result(status)
        type(hsqpf_solver), intent(inout) :: s
        character(*), intent(in) :: text
        status = c_read_options(s, text, len(text, c_int64_t))
    end function

    ! The same for text that may also hold the caller's own options. If names(k) is given, its value
    ! replaces values(k).
    integer(c_int) function hsqpf_read_mixed_options(s, text, names, values) result(status)
        type(hsqpf_solver), intent(inout) :: s
        character(*), intent(in) :: text, names(:)
        character(*), intent(inout) :: values(size(names))
        character(kind=c_char) :: given(len(values) + 1, size(names))
        character(:), allocatable :: list, value
        integer :: k

        list = ""
        do k = 1, size(names)
            list = trim(adjustl(list//" "//names(k)))
        end do
        given = c_null_char
        status = c_read_mixed_options(s, text, len(text, c_int64_t), to_c(list), given, &
                                      size(given, 1, c_int))
        if (status /= 0) return
        do k = 1, size(names)
            call from_c(given(:, k), value)
            if (len(value) > 0) values(k) = value
        end do
    end function

    ! One line about an option, numbered from 1; empty past the last.
    function hsqpf_describe_option(number) result(line)
        integer(c_int), intent(in) :: number
        character(:), allocatable :: line
        character(kind=c_char) :: buffer(LINE_SIZE)
        line = ""
        if (c_describe_option(number - 1_c_int, buffer, LINE_SIZE) > 0) call from_c(buffer, line)
    end function

    ! The heading of the iteration log.
    function hsqpf_log_header() result(line)
        character(:), allocatable :: line
        character(kind=c_char) :: buffer(LINE_SIZE)
        line = ""
        if (c_log_header(buffer, LINE_SIZE) > 0) call from_c(buffer, line)
    end function

    ! The log's line for the iterate that HSQPF_ITERATE reports.
    function hsqpf_log_line(s) result(line)
        type(hsqpf_solver), intent(in) :: s
        character(:), allocatable :: line
        character(kind=c_char) :: buffer(LINE_SIZE)
        line = ""
        if (c_log_line(s, buffer, LINE_SIZE) > 0) call from_c(buffer, line)
    end function

    ! A few words for a request or an outcome.
    function hsqpf_status_name(status) result(name)
        integer(c_int), intent(in) :: status
        character(:), allocatable :: name
        character(kind=c_char), pointer, contiguous :: text(:)
        call c_f_pointer(c_status_name(status), text, [LINE_SIZE])
        call from_c(text, name)
    end function

    ! Saves a solve that waits at a request, before it is answered, into a buffer of just the size
    ! needed. Returns 0, or an outcome with a message.
    integer(c_int) function hsqpf_save(s, buffer) result(status)
        type(hsqpf_solver), intent(inout) :: s
        integer(c_int8_t), allocatable, intent(out) :: buffer(:)
        character(*), parameter :: NO_MEMORY = "no memory for the checkpoint's buffer"
        integer(c_int64_t) :: bytes
        integer :: failure

        bytes = c_save(s, capacity=0_c_int64_t)
        if (bytes > 0) then
            allocate (buffer(bytes), stat=failure)
            if (failure == 0) then
                bytes = c_save(s, buffer, bytes)
            else
                s%message(:len(NO_MEMORY) + 1) = to_c(NO_MEMORY)
                bytes = HSQPF_OUT_OF_MEMORY
            end if
        end if
        status = int(min(bytes, 0_c_int64_t), c_int)
    end function

    ! Loads a checkpoint into a solver that is set up as for a first call. The next hsqpf_rc()
    ! repeats the request that was waiting. Returns 0, or an outcome with a message.
    integer(c_int) function hsqpf_load(s, lower, upper, buffer) result(status)
        type(hsqpf_solver), intent(inout) :: s
        real(c_double), intent(in) :: lower(*), upper(*)
        integer(c_int8_t), intent(in) :: buffer(:)
        status = c_load(s, lower, upper, buffer, size(buffer, kind=c_int64_t))
    end function

    ! Reads nothing past the terminator.
    pure subroutine from_c(text, string)
        character(kind=c_char), intent(in) :: text(*)
        character(:), allocatable, intent(out) :: string
        integer :: length
        length = 0
        do while (text(length + 1) /= c_null_char)
            length = length + 1
        end do
        allocate (character(length) :: string)
        if (length > 0) string = transfer(text(:length), string)
    end subroutine

    pure function to_c(string) result(text)
        character(*), intent(in) :: string
        character(kind=c_char) :: text(len_trim(string) + 1)
        text = transfer(trim(string)//c_null_char, text)
    end function

end module
