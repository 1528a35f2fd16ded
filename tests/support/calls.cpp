#include "calls.hpp"

#include <cstdint>

#include "policies.hpp"

namespace testing {
namespace {

template <class... Arguments>
auto run(const problem& input, const Arguments&... arguments) {
  return with_weighted_policy(input.measure, [&](const auto& policy) {
    return input.s ? setjoin::join(*input.r, *input.s, policy, arguments...)
                   : setjoin::self_join(*input.r, policy, arguments...);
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
  return with_weighted_policy(input.measure, [&](const auto& policy) {
    return input.s ? setjoin::best_matches(*input.r, *input.s, policy, k, options, ran)
                   : setjoin::best_matches(*input.r, policy, k, options, ran);
  });
}

std::vector<std::size_t> groups(const problem& input, const setjoin::options& options, setjoin::stats* ran) {
  return with_weighted_policy(input.measure,
                              [&](const auto& policy) { return setjoin::groups(*input.r, policy, options, ran); });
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
