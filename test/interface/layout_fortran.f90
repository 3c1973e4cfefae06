! Prints what layout.c prints, as the Fortran module has it.
program layout_fortran
    use, intrinsic :: iso_c_binding
    use hsqpf
    implicit none
    type(hsqpf_options), target :: options
    type(hsqpf_info), target :: info
    type(hsqpf_solver), target :: solver

    print "(a, 1x, a)", "HSQPF_VERSION", HSQPF_VERSION
    print "(a, es23.16)", "HSQPF_INFINITY", HSQPF_INFINITY
    include "test/interface/members_fortran.inc"

contains

    subroutine constant(name, value)
        character(*), intent(in) :: name
        integer(c_int), intent(in) :: value
        print "(a, 1x, i0)", name, value
    end subroutine

    subroutine struct(name, bytes)
        character(*), intent(in) :: name
        integer(c_size_t), intent(in) :: bytes
        print "(a, 1x, i0)", name, bytes
    end subroutine

    subroutine field(name, whole, part, elements)
        character(*), intent(in) :: name
        type(c_ptr), intent(in) :: whole, part
        class(*), intent(in) :: elements(:)
        character(6) :: type_name

        select type (elements)
        type is (integer(c_int))
            type_name = "int"
        type is (integer(c_int64_t))
            type_name = "int64"
        type is (real(c_double))
            type_name = "double"
        type is (character(*))
            type_name = "char"
        class default
            type_name = "other"
        end select
        print "(a, 1x, i0, 1x, a, 1x, i0)", name, &
            transfer(part, 0_c_intptr_t) - transfer(whole, 0_c_intptr_t), trim(type_name), &
            size(elements)
    end subroutine

end program
