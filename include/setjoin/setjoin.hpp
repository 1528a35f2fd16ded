// setjoin: exact set similarity joins. This header includes the whole public interface but for dot.hpp and
// external.hpp.
#pragma once

#include "setjoin/best_matches.hpp"
#include "setjoin/blocked.hpp"
#include "setjoin/fvt.hpp"
#include "setjoin/groups.hpp"
#include "setjoin/join.hpp"
#include "setjoin/lfvt.hpp"
#include "setjoin/limits.hpp"
#include "setjoin/mapreduce.hpp"
#include "setjoin/match.hpp"
#include "setjoin/one_to_one.hpp"
#include "setjoin/options.hpp"
#include "setjoin/representatives.hpp"
#include "setjoin/search_index.hpp"
#include "setjoin/similarity/any_policy.hpp"
#include "setjoin/similarity/fraction.hpp"
#include "setjoin/similarity/measures.hpp"
#include "setjoin/similarity/policy.hpp"
#include "setjoin/sink.hpp"
#include "setjoin/text.hpp"
#include "setjoin/weighted.hpp"
