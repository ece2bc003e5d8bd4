# One non-recursive build. Each folder lists its own sources and tests in a module.am.
ACLOCAL_AMFLAGS = -I scripts/autotools

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes \
    -Wformat=2 -Wundef -Wvla -Wwrite-strings -Wcast-qual

# A fused multiply-add rounds differently, and results must not depend on the instruction set.
AM_CFLAGS = -std=c11 -fvisibility=hidden -ffp-contract=off $(WARNINGS)
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/include -I$(srcdir)/src -I$(srcdir)/tests \
    $(GSL_CFLAGS) $(JANSSON_CFLAGS) $(MPI_CFLAGS) $(CHECK_CFLAGS)

include_HEADERS = include/seep.h
pkginclude_HEADERS = include/seep/cluster.h include/seep/data.h include/seep/estimator.h \
    include/seep/model.h include/seep/options.h include/seep/result.h include/seep/status.h

# libcore is the library with its private functions in reach of the tests.
noinst_LTLIBRARIES = libcore.la
libcore_la_SOURCES =
libcore_la_LIBADD = $(GSL_LIBS) $(JANSSON_LIBS) $(CSV_LIBS) $(MPI_LIBS) -lm

lib_LTLIBRARIES = libseep.la
libseep_la_SOURCES =
libseep_la_LIBADD = libcore.la
libseep_la_LDFLAGS = -version-info 0:0:0

# libprogram is what the seep program has beyond the library and its command line: reports and sweeps.
noinst_LTLIBRARIES += libprogram.la
libprogram_la_SOURCES =

bin_PROGRAMS =
EXTRA_PROGRAMS =
EXTRA_DIST =
CLEANFILES =

# A name in UNIT_TESTS is a Check program built from the C file of that name.
UNIT_TESTS =
SHELL_TESTS =
check_PROGRAMS = $(UNIT_TESTS)
check_LIBRARIES = libtestsupport.a
libtestsupport_a_SOURCES = tests/support/main.c tests/support/test.h
LDADD = libtestsupport.a libprogram.la libcore.la $(CHECK_LIBS)
TESTS = $(UNIT_TESTS) $(SHELL_TESTS)
TEST_EXTENSIONS = .sh
SH_LOG_COMPILER = bash
AM_TESTS_ENVIRONMENT = SEEP='$(abs_builddir)/seep' SEEP_BUILD='$(abs_builddir)' SEEP_SOURCE='$(abs_srcdir)'; \
    export SEEP SEEP_BUILD SEEP_SOURCE;
EXTRA_DIST += $(SHELL_TESTS) $(SYSTEM_TESTS) tests/support/shell.sh

# Shell tests that are slow, or need root, Slurm or network namespaces.
SYSTEM_TESTS =
check-system: all
	$(MAKE) $(AM_MAKEFLAGS) check TESTS='$(SYSTEM_TESTS)' TEST_SUITE_LOG=system-suite.log
.PHONY: check-system

include src/base/module.am
include src/lang/module.am
include src/ir/module.am
include src/plan/module.am
include src/exact/module.am
include src/sample/module.am
include src/stats/module.am
include src/cluster/module.am
include src/api/module.am
include src/campaign/module.am
include src/data/module.am
include src/estimate/module.am
include src/analysis/module.am
include src/report/module.am
include src/sweep/module.am
include src/cli/module.am
