// From the types of a public call to the engine's entry points, and back.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>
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

template <class R, class S>
concept both_blocked = is_blocked<std::remove_cvref_t<R>> && is_blocked<std::remove_cvref_t<S>>;

/// The same for a call that takes `blocked` too.
template <class R, class S, class Policy, class Sink = discard_t>
consteval bool check_blockable_call() {
  if constexpr (both_blocked<R, S>) {
    return check_call<decltype((std::declval<R&>().sets)), decltype((std::declval<S&>().sets)), Policy, Sink>() &&
           check_collections<std::span<std::remove_reference_t<decltype((std::declval<R&>().keys))>>,
                             std::span<std::remove_reference_t<decltype((std::declval<S&>().keys))>>>();
  } else {
    return check_call<R, S, Policy, Sink>();
  }
}

/// A join and a search can take packed sets as they are.
enum class request_kind { join, search, other };

/// `s` is null for a self-join.
template <request_kind Kind = request_kind::other, class R, class S, class Policy>
join_request request_for(const task_runner& runner, const options& given, R& r, S* s, const Policy& policy) {
  if constexpr (both_blocked<R, S>) {
    join_request call = request_for(runner, given, r.sets, s != nullptr ? std::addressof(s->sets) : nullptr, policy);
    call.take_keys(r.keys, s != nullptr ? std::addressof(s->keys) : nullptr);
    return call;
  } else if constexpr (Kind != request_kind::other && !is_weighted<Policy> &&
                       requires(join_request& call) { take_packed(call, r, s, false); }) {
    join_request call(runner, given, {});
    take_packed(call, r, s, Kind == request_kind::search);
    return call;
  } else if constexpr (!is_weighted<Policy> && requires { source_of(r, s); }) {
    join_request call(runner, given, {});
    call.source = source_of(r, s);
    screen_sets(call, policy_ref(policy));
    if (!call.source) call.sets = number_tokens(runner, call.kernels, r, s);
    return call;
  } else {
    return {runner, given, r, s, policy};
  }
}

/// Hands one match to a sink or a visitor, and says whether it wants more.
template <class Sink, class Match>
bool feed(Sink& sink, const Match& found) {
  if constexpr (std::same_as<std::remove_cvref_t<std::invoke_result_t<Sink&, const Match&>>, bool>) {
    return std::invoke(sink, found);
  } else {
    static_cast<void>(std::invoke(sink, found));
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

/// What `answer(request, policy, room)` writes, which is an entry point or calls one. It returns what ran.
template <class Value, request_kind Kind = request_kind::other, class R, class S, class Policy, class Answer>
std::vector<Value> list_answer(const task_runner& runner, R& r, S* s, const Policy& policy, const options& given,
                               stats* report, Answer answer) {
  if constexpr (check_blockable_call<R, S, Policy>()) {
    join_request call = request_for<Kind>(runner, given, r, s, policy);
    return result_of<Value>([&](room_for<Value> room) {
      const stats ran = answer(call, policy_ref(unweighted(policy)), room);
      if (report != nullptr) *report = ran;
    });
  }
  return {};
}

template <class R, class S, class Policy>
std::vector<match> join_to_vector(const task_runner& runner, R& r, S* s, const Policy& policy, const options& given) {
  return list_answer<match, request_kind::join>(
      runner, r, s, policy, given, nullptr,
      [](join_request& call, policy_ref measure, auto room) { return answer_join(call, measure, {.sorted = &room}); });
}

template <class R, class S, class Policy, class Sink>
stats join_to_sink(const task_runner& runner, R& r, S* s, const Policy& policy, Sink& sink, const options& given) {
  if constexpr (check_blockable_call<R, S, Policy, Sink>()) {
    join_request call = request_for<request_kind::join>(runner, given, r, s, policy);
    return with_output_to(
        sink, [&](pair_output output) { return answer_join(call, policy_ref(unweighted(policy)), output); });
  }
  return {};
}

template <class R, class S, class Policy>
std::vector<match> best_of(const task_runner& runner, R& r, S* s, const Policy& policy, std::size_t k,
                           const options& given, stats* report) {
  return list_answer<match, request_kind::search>(
      runner, r, s, policy, given, report,
      [k](join_request& call, policy_ref measure, auto room) { return answer_best(call, measure, k, room); });
}

}  // namespace setjoin::detail
