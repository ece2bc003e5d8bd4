# One non-recursive build. Each folder lists its own sources and tests in a module.am.
ACLOCAL_AMFLAGS = -I scripts/autotools

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes \
    -Wformat=2 -Wundef -Wvla -Wwrite-strings -Wcast-qual

# A fused multiply-add rounds differently, and results must not depend on the instruction set.
AM_CFLAGS = -std=c11 -fopenmp-simd -fvisibility=hidden -ffp-contract=off $(WARNINGS) $(WERROR)
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/include -I$(srcdir)/src -I$(srcdir)/tests \
    $(GSL_CFLAGS) $(JANSSON_CFLAGS) $(CSV_CFLAGS) $(RANDOM123_CFLAGS) $(MPI_CFLAGS) $(CHECK_CFLAGS)

# Both forms of the library are made from the same objects, so Libtool need not compile each file twice.
if BUILD_SHARED
AM_LIBTOOLFLAGS = --tag=disable-static
endif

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
libseep_la_LDFLAGS = -version-info 0:0:0 -export-symbols libseep.sym
libseep_la_LIBTOOLFLAGS =

# Hidden visibility is not enough: GCC exports a function with target_clones whatever it is told.
EXTRA_libseep_la_DEPENDENCIES = libseep.sym
libseep.sym: $(pkginclude_HEADERS)
	$(AM_V_GEN)(cd $(srcdir) && sed -n 's/^SEEP_API [^(]*[ *]\(seep_[a-z_]*\)(.*/\1/p' $(pkginclude_HEADERS)) >$@

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = seep.pc
dist_man_MANS = docs/seep.1
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = scripts/completion/seep
exampledir = $(docdir)/examples
dist_example_DATA = examples/cryptographers.hyleak examples/dining.hyleak examples/grid.hyleak \
    examples/password.hyleak examples/randomized-response.hyleak examples/reservoir.hyleak \
    examples/retry.hyleak examples/voting.hyleak examples/walk.hyleak examples/window.hyleak

# libprogram is what the seep program has beyond the library and its command line: reports and sweeps.
noinst_LTLIBRARIES += libprogram.la
libprogram_la_SOURCES =

bin_PROGRAMS =
EXTRA_PROGRAMS =
# A folder named here is packed with all that was built in it, so name none that the build writes to.
EXTRA_DIST = .ci/run .clang-format .clang-tidy docs examples/data scripts/build scripts/demo \
    scripts/install-packages scripts/test
CLEANFILES = libseep.sym

# A name in UNIT_TESTS is a Check program built from the C file of that name.
UNIT_TESTS =
SHELL_TESTS = tests/project/layers_test.sh tests/project/manual_test.sh
check_PROGRAMS = $(UNIT_TESTS)
TESTS = $(SHELL_TESTS) $(UNIT_TESTS)
check_LIBRARIES = libtestsupport.a
libtestsupport_a_SOURCES = tests/support/main.c tests/support/test.h
LDADD = libtestsupport.a libprogram.la libcore.la $(CHECK_LIBS)
TEST_EXTENSIONS = .sh
SH_LOG_COMPILER = bash
AM_TESTS_ENVIRONMENT = SEEP='$(abs_builddir)/seep' SEEP_BUILD='$(abs_builddir)' SEEP_SOURCE='$(abs_srcdir)'; \
    export SEEP SEEP_BUILD SEEP_SOURCE;
EXTRA_DIST += $(SHELL_TESTS) $(SYSTEM_TESTS) tests/support/shell.sh

# Shell tests that are slow, or need root, Slurm or network namespaces.
SYSTEM_TESTS = tests/project/package_test.sh
check-system: all
	$(MAKE) $(AM_MAKEFLAGS) check TESTS='$(SYSTEM_TESTS)' TEST_SUITE_LOG=system-suite.log

# For tools that read the sources from outside the build, such as clang-tidy.
print-flags:
	@echo $(AM_CFLAGS) -I$(abs_builddir)/src -I$(abs_srcdir)/include -I$(abs_srcdir)/src \
	    -I$(abs_srcdir)/tests $(AM_CPPFLAGS)

.PHONY: check-system print-flags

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
include tests/fuzz/module.am

# Every page of the manual is installed, so there is no list of them to keep.
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(docdir)'
	$(INSTALL_DATA) $(srcdir)/docs/*.md '$(DESTDIR)$(docdir)'

uninstall-local:
	cd $(srcdir)/docs && for page in *.md; do rm -f '$(DESTDIR)$(docdir)'/"$$page"; done
