// The definitions of what entry_points.hpp declares.
#include "setjoin/detail/join/find_best.hpp"

#include <span>

#include "setjoin/detail/join/find_groups.hpp"
#include "setjoin/detail/join/parts/part_runner.hpp"
#include "setjoin/detail/join/prepared_join.hpp"
#include "setjoin/detail/join/run_join.hpp"

namespace setjoin::detail {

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
      prepared_join work(part.call);
      run_join(work, checked_for(work.input, policy, false), consumer != nullptr ? &passing : nullptr);
      return work.report;
    });
    return total.pairs;
  };
  total.pairs = deliver_pairs(call.runner, parts.gate, call.blocks.of_set[0].size(), output, find);
  return total;
}

SETJOIN_ENGINE stats answer_join(join_request& call, policy_ref policy, pair_output output) {
  if (call.blocks.count > 0) return join_in_parts(call, policy, output);
  prepared_join work(call);
  deliver_join(work, checked_for(work.input, policy, false), output);
  return work.report;
}

SETJOIN_ENGINE stats answer_best(join_request& call, policy_ref policy, std::size_t k, room_for<match> room) {
  return pairs_in_parts(call, room, [&](join_request& part, room_for<match> part_room) {
    prepared_join work(part);
    find_best(work, checked_for(work.input, policy, true), k, part_room);
    return work.report;
  });
}

SETJOIN_ENGINE stats answer_groups(join_request& call, policy_ref policy, room_for<std::size_t> room) {
  return positions_in_parts(call, room, [&](join_request& part, room_for<std::size_t> part_room) {
    prepared_join work(part);
    find_groups(work, checked_for(work.input, policy, false), part_room);
    return work.report;
  });
}

}  // namespace setjoin::detail
