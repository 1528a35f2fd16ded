// The worker's steps. Each reads lines and writes lines, and throws if it cannot do all of its work.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <optional>
#include <string>

#include "plan_file.hpp"
#include "records.hpp"

namespace setjoin::worker {

/// Reads records. Writes "side<TAB>size<TAB>count" for each size, and "side<TAB>file<TAB>name" if `file` is given.
///
/// With the task's number, from 0, it also draws the sample that the partition `prefix` needs. That adds
/// "side<TAB>sample<TAB>share<TAB>bytes of all tokens", and "side<TAB>set<TAB>tag<TAB>hashes" for each set drawn.
void count_sizes(const input& records, side which, const std::optional<std::string>& file, std::ostream& out,
                 std::optional<std::size_t> sampling_task = {});

/// Reads any number of outputs of count_sizes, in any order. Writes the plan, and returns a remark on its cost. The
/// partition may also be "auto", for whichever of `prefix` and `balanced` is estimated to cost less.
std::string make_plan(const input& sizes, job_settings settings, std::ostream& out);

/// Reads records, and writes a shuffle line for each reducer that needs one. With `prefix` it writes lines for
/// the rounds 1, 2 and 4, unless it is asked for only one round.
void map_records(const input& records, const cluster_plan& plan, sides roles, std::ostream& out,
                 std::size_t only_round = 0);

struct reduce_options {
  /// R is joined in batches about as large as the share of S, so that rebuilding costs little, but at least this large.
  std::size_t least_batch_bytes = std::size_t{32} << 20;
  /// Called often during a join, with the pairs written so far. It may throw to end the step.
  std::function<void(std::uint64_t)> at_work = [](std::uint64_t) {};
  /// Called after each join of a batch or of a share with itself, with the method that ran.
  std::function<void(method)> has_joined = [](method) {};

  /// A cluster gives each task one core. The result refers to this and to `writer`.
  template <class Writer>
  [[nodiscard]] options for_join(const cluster_plan& plan, const Writer& writer) const {
    const auto progress = [this, &writer](double) {
      at_work(writer.pairs());
      return true;
    };
    return {.threads = 1, .method = plan.method(), .progress = progress};
  }
};

/// Reads sorted shuffle lines, for any number of reducers. Writes "r<TAB>s<TAB>score" for each pair. With `prefix`,
/// each round but the last writes shuffle lines for the next instead.
void reduce_records(const input& shuffled, const cluster_plan& plan, const reduce_options& options, std::ostream& out);

/// Joins with no shuffle: holds all records of one side, and reads any part of the other, which in a self-join is a
/// part of the same records. Writes as reduce_records does. Of the plan it takes only the settings.
void join_records(const input& held, side held_side, const input& passing, const cluster_plan& plan,
                  const reduce_options& options, std::ostream& out);

}  // namespace setjoin::worker
