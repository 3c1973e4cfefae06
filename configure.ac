AC_INIT([hsqpf], [1.0.0])
AC_CONFIG_SRCDIR([include/hsqpf.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects])
AM_SILENT_RULES([yes])
AC_PROG_CC
AM_PROG_AR
LT_INIT
AC_SEARCH_LIBS([sqrt], [m])
AC_SUBST([LAPACK_LIBS], ["-llapack -lblas"])
PKG_CHECK_MODULES([CHECK], [check])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
