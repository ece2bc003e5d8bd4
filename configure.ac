AC_PREREQ([2.69])
AC_INIT([seep], [1.0.0])
AC_CONFIG_SRCDIR([include/seep.h])
AC_CONFIG_AUX_DIR([scripts/autotools])
AC_CONFIG_MACRO_DIRS([scripts/autotools])
AC_CONFIG_HEADERS([src/config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
: ${AR_FLAGS=cr} ${ARFLAGS=cr}
AC_SUBST([ARFLAGS])
AM_PROG_AR
LT_INIT

PKG_CHECK_MODULES([GSL], [gsl])
PKG_CHECK_MODULES([JANSSON], [jansson])
PKG_CHECK_MODULES([MPI], [ompi-c])
PKG_CHECK_MODULES([CHECK], [check])
AC_DEFINE([HAVE_MPI], [1], [Define to spread work over MPI ranks.])
AM_CONDITIONAL([HAVE_MPI], [true])
AC_SUBST([CSV_LIBS], [-lcsv])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
