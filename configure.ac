AC_PREREQ([2.69])
AC_INIT([hsqpf], [1.0.0])
AC_CONFIG_SRCDIR([include/hsqpf.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

dnl HSQPF_WITH(NAME, help, probe, what is left out without it)
dnl An optional part, with its --without-name and its conditional HAVE_NAME. The probe sets $lack to
dnl the reason if the part cannot be had, which is an error only after --with-name.
AC_DEFUN([HSQPF_WITH], [
m4_pushdef([name], m4_tolower([$1]))
AC_ARG_WITH(name, [AS_HELP_STRING([--without-]name, [do not use $2])])
lack=
AS_IF([test "x$with_[]name" = xno], [lack="--without-name was given"], [$3])
AS_IF([test -z "$lack"], [have_[]name=yes],
      [test "x$with_[]name" = xyes], [AC_MSG_ERROR([--with-]name[ was given, but $lack])],
      [have_[]name=no $1_CFLAGS= $1_LIBS=
       left_out="$left_out
  - $4:
      $lack"])
AM_CONDITIONAL([HAVE_$1], [test $have_[]name = yes])
m4_popdef([name])])

dnl HSQPF_LIBRARY(NAME, headers, function, pkg-config module, header folder, libraries,
dnl               Debian package, action if found)
dnl A probe. NAME_CFLAGS and NAME_LIBS come from the user, else from pkg-config, else from the usual
dnl places. Other people's headers are system headers, so that their warnings are not ours.
AC_DEFUN([HSQPF_LIBRARY], [
AC_ARG_VAR([$1_CFLAGS], [compiler flags for $2])
AC_ARG_VAR([$1_LIBS], [linker flags for $3()])
AC_MSG_CHECKING([for $3])
usual_cflags= usual_libs="$6"
m4_ifval([$5], [for folder in /usr/include /usr/local/include /opt/homebrew/include; do
    test -d "$folder/$5" && usual_cflags="-I$folder/$5"
done])
m4_ifval([$4], [AS_IF([test -n "$PKG_CONFIG" && $PKG_CONFIG --exists $4],
    [usual_cflags=`$PKG_CONFIG --cflags $4` usual_libs=`$PKG_CONFIG --libs $4`])])
test -n "$$1_CFLAGS" || $1_CFLAGS=`echo " $usual_cflags" | sed 's/ -I/ -isystem /g'`
test -n "$$1_LIBS" || $1_LIBS=$usual_libs
saved_cflags=$CFLAGS saved_libs=$LIBS
CFLAGS="$CFLAGS $$1_CFLAGS" LIBS="$$1_LIBS $LIBS"
AC_LINK_IFELSE([AC_LANG_PROGRAM([m4_foreach_w([header], [$2], [@%:@include <header>
])], [void (*volatile function)(void) = (void (*)(void))$3; function();])],
    [AC_MSG_RESULT([yes])
     $8],
    [AC_MSG_RESULT([no])
     lack="$2 or its library was not found (Debian: $7)"])
CFLAGS=$saved_cflags LIBS=$saved_libs])

dnl HSQPF_FLAGS(variable, compiler's flags variable, flags): adds those that the compiler knows.
AC_DEFUN([HSQPF_FLAGS], [
saved_flags=$$2
for flag in $3; do
    AC_MSG_CHECKING([whether the _AC_LANG compiler takes $flag])
    $2="-Werror $flag"
    AC_COMPILE_IFELSE([AC_LANG_PROGRAM()], [$1="$$1 $flag" known=yes], [known=no])
    AC_MSG_RESULT([$known])
done
$2=$saved_flags
AC_SUBST([$1])])

# Compilers. Loops are vectorised, but no sum is reordered and no product is fused with a sum, so
# that results do not depend on the optimiser.
default_cflags="-g -O3"
: ${CFLAGS=$default_cflags}
AC_PROG_CC
HSQPF_FLAGS([HSQPF_CFLAGS], [CFLAGS], [-std=c11 -Wall -Wextra -ffp-contract=off -fno-math-errno \
    -ftree-vectorize -fvect-cost-model=dynamic])
HSQPF_FLAGS([VISIBILITY_CFLAGS], [CFLAGS], [-fvisibility=hidden])

AC_PROG_FC
HSQPF_WITH([FORTRAN], [a Fortran compiler], [
    AS_IF([test -z "$FC"], [lack="no Fortran compiler was found (Debian: gfortran)"], [
        AC_LANG_PUSH([Fortran])
        AC_FC_SRCEXT([f90], [], [:])
        AC_LINK_IFELSE([AC_LANG_PROGRAM([], [      use, intrinsic :: iso_c_binding])],
            [HSQPF_FLAGS([HSQPF_FCFLAGS], [FCFLAGS], [-std=f2018 -Wall -Wextra -ffp-contract=off \
                -frecursive -fPIC])
             AC_FC_LIBRARY_LDFLAGS
             AC_SUBST([MODULE_FLAGS], ['-I${libdir}/hsqpf'])
             AC_SUBST([MODULE_LIBS], [-lhsqpf_fortran])],
            [lack="$FC cannot build a program that uses ISO_C_BINDING"])
        AC_LANG_POP([Fortran])])],
    [the compiled Fortran module and the Fortran examples])
test $have_fortran = yes || FC=no

: ${AR_FLAGS=cr}
AC_SUBST([ARFLAGS], [$AR_FLAGS])
AM_PROG_AR
LT_INIT
PKG_PROG_PKG_CONFIG

# Inlining across files speeds up a tiny solve, so the shared library is linked so, unless the user
# chose the flags. The objects also hold ordinary code, which is all that other links use.
AC_CHECK_TOOL([OBJCOPY], [objcopy])
AC_MSG_CHECKING([for GCC's link-time optimisation])
AS_IF([test "$enable_shared,$CFLAGS" = "yes,$default_cflags" && test -n "$OBJCOPY"], [
    CFLAGS="-Werror -flto=auto -ffat-lto-objects"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([#ifdef __clang__
                                     #error
                                     #endif])],
        [LTO_CFLAGS="-flto=auto -ffat-lto-objects" HSQPF_CFLAGS="$HSQPF_CFLAGS -fno-lto"])
    CFLAGS=$default_cflags])
AC_MSG_RESULT([${LTO_CFLAGS:-no}])
AC_SUBST([LTO_CFLAGS])

# What the library needs.
AC_SEARCH_LIBS([sqrt], [m])
AC_SEARCH_LIBS([pthread_create], [pthread])
AC_ARG_VAR([LAPACK_LIBS], [linker flags for LAPACK and BLAS, with 32-bit integers])
AC_ARG_WITH([lapack], [AS_HELP_STRING([--with-lapack=FLAGS], [the same as LAPACK_LIBS=FLAGS])],
    [AS_CASE([$withval], [yes], [], [no], [AC_MSG_ERROR([hsqpf cannot be built without LAPACK])],
        [LAPACK_LIBS=$withval])])
AS_IF([test -n "$LAPACK_LIBS"], [set -- "$LAPACK_LIBS"],
    [set -- "-llapack -lblas" -lopenblas "-framework Accelerate"])
AC_MSG_CHECKING([for LAPACK and BLAS])
saved_libs=$LIBS have_lapack=no
for LAPACK_LIBS; do
    LIBS="$LAPACK_LIBS $saved_libs"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([void dsytrf_(void), dgemm_(void);], [dsytrf_(); dgemm_();])],
        [have_lapack=$LAPACK_LIBS; break])
done
LIBS=$saved_libs
AC_MSG_RESULT([$have_lapack])
AS_IF([test "$have_lapack" = no], [AC_MSG_ERROR([LAPACK and BLAS were not found.
Install them (Debian: liblapack-dev), or give their linker flags in LAPACK_LIBS.])])

# What the library can use.
HSQPF_WITH([SUITESPARSE], [SuiteSparse's AMD and LDL], [
    HSQPF_LIBRARY([SUITESPARSE], [amd.h ldl.h], [ldl_numeric], [], [suitesparse],
        [-lldl -lamd -lsuitesparseconfig], [libsuitesparse-dev],
        [AC_DEFINE([HSQPF_HAVE_SUITESPARSE], [1], [Define if AMD and LDL are linked.])])],
    [the sparse engine])

# The sequential MUMPS exports fake MPI symbols, so the library opens it privately and never links
# it. Its run-time name is read from a program that does.
AC_ARG_VAR([MUMPS_LIBRARY], [the name by which dlopen() finds the sequential dmumps])
HSQPF_WITH([MUMPS], [the sequential MUMPS], [
    AC_SEARCH_LIBS([dlopen], [dl], [
        HSQPF_LIBRARY([MUMPS], [dmumps_c.h], [dmumps_c], [], [], [-ldmumps_seq], [libmumps-seq-dev],
            [test -n "$MUMPS_LIBRARY" || MUMPS_LIBRARY=`$OBJDUMP -p conftest$EXEEXT |
                 sed -n 's/^ *NEEDED *\(.*dmumps.*\)/\1/p'`
             test -n "$MUMPS_LIBRARY" || lack="its run-time name is unknown: set MUMPS_LIBRARY"])],
        [lack="dlopen() was not found"])],
    [the sparse engine's factorisation for heavy fill and for pivoting])
AS_IF([test $have_mumps = yes], [
    AC_DEFINE([HSQPF_HAVE_MUMPS], [1], [Define if the sequential MUMPS can be opened.])
    AC_DEFINE_UNQUOTED([HSQPF_MUMPS_LIBRARY], ["$MUMPS_LIBRARY"], [Its name for dlopen().])])

# What the drivers and the tests can use.
HSQPF_WITH([ASL], [the AMPL Solver Library], [
    HSQPF_LIBRARY([ASL], [asl.h], [ASL_alloc], [], [ampl-netlib-solvers], [-lamplsolver -lm -ldl],
        [libamplsolver-dev])],
    [the hsqpf command])

AC_ARG_VAR([MPIRUN], [the command that starts MPI programs])
HSQPF_WITH([MPI], [MPI], [
    HSQPF_LIBRARY([MPI], [mpi.h], [MPI_Allreduce], [mpi-c], [], [-lmpi], [libopenmpi-dev])
    AC_CHECK_PROGS([MPIRUN], [mpirun mpiexec])
    test -n "$lack$MPIRUN" || lack="mpirun was not found (Debian: openmpi-bin)"],
    [the MPI example])

HSQPF_WITH([IPOPT], [Ipopt], [
    HSQPF_LIBRARY([IPOPT], [IpStdCInterface.h], [IpoptSolve], [ipopt], [coin-or], [-lipopt],
        [coinor-libipopt-dev])],
    [Ipopt as a peer in the benchmarks])

HSQPF_WITH([NLOPT], [NLopt], [
    HSQPF_LIBRARY([NLOPT], [nlopt.h], [nlopt_optimize], [nlopt], [], [-lnlopt], [libnlopt-dev])],
    [NLopt's SLSQP as a peer in the benchmarks])

HSQPF_WITH([CHECK], [the Check test framework], [
    HSQPF_LIBRARY([CHECK], [check.h], [srunner_create], [check], [], [-lcheck], [check])],
    [the unit tests])

AC_ARG_VAR([PYTHON], [the Python 3 interpreter])
HSQPF_WITH([PYTHON], [Python], [
    AC_CHECK_PROGS([PYTHON], [python3])
    test -n "$PYTHON" || lack="python3 was not found (Debian: python3-venv)"],
    [make bench, and the tests that are written in Python])

# A static LAPACK needs the Fortran run-time library.
AC_SUBST([STATIC_LIBS], [`echo $SUITESPARSE_LIBS $LAPACK_LIBS $FCLIBS $LIBS`])

AC_CONFIG_FILES([Makefile include/hsqpf.pc include/hsqpf-config.cmake
    include/hsqpf-config-version.cmake])
AC_OUTPUT

AS_ECHO(["
hsqpf $PACKAGE_VERSION will be built with $LAPACK_LIBS, and installed under $prefix."])
AS_IF([test -z "$left_out"], [AS_ECHO(["Nothing is left out."])], [AS_ECHO(["Left out:$left_out"])])
