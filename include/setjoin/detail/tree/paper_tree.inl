// Building one of the paper's trees, and answering queries by its walk.
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "setjoin/detail/query/query_join.hpp"
#include "setjoin/detail/query/query_state.hpp"
#include "setjoin/detail/support/scratch_pool.hpp"
#include "setjoin/detail/tree/parallel_tree_builder.hpp"
#include "setjoin/detail/tree/tree_walk.hpp"

namespace setjoin::detail {

template <class Paths>
class walked_tree final : public paper_tree<Paths> {
 public:
  void search(query_set set, const query_goal& goal, neighbor_taker take) const override {
    walkers_.lend([&](walker& scratch) { take(walk(scratch, set, goal)); }, this->sets.count());
  }

  /// Another method than its own needs the sets, which are read back from the paths.
  stats join(index_request& call, const query_goal& goal, pair_output output) const override {
    constexpr method own = std::same_as<Paths, node_tree> ? method::fvt : method::lfvt;
    if (call.given.method != method::automatic && call.given.method != own) {
      return join_ranked(call, rank_with(call, kernels_for(goal.kernels)), goal, output);
    }
    return query_join(call, goal, own).run(output, [&](query_join::searches searches) {
      walkers_.lend([&](walker& scratch) { searches([&](query_set set) { return walk(scratch, set, goal); }); },
                    this->sets.count());
    });
  }

 private:
  struct walker {
    explicit walker(std::size_t sets) : counts(sets) {}

    tree_walk counts;
    query_tokens query;
    match_list matches;
  };

  std::span<const neighbor> walk(walker& scratch, query_set set, const query_goal& goal) const {
    const sets_by_size& all = this->sets;
    match_list& matches = scratch.matches;
    const std::size_t size = scratch.query.assign(set);
    matches.start(goal, size, scratch.query.ids.size(), all.largest_size());
    const size_range sizes = matches.sizes();
    if (sizes.empty()) return {};
    scratch.counts.count(this->paths, scratch.query.ids.span(), 0, all.of_sizes(sizes.min, sizes.max));
    const auto needed = [&](std::uint32_t found) { return matches.bound_for(all.size_of(found)).overlap; };
    scratch.counts.drain(needed, [&](std::uint32_t found, std::uint32_t overlap) {
      matches.add(all.position[found], overlap, all.size_of(found));
    });
    return matches.finish();
  }

  ranked_input rank_with(const index_request& call, const kernel_table& kernels) const {
    element_lists ids_of_set;
    ids_of_set.assign({}, this->positions, 1, [&](std::size_t /*chunk*/, auto visit) {
      for (std::uint32_t id = 0; id < call.universe; ++id) {
        this->paths.for_each_run(id, [&](set_view run) {
          for (const std::uint32_t set : run) visit(this->sets.position[set], id);
        });
      }
    });
    numbered_sets both;
    both.r = numbered_queries(call, both.universe);
    for (std::size_t position = 0; position < this->positions; ++position)
      both.s.own_views.push_back(ids_of_set.sequences()[position]);
    both.s.sets = both.s.own_views.span();
    both.s.tokens = this->sets.token_count();
    return rank_sets(call.runner, kernels, std::move(both));
  }

  mutable scratch_pool<walker> walkers_;
};

template <class Paths>
std::shared_ptr<const paper_tree<Paths>> paper_tree<Paths>::build(const task_runner& runner,
                                                                  std::span<const set_view> given,
                                                                  std::size_t universe) {
  auto tree = std::make_shared<walked_tree<Paths>>();
  const sets_by_size& order = tree->sets = sort_by_size(runner, given);
  tree->positions = given.size();
  const token_chunking cut(runner, order);
  element_lists lists;
  lists.assign(runner, universe, cut.count(), [&](std::size_t chunk, auto visit) {
    for (std::uint32_t set = cut.first(chunk), end = cut.end(chunk); set < end; ++set) {
      for (const std::uint32_t id : given[order.position[set]]) visit(id, set);
    }
  });
  tree->paths = Paths(parallel_tree_builder::build(runner, lists.sequences()));
  return tree;
}

#ifdef SETJOIN_BUILDS_ENGINE
template class paper_tree<node_tree>;
template class paper_tree<linear_tree>;
#endif

}  // namespace setjoin::detail
