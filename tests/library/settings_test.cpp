// The settings that the engine chooses for itself, each forced here, as no small input would lead to all of them.
#include <algorithm>
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <setjoin/detail/join/best_planner.hpp>
#include <setjoin/detail/join/deliver_pairs.hpp>
#include <setjoin/setjoin.hpp>

#include "policies.hpp"
#include "samples.hpp"
#include "verify.hpp"

namespace {

namespace engine = setjoin::detail;

// Calls `call(job, policy)`.
template <class Call>
testing::matches with_job(const testing::problem& input, const setjoin::options& way, const Call& call) {
  const auto policy = testing::any_policy_for(input.measure);
  engine::join_request request(engine::team(way.threads), way, *input.r, input.s, setjoin::jaccard{});
  engine::prepared_join work(request);
  return call(work, engine::policy_ref(policy));
}

std::uint32_t at_most_all(std::uint32_t frequent, const engine::prepared_join& work) {
  return std::min(frequent, work.input.universe - work.input.first_shared);
}

testing::matches counted_pairs(engine::prepared_join& work, engine::policy_ref policy, std::uint32_t frequent) {
  return engine::result_of<setjoin::match>([&](engine::room_for<setjoin::match> room) {
    engine::deliver_pairs(work.runner, work.gate, work.input.r_positions, {.sorted = &room},
                          [&](const engine::pair_consumer* consumer) {
                            const engine::join_plan plan(
                                policy, {.which = setjoin::method::counted, .frequent = at_most_all(frequent, work)});
                            return plan.run(work, consumer, [](double /*share*/) {});
                          });
  });
}

// What `fill(lists)` leaves in lists of k.
template <class Fill>
testing::matches best_after(engine::prepared_join& work, std::uint32_t k, const Fill& fill) {
  engine::best_lists lists(work.runner, work.input.r_positions, k, work.input.self);
  fill(lists);
  testing::matches best;
  for (std::size_t r = 0; r < lists.count(); ++r) {
    for (const engine::ranked_match& each : lists.sorted(r)) best.push_back({r, each.s, each.overlap, each.score});
  }
  return best;
}

oracle::pairs all_pairs(const testing::problem& input) {
  return input.s != nullptr ? oracle::join(*input.r, *input.s, input.measure)
                            : oracle::without_identity(oracle::join(*input.r, *input.r, input.measure));
}

}  // namespace

TEST_CASE("counted is right with any number of elements in bits", "[settings][threads]") {
  using enum oracle::formula;
  // A generator outlives the run that made it, and so must these.
  static const testing::sides sets = testing::draw(90, 700, {.max_size = 30, .universe = 2000, .skew = 2}, 31);
  const testing::problem input = GENERATE(
      testing::problem{&sets.r, &sets.s, {jaccard, 1, 8}}, testing::problem{&sets.r, &sets.s, {containment, 1, 3}},
      testing::problem{&sets.s, nullptr, {cosine, 2, 5}}, testing::problem{&sets.r, nullptr, {tversky, 1, 5}});
  const oracle::pairs pairs = all_pairs(input);
  const oracle::pairs joined = input.s != nullptr ? pairs : oracle::self_join(pairs, input.measure);
  const oracle::pairs top = oracle::best(pairs, input.measure, 3);
  for (const std::uint32_t frequent : {0U, 1U, 7U, 64U, 150U, 2048U}) {
    CAPTURE(input.measure, frequent);
    const setjoin::options way{.threads = 1 + frequent % 3,
                               .isa = frequent == 7 ? setjoin::isa::portable : setjoin::isa::automatic};
    const auto join = [&](engine::prepared_join& work, engine::policy_ref policy) {
      return counted_pairs(work, policy, frequent);
    };
    CHECK_NOTHROW(testing::verify_equal(with_job(input, way, join), joined, input.measure));
    const auto search = [&](engine::prepared_join& work, engine::policy_ref policy) {
      return best_after(work, 3, [&](engine::best_lists& lists) {
        engine::best_search{work, policy, lists, [](double /*share*/) {}}.by_searching(
            {setjoin::method::counted, at_most_all(frequent, work), 0, 0});
      });
    };
    CHECK_NOTHROW(testing::verify_equal(with_job(input, way, search), top, input.measure));
  }
}

TEST_CASE("any method can finish the probes that a join at a raised threshold leaves open", "[settings][threads]") {
  using enum oracle::formula;
  // A generator outlives the run that made it, and so must these.
  static const testing::sides sets = testing::draw(300, 700, {.max_size = 12, .universe = 3000, .skew = 2}, 32);
  const testing::problem input = GENERATE(testing::problem{&sets.r, &sets.s, {jaccard, 1, 1000}},
                                          testing::problem{&sets.r, nullptr, {cosine, 1, 10}},
                                          testing::problem{&sets.r, nullptr, {containment, 1, 10}});
  const oracle::pairs top = oracle::best(all_pairs(input), input.measure, 2);
  for (const setjoin::method way : {setjoin::method::sliced, setjoin::method::counted}) {
    CAPTURE(input.measure, name(way));
    const auto in_two_steps = [&](engine::prepared_join& work, engine::policy_ref policy) {
      return best_after(work, 2, [&](engine::best_lists& lists) {
        const auto no_report = [](double /*share*/) {};
        const engine::best_search search{work, policy, lists, no_report};
        const engine::raised_policy raised{policy, 0.4};
        const std::uint32_t all = work.input.r.count();
        CHECK_FALSE(search.by_joining(engine::join_plan(work, policy, way), 1500));  // Given up part of the way.
        CHECK(search.by_joining(engine::join_plan(work, engine::policy_ref(raised), way), 1e9));
        search.keep_open_probes();
        CHECK(work.input.r.count() > 0);
        CHECK(work.input.r.count() < all);
        search.by_searching(engine::best_estimate(work.kernels, work.input, policy, 2).choose(way));
      });
    };
    CHECK_NOTHROW(testing::verify_equal(with_job(input, {.threads = 2}, in_two_steps), top, input.measure));
  }
}
