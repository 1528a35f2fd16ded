// The one source of the target setjoin::compiled: it defines every entry point (detail/support/linkage.hpp).
#define SETJOIN_BUILDS_ENGINE

#include <setjoin/external.hpp>
#include <setjoin/setjoin.hpp>
