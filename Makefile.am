ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -I$(top_srcdir)/include -D_POSIX_C_SOURCE=200809L
AM_CFLAGS = -std=c11 -Wall -Wextra

# Each folder's local.am adds to these.
bin_PROGRAMS =
noinst_PROGRAMS =
check_PROGRAMS =
check_LTLIBRARIES =
TESTS =
EXTRA_DIST =
CLEANFILES =

# The library with its private names visible, for the tests.
noinst_LTLIBRARIES = rc/libcore.la
rc_libcore_la_SOURCES =
rc_libcore_la_CPPFLAGS = $(AM_CPPFLAGS) -I$(top_srcdir)/rc
rc_libcore_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden
rc_libcore_la_LIBADD = $(LAPACK_LIBS)

include_HEADERS = include/hsqpf.h
lib_LTLIBRARIES = libhsqpf.la
libhsqpf_la_SOURCES =
libhsqpf_la_LIBADD = rc/libcore.la

# A test program is one file that defines test_suite(); see test/support/main.c.
TEST_CPPFLAGS = $(AM_CPPFLAGS) -I$(top_srcdir)/rc -I$(top_srcdir)/test $(CHECK_CFLAGS)
TEST_LIBS = test/support/libsupport.la rc/libcore.la $(CHECK_LIBS)

include rc/local.am
include rc/model/local.am
include rc/qp/dense/local.am
include rc/qp/sparse/local.am
include rc/qp/krylov/local.am
include drivers/ampl/local.am
include test/support/local.am
