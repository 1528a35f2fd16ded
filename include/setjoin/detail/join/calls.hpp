// From the types of a public call to the engine's entry points, and back.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <type_traits>
#include <vector>

#include "setjoin/detail/join/entry_points.hpp"
#include "setjoin/sink.hpp"

namespace setjoin::detail {

template <class Argument>
concept not_options = !std::same_as<std::remove_cvref_t<Argument>, options>;

template <class R, class S, class Policy, class Sink = discard_t>
consteval bool check_call() {
  constexpr bool is_sink = match_sink<Sink>;
  static_assert(is_sink, "setjoin: the sink must be callable with a const setjoin::match&");
  if constexpr (!check_collections<R, S>()) {
    return false;
  } else if constexpr (is_weighted<Policy>) {
    using weights = decltype(Policy::weights);
    constexpr bool are_weights = weighs_somehow<weights, token_of<R>> && weighs_somehow<weights, token_of<S>>;
    static_assert(are_weights,
                  "setjoin: the weights must be setjoin::idf, or a const function from a token to a number");
    return are_weights && check_policy<unweighted_type<Policy>>() && is_sink;
  } else {
    return check_policy<Policy>() && is_sink;
  }
}

/// Hands one pair to a sink, and says whether it wants more.
template <match_sink Sink>
bool feed(Sink& sink, const match& pair) {
  if constexpr (std::same_as<std::remove_cvref_t<std::invoke_result_t<Sink&, const match&>>, bool>) {
    return std::invoke(sink, pair);
  } else {
    static_cast<void>(std::invoke(sink, pair));
    return true;
  }
}

/// What `run(room)` writes, as a vector.
template <class Value, class Run>
std::vector<Value> result_of(Run run) {
  std::vector<Value> result;
  run(room_for<Value>([&](std::size_t size) {
    result = std::vector<Value>(size);
    return result.data();
  }));
  return result;
}

/// Returns `run(output)`, with an output that leads to `sink`.
template <class Sink, class Run>
auto with_output_to([[maybe_unused]] Sink& sink, Run run) {
  if constexpr (std::same_as<std::remove_const_t<Sink>, discard_t>) {
    return run(pair_output{});
  } else {
    const auto feed_all = [&](std::span<const match> pairs, std::uint64_t& delivered) {
      for (const match& pair : pairs) {
        if (feed(sink, pair)) continue;
        delivered += static_cast<std::uint64_t>(&pair - pairs.data()) + 1;
        return false;
      }
      delivered += pairs.size();
      return true;
    };
    const batch_sink batches = feed_all;
    return run(pair_output{.sink = &batches});
  }
}

template <class R, class S, class Policy>
std::vector<match> join_to_vector(const task_runner& runner, R& r, S* s, const Policy& policy, const options& given) {
  if constexpr (check_call<R, S, Policy>()) {
    join_request call(runner, given, r, s, policy);
    return result_of<match>(
        [&](room_for<match> room) { answer_join(call, policy_ref(unweighted(policy)), {.sorted = &room}); });
  }
  return {};
}

template <class R, class S, class Policy, class Sink>
stats join_to_sink(const task_runner& runner, R& r, S* s, const Policy& policy, Sink& sink, const options& given) {
  if constexpr (check_call<R, S, Policy, Sink>()) {
    join_request call(runner, given, r, s, policy);
    return with_output_to(
        sink, [&](pair_output output) { return answer_join(call, policy_ref(unweighted(policy)), output); });
  }
  return {};
}

template <class R, class S, class Policy>
std::vector<match> best_of(const task_runner& runner, R& r, S* s, const Policy& policy, std::size_t k,
                           const options& given, stats* report) {
  if constexpr (check_call<R, S, Policy>()) {
    join_request call(runner, given, r, s, policy);
    return result_of<match>([&](room_for<match> room) {
      const stats ran = answer_best(call, policy_ref(unweighted(policy)), k, room);
      if (report != nullptr) *report = ran;
    });
  }
  return {};
}

template <class R, class Policy>
std::vector<std::size_t> groups_of(const task_runner& runner, R& r, const Policy& policy, const options& given,
                                   stats* report) {
  if constexpr (check_call<R, R, Policy>()) {
    join_request call(runner, given, r, no_second_side(r), policy);
    return result_of<std::size_t>([&](room_for<std::size_t> room) {
      const stats ran = answer_groups(call, policy_ref(unweighted(policy)), room);
      if (report != nullptr) *report = ran;
    });
  }
  return {};
}

}  // namespace setjoin::detail
