// The definitions of what entry_points.hpp declares.
#include "setjoin/detail/join/find_best.hpp"

#include <span>

#include "setjoin/detail/join/find_groups.hpp"
#include "setjoin/detail/join/parts/part_runner.hpp"
#include "setjoin/detail/join/parts/small_blocks.hpp"
#include "setjoin/detail/join/prepared_join.hpp"
#include "setjoin/detail/join/run_join.hpp"
#include "setjoin/detail/join/screen/try_screen.hpp"

namespace setjoin::detail {

SETJOIN_ENGINE void screen_sets(join_request& call, policy_ref policy) { try_screen(call, policy); }

inline stats join_in_parts(join_request& call, policy_ref policy, pair_output output) {
  part_runner parts(call);
  stats total;
  const auto find = [&](const pair_consumer* consumer) {
    parts.run(total, [&](loaded_part part) {
      const auto pass_on = [&](std::span<match> pairs, unsigned worker) {
        for (match& pair : pairs) pair = part.sets.in_call(pair);
        (*consumer)(pairs, part.first_worker + worker);
      };
      const pair_consumer passing = pass_on;
      const pair_consumer* const out = consumer != nullptr ? &passing : nullptr;
      return with_small_blocks(part.call, policy, out, [&](prepared_join& work) { run_join(work, policy, out); });
    });
    return total.pairs;
  };
  total.pairs = deliver_pairs(call.runner, parts.gate, call.blocks.of_set[0].size(), output, find);
  return total;
}

SETJOIN_ENGINE stats answer_join(join_request& call, policy_ref policy, pair_output output) {
  if (call.blocks.count > 0) return join_in_parts(call, checked_for(call, policy, false), output);
  prepared_join work(call);
  deliver_join(work, checked_for(work.input, policy, false), output);
  return work.report;
}

SETJOIN_ENGINE stats answer_best(join_request& call, policy_ref policy, std::size_t k, room_for<match> room) {
  if (call.blocks.count > 0) policy = checked_for(call, policy, true);
  return pairs_in_parts(call, room, [&](join_request& part, room_for<match> part_room) {
    prepared_join work(part);
    find_best(work, checked_for(work.input, policy, true), k, part_room);
    return work.report;
  });
}

SETJOIN_ENGINE stats answer_groups(join_request& call, policy_ref policy, room_for<std::size_t> room) {
  if (call.blocks.count > 0) policy = checked_for(call, policy, false);
  for (const auto [copy, original] : call.blocks.copies) call.blocks.sizes[copy] = 0;  // So they are in no part.
  std::size_t* lowest = nullptr;
  const stats ran = positions_in_parts(
      call, [&](std::size_t count) { return lowest = room(count); },
      [&](join_request& part, room_for<std::size_t> part_room) { return find_groups(part, policy, part_room); });
  if (!call.blocks.copies.empty()) add_copies({lowest, call.blocks.sizes.size()}, call.blocks.copies.span());
  return ran;
}

}  // namespace setjoin::detail
