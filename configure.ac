AC_PREREQ([2.69])
AC_INIT([seep], [1.0.0])
AC_CONFIG_SRCDIR([include/seep.h])
AC_CONFIG_AUX_DIR([scripts/autotools])
AC_CONFIG_MACRO_DIRS([scripts/autotools])
AC_CONFIG_HEADERS([src/config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
: ${AR_FLAGS=cr} ${ARFLAGS=cr}
AC_SUBST([ARFLAGS])
AM_PROG_AR
LT_INIT
AM_CONDITIONAL([BUILD_SHARED], [test "$enable_shared" = yes])
PKG_PROG_PKG_CONFIG

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

dnl SEEP_MISSING(WHAT): all that is missing is named together, at the end.
missing=
AC_DEFUN([SEEP_MISSING], [missing="$missing
  - $1"])

dnl SEEP_LINKS(PREFIX, HEADER, STATEMENT, IF-IT-DOES, IF-NOT): tries PREFIX_CFLAGS and PREFIX_LIBS.
AC_DEFUN([SEEP_LINKS], [
    saved_CPPFLAGS=$CPPFLAGS saved_LIBS=$LIBS
    CPPFLAGS="$$1_CFLAGS $CPPFLAGS" LIBS="$$1_LIBS $LIBS"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <$2>]], [[$3;]])], [links=yes], [links=no])
    CPPFLAGS=$saved_CPPFLAGS LIBS=$saved_LIBS
    AS_IF([test $links = yes], [$4], [$5])])

dnl SEEP_LIBRARY(PREFIX, NAME, HEADER, STATEMENT, USUAL-LIBS, IF-MISSING): sets PREFIX_CFLAGS and PREFIX_LIBS.
dnl The user's own values come first, then --with-NAME=DIR, then pkg-config, then the usual flags.
AC_DEFUN([SEEP_LIBRARY], [
    AC_ARG_WITH([$2], [AS_HELP_STRING([--with-$2=DIR], [the prefix under which $2 is installed])])
    AC_ARG_VAR([$1_CFLAGS], [compiler flags for $2])
    AC_ARG_VAR([$1_LIBS], [linker flags for $2])
    AC_MSG_CHECKING([for $2])
    found_cflags= found_libs="$5"
    AS_CASE([$with_$2],
        [""|yes|no], [PKG_CHECK_EXISTS([$2], [
            found_cflags=`$PKG_CONFIG --cflags $2` found_libs=`$PKG_CONFIG --libs $2`])],
        [AS_IF([test -f "$with_$2/include/$3"], [],
             [AC_MSG_RESULT([no])
              AC_MSG_ERROR([--with-$2: there is no $with_$2/include/$3])])
         found_prefix=`cd "$with_$2" && pwd`
         found_cflags=-I$found_prefix/include
         for folder in "$found_prefix/lib64" "$found_prefix/lib"; do
             test -n "$5" && test -d "$folder" && found_libs="-L$folder -Wl,-rpath,$folder $found_libs"
         done])
    : ${$1_CFLAGS:=$found_cflags} ${$1_LIBS:=$found_libs}
    SEEP_LINKS([$1], [$3], [$4], [AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])
        $6])])

SEEP_LIBRARY([GSL], [gsl], [gsl/gsl_cdf.h], [return gsl_cdf_ugaussian_Pinv(0.5) > 0], [-lgsl -lgslcblas -lm],
    [SEEP_MISSING([GSL, the GNU Scientific Library (Debian: libgsl-dev), or --with-gsl=DIR])])
SEEP_LIBRARY([JANSSON], [jansson], [jansson.h], [return !json_object()], [-ljansson],
    [SEEP_MISSING([Jansson (Debian: libjansson-dev), or --with-jansson=DIR])])
SEEP_LIBRARY([CSV], [libcsv], [csv.h], [csv_free(0)], [-lcsv],
    [SEEP_MISSING([libcsv (Debian: libcsv-dev), or --with-libcsv=DIR])])
SEEP_LIBRARY([RANDOM123], [random123], [Random123/philox.h], [return sizeof(philox4x32_ctr_t) == 0], [],
    [SEEP_MISSING([Random123 (Debian: librandom123-dev), or --with-random123=DIR])])

dnl Only the tests use Check.
have_check=yes
SEEP_LIBRARY([CHECK], [check], [check.h], [return !suite_create("")], [-lcheck -lm], [have_check=no])

dnl MPI. The wrapper only lends its flags, so CC stays the user's choice.
AC_ARG_WITH([mpi], [AS_HELP_STRING([--without-mpi], [build a program that runs as one process])])
AC_ARG_VAR([MPICC], [the compiler wrapper of the MPI to use])
AC_ARG_VAR([MPI_CFLAGS], [compiler flags for MPI, in place of those of MPICC])
AC_ARG_VAR([MPI_LIBS], [linker flags for MPI, in place of those of MPICC])

dnl SEEP_ASK_WRAPPER(COMMAND): Open MPI, MPICH and Intel MPI all print their command line for -show.
AC_DEFUN([SEEP_ASK_WRAPPER], [
    previous=
    for word in `$1 -show 2>&AS_MESSAGE_LOG_FD`; do
        AS_CASE([$previous:$word],
            [-Xlinker:*], [MPI_LIBS="$MPI_LIBS -Wl,$word"],
            [*:-I* | *:-D*], [MPI_CFLAGS="$MPI_CFLAGS $word"],
            [*:-L* | *:-l* | *:-Wl,* | *:-pthread | ?*:*.so | ?*:*.a], [MPI_LIBS="$MPI_LIBS $word"])
        previous=$word
    done])
AC_DEFUN([SEEP_TRY_MPI], [SEEP_LINKS([MPI], [mpi.h], [return MPI_Init(0, 0)], [mpi=$1])])

mpi=no
AS_CASE([$with_mpi], [""|yes|no], [], [: ${MPICC:=$with_mpi/bin/mpicc}])
AS_IF([test "$with_mpi" != no], [
    AC_MSG_CHECKING([for MPI])
    AS_IF([test -n "$MPI_CFLAGS$MPI_LIBS"], [SEEP_TRY_MPI(["from MPI_CFLAGS and MPI_LIBS"])],
          [test -n "$MPICC"], [SEEP_ASK_WRAPPER([$MPICC]) SEEP_TRY_MPI(["from $MPICC"])],
          [SEEP_TRY_MPI(["from $CC"])
           AS_IF([test "$mpi" = no], [SEEP_ASK_WRAPPER([mpicc]) SEEP_TRY_MPI(["from mpicc"])])
           for package in ompi-c mpich; do
               AS_IF([test "$mpi" = no], [PKG_CHECK_EXISTS([$package], [
                   MPI_CFLAGS=`$PKG_CONFIG --cflags $package` MPI_LIBS=`$PKG_CONFIG --libs $package`
                   SEEP_TRY_MPI(["from pkg-config's $package"])])])
           done])
    AC_MSG_RESULT([$mpi])
    AS_IF([test "$mpi" != no], [AC_DEFINE([HAVE_MPI], [1], [Define to spread work over MPI ranks.])],
          [test -n "$MPICC"], [SEEP_MISSING([MPI: nothing links with the flags from '$MPICC -show'; try CC=$MPICC])],
          [SEEP_MISSING([MPI (Debian: libopenmpi-dev openmpi-bin), or MPICC=WRAPPER, or --without-mpi])])],
    [MPI_CFLAGS= MPI_LIBS=])
AM_CONDITIONAL([HAVE_MPI], [test "$mpi" != no])

AS_IF([test -n "$missing"], [AC_MSG_ERROR([seep needs what follows; config.log has the details.$missing])])

AC_CONFIG_FILES([Makefile seep.pc:scripts/seep.pc.in])
AC_OUTPUT
AS_IF([test $have_check = no],
    [AC_MSG_WARN([Check (Debian: check) is missing; seep will build, but 'make check' needs it])])
