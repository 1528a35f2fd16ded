#include "verify.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <sstream>
#include <stdexcept>
#include <tuple>

namespace testing {
namespace {

template <class... Parts>
[[noreturn]] void fail(const Parts&... parts) {
  std::ostringstream message;
  (message << ... << parts);
  throw std::logic_error(message.str());
}

// Runs a check, and adds to its failure what was being run.
template <class Check>
void checking(const char* call, const problem& input, const setjoin::options& way, const Check& check) {
  try {
    check();
  } catch (const std::logic_error& error) {
    fail(call, input.s ? " of R and S, " : " of R alone, ", input.measure, ", ", setjoin::name(way.method), ", ",
         setjoin::name(way.isa), ", ", way.threads, " threads: ", error.what());
  }
}

void verify_ran(const setjoin::stats& ran, const setjoin::options& way) {
  if (ran.method == setjoin::method::automatic ||
      (way.method != setjoin::method::automatic && ran.method != way.method)) {
    fail("ran the method ", setjoin::name(ran.method));
  }
  if (ran.isa == setjoin::isa::automatic || (way.isa != setjoin::isa::automatic && ran.isa != way.isa)) {
    fail("ran the instruction set ", setjoin::name(ran.isa));
  }
  if (ran.threads == 0 || (way.threads != 0 && ran.threads > way.threads)) fail("ran ", ran.threads, " threads");
}

void verify_streamed(const problem& input, const setjoin::options& way, const oracle::pairs& expected) {
  matches found;
  const auto keep = [&](const setjoin::match& m) {
    found.push_back(m);
    return true;
  };
  const setjoin::stats ran = stream(input, keep, way);
  std::ranges::sort(found, {}, [](const setjoin::match& m) { return std::tuple(m.r, m.s); });
  verify_equal(found, expected, input.measure);
  verify_ran(ran, way);
  if (ran.pairs != expected.size()) fail("reported ", ran.pairs, " pairs, not ", expected.size());
}

void verify_counted(const problem& input, const setjoin::options& way, std::size_t expected) {
  const setjoin::stats ran = count(input, way);
  verify_ran(ran, way);
  if (ran.pairs != expected) fail("counted ", ran.pairs, " pairs, not ", expected);
}

}  // namespace

std::vector<setjoin::options> every_way(std::initializer_list<unsigned> thread_counts) {
  std::vector<setjoin::options> ways;
  for (const unsigned threads : thread_counts) {
    for (const auto method : all_methods) {
      if (method != setjoin::method::sliced && method != setjoin::method::pruned &&
          method != setjoin::method::counted) {
        ways.push_back({.threads = threads, .method = method});
        continue;
      }
      for (const auto isa : {setjoin::isa::portable, setjoin::isa::avx2, setjoin::isa::avx512}) {
        if (setjoin::supported(isa)) ways.push_back({.threads = threads, .method = method, .isa = isa});
      }
    }
  }
  return ways;
}

void verify_equal(const matches& actual, const oracle::pairs& expected, const oracle::measure& measure) {
  constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
  for (std::size_t at = 0; at < std::min(actual.size(), expected.size()); ++at) {
    const auto& got = actual[at];
    const auto& want = expected[at];
    const double score = measure.score(want.overlap, want.r_size, want.s_size);
    const bool same_score = std::abs(got.score - score) <= rounding * score;
    if (got.r == want.r && got.s == want.s && got.overlap == want.overlap && same_score) continue;
    fail("pair ", at, " of ", actual.size(), " is (", got.r, ", ", got.s, ") with overlap ", got.overlap, " and score ",
         got.score, "; expected, of ", expected.size(), ", (", want.r, ", ", want.s, ") with overlap ", want.overlap,
         " and score ", score, ", from sizes ", want.r_size, " and ", want.s_size);
  }
  if (actual.size() != expected.size()) fail("found ", actual.size(), " pairs, not ", expected.size());
}

void verify_joins(const oracle::collection& r, const oracle::collection* s, std::span<const oracle::measure> measures,
                  std::span<const setjoin::options> ways, std::size_t packed_bytes) {
  const auto joined = oracle::join(r, s ? *s : r, measures);
  for (std::size_t m = 0; m < measures.size(); ++m) {
    const problem input{&r, s, measures[m], packed_bytes};
    const auto expected = s ? joined[m] : oracle::self_join(joined[m], input.measure);
    for (std::size_t w = 0; w < ways.size(); ++w) {
      const auto& way = ways[w];
      checking("streamed join", input, way, [&] { verify_streamed(input, way, expected); });
      // The other two forms differ only in where the pairs go, so the ways take turns at them.
      constexpr std::size_t turns = 4;
      if ((m + w) % turns == 0) {
        checking("join", input, way, [&] { verify_equal(collect(input, way), expected, input.measure); });
      } else if ((m + w) % turns == 1) {
        checking("counted join", input, way, [&] { verify_counted(input, way, expected.size()); });
      }
    }
  }
}

void verify_best(const problem& input, std::initializer_list<std::size_t> ks, std::span<const setjoin::options> ways) {
  const auto joined = input.s ? oracle::join(*input.r, *input.s, input.measure)
                              : oracle::without_identity(oracle::join(*input.r, *input.r, input.measure));
  for (const std::size_t k : ks) {
    const auto expected = oracle::best(joined, input.measure, k);
    for (const auto& way : ways) {
      checking("best_matches", input, way, [&] { verify_equal(best(input, k, way), expected, input.measure); });
    }
  }
}

void verify_groups(const problem& input, std::span<const setjoin::options> ways) {
  const auto expected = oracle::groups(oracle::join(*input.r, *input.r, input.measure), input.r->size());
  for (const auto& way : ways) {
    checking("groups", input, way, [&] {
      setjoin::stats ran;
      const auto actual = groups(input, way, &ran);
      if (actual != expected) fail("differs at set ", std::ranges::mismatch(actual, expected).in1 - actual.begin());
      verify_ran(ran, way);
    });
  }
}

void verify_representatives(const problem& input, std::span<const setjoin::options> ways) {
  const auto joined = oracle::join(*input.r, *input.r, input.measure);
  for (const auto& order : all_orders) {
    const auto expected = oracle::dropped(joined, input.measure, input.r->size(), order.second);
    for (const auto& way : ways) {
      checking("representatives", input, way,
               [&] { verify_equal(dropped(input, order.first, way), expected, input.measure); });
    }
  }
}

void verify_one_to_one(const problem& input, std::span<const setjoin::options> ways) {
  const auto expected = oracle::one_to_one(oracle::join(*input.r, *input.s, input.measure), input.measure);
  for (const auto& way : ways) {
    checking("one_to_one", input, way, [&] { verify_equal(one_to_one(input, way), expected, input.measure); });
  }
}

void verify_trees(const problem& input, std::size_t k) {
  const auto joined = oracle::join(*input.r, *input.s, input.measure);
  const auto top = oracle::best(joined, input.measure, k);
  for (const auto kind : {setjoin::method::fvt, setjoin::method::lfvt, setjoin::method::automatic}) {
    const setjoin::options way{.threads = 1, .method = kind};
    checking("probe", input, way, [&] { verify_equal(probe_each(input, kind), joined, input.measure); });
    checking("top_k", input, way, [&] { verify_equal(top_k_each(input, kind, k), top, input.measure); });
  }
}

}  // namespace testing
