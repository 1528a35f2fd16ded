// The definitions of what entry_points.hpp declares.
#include "setjoin/detail/join/find_best.hpp"
#include "setjoin/detail/join/find_groups.hpp"
#include "setjoin/detail/join/prepared_join.hpp"
#include "setjoin/detail/join/run_join.hpp"

namespace setjoin::detail {

SETJOIN_ENGINE stats answer_join(join_request& call, policy_ref policy, pair_output output) {
  prepared_join work(call);
  deliver_join(work, policy, output);
  return work.report;
}

SETJOIN_ENGINE stats answer_best(join_request& call, policy_ref policy, std::size_t k, room_for<match> room) {
  prepared_join work(call);
  find_best(work, policy, k, room);
  return work.report;
}

SETJOIN_ENGINE stats answer_groups(join_request& call, policy_ref policy, room_for<std::size_t> room) {
  prepared_join work(call);
  find_groups(work, policy, room);
  return work.report;
}

}  // namespace setjoin::detail
