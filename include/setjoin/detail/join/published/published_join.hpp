// The methods `fvt` and `lfvt`: CF-RS-Join as published, with R shared out among the workers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/for_each_probe.hpp"
#include "setjoin/detail/join/pair_writer.hpp"
#include "setjoin/detail/join/published/published_tree.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/similarity/bounds.hpp"
#include "setjoin/detail/support/task_runner.hpp"
#include "setjoin/detail/tree/tree_walk.hpp"

namespace setjoin::detail {

class published_join {
 public:
  published_join(const ranked_input& input, policy_ref policy, method which)
      : input_(input), policy_(policy), tree_(input, which) {}

  void run(const probe_context& context) const {
    per_worker<prober> probers(context.runner);
    for_each_probe(context.runner, input_.r, context.report, [&](set_window probes, unsigned worker) {
      probe(probers.get(worker, input_.s()), input_.r.classes[input_.r.class_of[probes.first]], probes,
            context.writers[worker]);
    });
  }

 private:
  struct prober {
    explicit prober(const ranked_sets& s) : walk(s.count()), needed(s.classes.size()) {}

    tree_walk walk;
    std::uint32_t r_size = 0;  // The size that the next two are for.
    set_window window;
    buffer<std::uint32_t> needed;  // For each class of S in the window.
  };

  /// Line 6, once for all sets of a size.
  void prepare(prober& state, std::uint32_t r_size) const {
    const ranked_sets& s = input_.s();
    state.r_size = r_size;
    state.window = length_filter(policy_, r_size, s);
    std::uint32_t overlap = 1;
    s.for_each_class(state.window.first, state.window.end, [&](std::uint32_t index, std::uint32_t, std::uint32_t) {
      state.needed[index] = overlap = needed_overlap(policy_, r_size, s.classes[index].size, overlap);
    });
  }

  void probe(prober& state, const size_class& of, set_window probes, pair_writer& writer) const {
    if (state.r_size != of.size) prepare(state, of.size);
    for (std::uint32_t r = probes.first; r < probes.end; ++r) {
      set_window window = state.window;
      if (input_.self && policy_.symmetric()) window.end = std::min(window.end, r);
      if (window.first >= window.end) continue;
      tree_.count(state.walk, input_.r.in_class(of, r), window);
      const auto needed = [&](std::uint32_t s) { return state.needed[input_.s().class_of[s]]; };
      state.walk.drain(needed, [&](std::uint32_t s, std::uint32_t overlap) {
        if (input_.self && s == r) return;
        writer.add(true, [&](unscored_match* out) {
          *out = {input_.r.position[r], input_.s().position[s], overlap, of.size, input_.s().size_of(s)};
          return out + 1;
        });
      });
    }
  }

  const ranked_input& input_;
  policy_ref policy_;
  published_tree tree_;
};

}  // namespace setjoin::detail
