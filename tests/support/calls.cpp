#include "calls.hpp"

#include <cstdint>

#include "policies.hpp"

namespace testing {
namespace {

std::vector<std::uint8_t> packed(const oracle::collection& sets, std::size_t width) {
  std::vector<std::uint8_t> bytes(sets.size() * width);
  for (std::size_t at = 0; at < sets.size(); ++at) {
    for (const std::uint32_t token : sets[at])
      bytes.at(at * width + token / 8) |= static_cast<std::uint8_t>(0x80U >> token % 8);
  }
  return bytes;
}

// Calls `ask(r, s, policy)`, with R again for the S of a self-join.
template <class Ask>
auto with_arguments(const problem& input, const Ask& ask) {
  const oracle::collection& s = input.s ? *input.s : *input.r;
  return with_weighted_policy(input.measure, [&](const auto& policy) {
    const std::size_t width = input.packed_bytes;
    if (width == 0) return ask(*input.r, s, policy);
    return ask(setjoin::packed_sets{packed(*input.r, width), width}, setjoin::packed_sets{packed(s, width), width},
               policy);
  });
}

template <class... Arguments>
auto run(const problem& input, const Arguments&... arguments) {
  return with_arguments(input, [&](const auto& r, const auto& s, const auto& policy) {
    return input.s ? setjoin::join(r, s, policy, arguments...) : setjoin::self_join(r, policy, arguments...);
  });
}

template <class Ask>
matches ask_tree(const problem& input, setjoin::method kind, const Ask& ask) {
  const auto ask_each = [&](const auto& tree) {
    matches found;
    for (std::size_t r = 0; r < input.r->size(); ++r) {
      const auto ask_one = [&](const auto& policy) { return ask(tree, (*input.r)[r], policy); };
      for (const auto& near : with_policy(input.measure, ask_one)) {
        found.push_back({r, near.s, near.overlap, near.score});
      }
    }
    return found;
  };
  return kind == setjoin::method::fvt
             ? ask_each(setjoin::fvt<std::uint32_t>(*input.s))
             : ask_each(setjoin::lfvt<std::uint32_t>(*input.s, {.accelerate = kind != setjoin::method::lfvt}));
}

}  // namespace

matches collect(const problem& input, const setjoin::options& options) { return run(input, options); }

setjoin::stats stream(const problem& input, const any_sink& sink, const setjoin::options& options) {
  return run(input, sink, options);
}

setjoin::stats count(const problem& input, const setjoin::options& options) {
  return run(input, setjoin::discard, options);
}

matches best(const problem& input, std::size_t k, const setjoin::options& options, setjoin::stats* ran) {
  return with_arguments(input, [&](const auto& r, const auto& s, const auto& policy) {
    return input.s ? setjoin::best_matches(r, s, policy, k, options, ran)
                   : setjoin::best_matches(r, policy, k, options, ran);
  });
}

std::vector<std::size_t> groups(const problem& input, const setjoin::options& options, setjoin::stats* ran) {
  return with_arguments(input, [&](const auto& r, const auto& /*s*/, const auto& policy) {
    return setjoin::groups(r, policy, options, ran);
  });
}

matches dropped(const problem& input, setjoin::keep order, const setjoin::options& options) {
  matches found;
  const auto take = [&](const setjoin::match& pair) { found.push_back(pair); };
  with_weighted_policy(input.measure, [&](const auto& policy) {
    return setjoin::representatives(*input.r, policy, order, take, options);
  });
  return found;
}

matches one_to_one(const problem& input, const setjoin::options& options) {
  return with_weighted_policy(
      input.measure, [&](const auto& policy) { return setjoin::one_to_one(*input.r, *input.s, policy, options); });
}

matches probe_each(const problem& input, setjoin::method kind) {
  return ask_tree(input, kind,
                  [](const auto& tree, const auto& set, const auto& policy) { return tree.probe(set, policy); });
}

matches top_k_each(const problem& input, setjoin::method kind, std::size_t k) {
  return ask_tree(input, kind,
                  [k](const auto& tree, const auto& set, const auto& policy) { return tree.top_k(set, policy, k); });
}

}  // namespace testing
