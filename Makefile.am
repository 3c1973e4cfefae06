ACLOCAL_AMFLAGS = -I m4
AM_CFLAGS = $(HSQPF_CFLAGS)
AM_FCFLAGS = $(HSQPF_FCFLAGS) -I.

# A driver is a client of the public header alone:
#     NAME_CPPFLAGS = $(CLIENT_CPPFLAGS)
#     NAME_LDADD = libhsqpf.la
CLIENT_CPPFLAGS = -I$(top_srcdir)/include -D_POSIX_C_SOURCE=200809L

# The defaults suit a unit test, which sees the library's private names. This line is enough for a
# file test/NAME.c that defines test_suite():
#     UNIT_TESTS += test/NAME
TEST_CPPFLAGS = $(CLIENT_CPPFLAGS) -I$(top_srcdir)/rc -I$(top_srcdir)/test $(CHECK_CFLAGS)
TEST_LIBS = test/support/libsupport.la rc/libcore.la $(CHECK_LIBS)
AM_CPPFLAGS = $(TEST_CPPFLAGS)
LDADD = $(TEST_LIBS)

# Each folder's fragment adds to these.
bin_PROGRAMS =
noinst_PROGRAMS =
check_PROGRAMS =
check_LTLIBRARIES =
dist_man_MANS =
UNIT_TESTS =
TESTS =
EXTRA_DIST = LICENSE bootstrap docs
CLEANFILES =

if HAVE_CHECK
check_PROGRAMS += $(UNIT_TESTS)
TESTS += $(UNIT_TESTS)
endif

# A test script runs in the top build folder, and finds the sources under $srcdir.
TEST_EXTENSIONS = .sh .py
SH_LOG_COMPILER = bash
PY_LOG_COMPILER = $(PYTHON) -B
AM_TESTS_ENVIRONMENT = export CC='$(CC)' FC='$(FC)' MPIRUN='$(MPIRUN)' PYTHON='$(PYTHON)';

# The library with its private names within reach, for the tests.
noinst_LTLIBRARIES = rc/libcore.la
rc_libcore_la_SOURCES =
rc_libcore_la_CPPFLAGS = $(CLIENT_CPPFLAGS) -I$(top_srcdir)/rc $(SUITESPARSE_CFLAGS) $(MUMPS_CFLAGS)
rc_libcore_la_CFLAGS = $(AM_CFLAGS) $(VISIBILITY_CFLAGS) $(LTO_CFLAGS)
# Both libraries are made from one set of position-independent objects.
rc_libcore_la_LIBTOOLFLAGS = --tag=disable-static
rc_libcore_la_LIBADD = $(SUITESPARSE_LIBS) $(LAPACK_LIBS)

# current:revision:age. A release that only mends raises the revision. One that adds to the
# interface raises current and age, and zeroes the revision. Nothing is ever taken away.
LIBRARY_VERSION = 1:0:0

lib_LTLIBRARIES = libhsqpf.la
libhsqpf_la_SOURCES =
libhsqpf_la_CFLAGS = $(AM_CFLAGS) $(LTO_CFLAGS)
libhsqpf_la_LIBADD = rc/libcore.la
libhsqpf_la_LDFLAGS = -version-info $(LIBRARY_VERSION) -no-undefined

# Another version of GCC would refuse the static library for its link-time code.
install-exec-hook:
	archive='$(DESTDIR)$(libdir)/libhsqpf.a'; \
	if test -n '$(LTO_CFLAGS)' && test -f "$$archive"; then \
	    $(OBJCOPY) -R '.gnu.lto_*' -R '.gnu.debuglto_*' "$$archive"; \
	fi

include include/local.am
include rc/local.am
include rc/checkpoint/local.am
include rc/model/local.am
include rc/qp/dense/local.am
include rc/qp/krylov/local.am
include rc/qp/sparse/local.am
include rc/sqp/local.am
include rc/text/local.am
include drivers/ampl/local.am
include drivers/bench/local.am
include drivers/examples/local.am
include test/distributed/local.am
include test/examples/local.am
include test/fuzz/local.am
include test/install/local.am
include test/interface/local.am
include test/solve/local.am
include test/sqp/local.am
if HAVE_CHECK
include test/support/local.am
endif
