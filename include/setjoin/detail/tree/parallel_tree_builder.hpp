// An LFVT built on all threads, in arrays of just its size, and with each parent before its children.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>

#include "setjoin/detail/support/bucket_layout.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/task_runner.hpp"
#include "setjoin/detail/tree/element_lists.hpp"
#include "setjoin/detail/tree/linear_tree.hpp"
#include "setjoin/detail/tree/linear_tree_builder.hpp"

namespace setjoin::detail {

/// Two sequences share nodes only if they start with the same set. So the elements are dealt into groups by that set,
/// each group gets a tree of its own, and the trees are then hung under one root.
class parallel_tree_builder {
 public:
  static linear_tree build(const task_runner& runner, element_sequences sequences) {
    const std::size_t groups = runner.chunks(sequences.starts[sequences.size()], steps_per_task).count;
    // Not by a multiplicative hash, which would crowd a group's sets into one part of its builder's hash table.
    const auto group_of = [&](std::size_t element) {
      return sequences[element].empty() ? 0U : sequences[element].back() % static_cast<std::uint32_t>(groups);
    };
    const chunking cut = runner.chunks(sequences.size(), steps_per_task);
    bucket_layout layout(runner, cut.count, groups, [&](std::size_t chunk, std::size_t* counts) {
      for (std::size_t a = cut.first(chunk), end = cut.end(chunk); a < end; ++a) ++counts[group_of(a)];
    });
    buffer<std::uint32_t> elements(sequences.size());
    layout.fill([&](std::size_t chunk, std::size_t* next) {
      for (std::size_t a = cut.first(chunk), end = cut.end(chunk); a < end; ++a) {
        elements[next[group_of(a)]++] = static_cast<std::uint32_t>(a);
      }
    });

    auto parts = object_array<part>::of(groups);
    runner.for_each(groups, [&](std::size_t group, unsigned /*worker*/) {
      parts[group].elements = {elements.data() + layout.start(group), elements.data() + layout.start(group + 1)};
      linear_tree_builder().build(some_sequences{sequences, parts[group].elements}, parts[group].tree);
    });
    return under_one_root(runner, parts, sequences.size());
  }

 private:
  struct some_sequences {
    element_sequences all;
    set_view elements;

    [[nodiscard]] std::size_t size() const noexcept { return elements.size(); }
    set_view operator[](std::size_t index) const noexcept { return all[elements[index]]; }
  };

  struct part {
    set_view elements;
    linear_tree tree;
    std::uint32_t tuples_before = 0;
    std::uint32_t nodes_before = 0;  // Without the roots.
  };

  static linear_tree under_one_root(const task_runner& runner, object_array<part>& parts, std::size_t elements) {
    std::uint32_t tuples = 0;
    std::uint32_t nodes = 0;
    for (part& each : parts) {
      each.tuples_before = tuples;
      each.nodes_before = nodes;
      tuples += static_cast<std::uint32_t>(each.tree.tuples_.size()) - each.tree.first_tuple_;
      nodes += each.tree.node_count_ - 1;
    }
    linear_tree whole;
    whole.tuples_.reset(tuples);
    whole.node_count_ = nodes + 1;
    whole.nodes_.reset(whole.node_count_);
    whole.nodes_[linear_tree::root] = {tuples, tuples, linear_tree::root};
    whole.table_.reset(elements);
    runner.for_each(parts.size(), [&](std::size_t index, unsigned /*worker*/) { move_into(whole, parts[index]); });
    return whole;
  }

  static void move_into(linear_tree& whole, part& from) {
    const linear_tree tree = std::move(from.tree);
    const auto new_tuple = [&](std::uint32_t tuple) { return tuple - tree.first_tuple_ + from.tuples_before; };
    // A node's tuples lie after those of its children, so falling tuples put it before them.
    buffer<std::uint32_t> order(tree.node_count_ - 1);
    std::iota(order.begin(), order.end(), 1U);
    radix_sort(order.data(), order.size(), [&](std::uint32_t node) { return ~tree.nodes_[node].begin; });
    buffer<std::uint32_t> new_index(tree.node_count_, linear_tree::root);
    for (std::uint32_t rank = 0; rank < order.size(); ++rank) new_index[order[rank]] = from.nodes_before + rank + 1;
    const auto new_node = [&](std::uint32_t node) { return new_index[node]; };
    std::copy(tree.tuples_.begin() + tree.first_tuple_, tree.tuples_.end(), whole.tuples_.data() + from.tuples_before);
    for (std::uint32_t index = 1; index < tree.node_count_; ++index) {
      const linear_tree::node node = tree.nodes_[index];
      whole.nodes_[new_node(index)] = {new_tuple(node.begin), new_tuple(node.end), new_node(node.parent)};
    }
    const std::uint32_t past_tuples = whole.nodes_[linear_tree::root].begin;
    for (std::size_t index = 0; index < from.elements.size(); ++index) {
      const linear_tree::entry entry = tree.table_[index];
      whole.table_[from.elements[index]] = {entry.node == linear_tree::root ? past_tuples : new_tuple(entry.tuple),
                                            new_node(entry.node)};
    }
  }
};

}  // namespace setjoin::detail
