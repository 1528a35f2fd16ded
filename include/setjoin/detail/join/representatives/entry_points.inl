// The definition of the entry point that representatives.hpp declares.
#include "setjoin/detail/join/parts/part_runner.hpp"
#include "setjoin/detail/join/representatives/find_representatives.hpp"

namespace setjoin::detail {

SETJOIN_ENGINE stats answer_representatives(join_request& call, policy_ref policy, keep order, room_for<match> room) {
  if (call.blocks.count > 0) policy = checked_for(call, policy, true);
  return pairs_in_parts(call, room, [&](join_request& part, room_for<match> part_room) {
    return find_representatives(part, policy, order, part_room);
  });
}

}  // namespace setjoin::detail
