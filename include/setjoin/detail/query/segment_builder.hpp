// Building a segment, on all threads.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/query/segment.hpp"
#include "setjoin/detail/sets/sort_by_size.hpp"
#include "setjoin/detail/support/check_limit.hpp"
#include "setjoin/detail/support/radix_sort.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

/// A segment's members, none of which repeats an id.
struct segment_input {
  std::span<const set_view> sets;
  set_view positions;        ///< Rising. Empty if they count from 0.
  std::size_t universe = 0;  ///< Every id is below this.
};

class segment_builder {
 public:
  static void build(const task_runner& runner, const segment_input& input, segment& out) {
    segment_builder builder(runner, out);
    builder.number_sets(input);
    builder.copy_sets(input.sets);
    builder.list_paths(input.universe);
    builder.grade_elements();
  }

 private:
  segment_builder(const task_runner& runner, segment& out) : runner_(runner), out_(out) {}

  void number_sets(const segment_input& input) {
    const set_view positions = input.positions;
    out_.outline.push_back(positions.empty() ? 0 : positions.front());
    out_.outline.push_back(static_cast<std::uint32_t>(input.sets.size()));
    sets_by_size sorted = sort_by_size(runner_, input.sets);
    check_limit(sorted.token_count(), max_tuples, "tokens in one index");
    for (const size_class& of : sorted.classes) {
      out_.outline.push_back(of.size);
      out_.outline.push_back(static_cast<std::uint32_t>(of.count()));
    }
    out_.lay_out();
    out_.member_of = std::move(sorted.position);
    out_.member_of.truncate(out_.member_of.data() + out_.set_count);

    const bool has_gaps = !positions.empty() && positions.back() - positions.front() >= positions.size();
    if (!has_gaps && out_.set_count == input.sets.size()) return;
    out_.positions.reset(input.sets.size());
    for (std::uint32_t i = 0; i < input.sets.size(); ++i) out_.positions[i] = positions.empty() ? i : positions[i];
  }

  /// The sets of one of the chunks into which `cut` divides the tokens.
  [[nodiscard]] set_window sets_of(const chunking& cut, std::size_t chunk) const noexcept {
    const auto set_at = [&](std::size_t offset) {
      return first_where(0U, out_.set_count, [&](std::uint32_t set) { return out_.tokens_before(set) >= offset; });
    };
    return {set_at(cut.first(chunk)), set_at(cut.end(chunk))};
  }

  void copy_sets(std::span<const set_view> members) {
    constexpr std::uint32_t ahead = 8;
    out_.ids.reset(out_.token_count);
    out_.signatures.reset(out_.signature_words);
    for (std::size_t c = 1; c < out_.classes.size(); ++c) {  // The gaps are saved too.
      const std::size_t gap = out_.classes[c - 1].signature_of(out_.classes[c].first);
      std::fill_n(out_.signatures.data() + gap, out_.classes[c].signature_offset - gap, std::uint64_t{0});
    }
    const chunking cut = runner_.chunks(out_.token_count, steps_per_task / 2);
    runner_.for_each(cut.count, [&](std::size_t chunk, unsigned /*worker*/) {
      const set_window sets = sets_of(cut, chunk);
      out_.for_each_set(sets.first, sets.end, [&](const segment_class& of, std::uint32_t set) {
        prefetch(&members[out_.member_of[std::min(set + 2 * ahead, sets.end - 1)]]);
        prefetch(members[out_.member_of[std::min(set + ahead, sets.end - 1)]].data());
        const set_view ids = members[out_.member_of[set]];
        std::copy(ids.begin(), ids.end(), out_.ids.data() + of.offset_of(set));
        set_signature::write(ids, of.words, &out_.signatures[of.signature_of(set)]);
      });
    });
  }

  /// A segment with fewer tokens than the index has ids numbers its own, so that its arrays stay in proportion.
  buffer<std::uint32_t> number_elements() {
    buffer<std::uint32_t> elements(out_.token_count);
    token_table<std::uint32_t>& table = out_.elements;
    table.make_room(out_.token_count);
    for (std::size_t i = 0; i < elements.size(); ++i) {
      elements[i] = table.intern(out_.ids[i], token_table<std::uint32_t>::hash_of(out_.ids[i]));
    }
    table.keys = copyable_buffer<std::uint32_t>(table.keys);  // Without room to grow.
    return elements;
  }

  void list_paths(std::size_t universe) {
    const bool own_numbers = universe > out_.token_count;
    const buffer<std::uint32_t> renumbered = own_numbers ? number_elements() : buffer<std::uint32_t>();
    const std::uint32_t* const elements = own_numbers ? renumbered.data() : out_.ids.data();
    const std::size_t count = own_numbers ? out_.elements.size() : universe;
    const chunking cut = runner_.chunks(out_.token_count, steps_per_task);
    out_.paths.assign(runner_, count, cut.count, [&](std::size_t chunk, auto visit) {
      const set_window sets = sets_of(cut, chunk);
      out_.for_each_set(sets.first, sets.end, [&](const segment_class& of, std::uint32_t set) {
        for (const std::uint32_t element : set_view(elements + of.offset_of(set), of.size)) visit(element, set);
      });
    });
  }

  /// Gives the most frequent elements rows in place of their lists.
  void grade_elements() {
    constexpr std::size_t least_sets_per_tile = 8;  // With fewer, a path is faster to count than a row.
    const element_sequences paths = out_.lists();
    const std::size_t least_length = least_sets_per_tile * (out_.tile_count() + 1);
    buffer<std::uint32_t> frequent;
    out_.grades.reset(paths.size());
    for (std::uint32_t element = 0; element < paths.size(); ++element) {
      const std::size_t length = paths[element].size();
      out_.grades[element] = static_cast<std::uint16_t>(std::min<std::size_t>(length, segment::first_row_grade - 1));
      if (length >= least_length) frequent.push_back(element);
    }

    if (frequent.empty()) return;
    radix_sort(frequent.data(), frequent.size(), [&](std::uint32_t element) { return paths[element].size(); });
    fill_rows(paths, frequent.span().last(std::min(frequent.size(), affordable_rows())));
    drop_lists_of_rows();
  }

  void drop_lists_of_rows() {
    const element_sequences paths = out_.lists();
    const auto has_row = [&](std::size_t element) { return segment::has_row(out_.grades[element]); };
    buffer<std::uint32_t> starts(paths.size() + 1);
    starts[0] = 0;
    for (std::size_t a = 0; a < paths.size(); ++a) {
      starts[a + 1] = starts[a] + (has_row(a) ? 0 : static_cast<std::uint32_t>(paths[a].size()));
    }
    buffer<std::uint32_t> sets(starts.back());
    const chunking cut{paths.size(), runner_.chunks(sets.size(), 4 * steps_per_task).count};
    runner_.for_each(cut.count, [&](std::size_t chunk, unsigned /*worker*/) {
      for (std::size_t a = cut.first(chunk), end = cut.end(chunk); a < end; ++a) {
        const std::size_t first = a;
        while (a < end && !has_row(a)) ++a;
        std::copy(paths.sets + paths.starts[first], paths.sets + paths.starts[a], sets.data() + starts[first]);
      }
    });
    out_.paths = {std::move(starts), std::move(sets)};
  }

  /// A segment takes at most 24 bytes a token and 96 a set. A buffer may round its size up to twice what was asked.
  [[nodiscard]] std::size_t affordable_rows() const noexcept {
    const std::size_t allowed = 24 * out_.token_count + 96 * std::size_t{out_.member_count()};
    const std::size_t left = allowed - std::min(allowed, out_.size_in_bytes());
    const std::size_t rows = left / 2 / (out_.tile_count() * sizeof(bit_row) + sizeof(std::uint32_t));
    return std::clamp<std::size_t>(rows, 1, segment::first_row_grade) - 1;
  }

  void fill_rows(element_sequences paths, set_view elements) {
    const std::size_t tiles = out_.tile_count();
    out_.row_lengths.assign(elements.size() + 1, 0);
    out_.rows.reset(out_.row_lengths.size() * tiles);
    std::fill_n(out_.rows.data(), tiles, bit_row{});
    bit_row full{};
    full.words.fill(~std::uint64_t{0});
    const task_runner runner = out_.token_count < steps_per_task ? task_runner() : runner_;
    const chunking cut = runner.chunks(elements.size(), 1);
    runner.for_each(cut.count, [&](std::size_t task, unsigned /*worker*/) {
      const std::size_t chunk = cut.count - 1 - task;  // The longest paths first.
      for (std::size_t row = cut.first(chunk) + 1; row <= cut.end(chunk); ++row) {
        const set_view path = paths[elements[row - 1]];
        out_.grades[elements[row - 1]] = static_cast<std::uint16_t>(segment::first_row_grade + row);
        out_.row_lengths[row] = static_cast<std::uint32_t>(path.size());
        bit_row* const bits = out_.rows.data() + row * tiles;
        std::fill_n(bits, tiles, full);
        for (const std::uint32_t set : path) {
          bits[set / tile_width].words[set % tile_width / 64] &= ~(std::uint64_t{1} << set % 64);
        }
      }
    });
  }

  const task_runner& runner_;
  segment& out_;
};

}  // namespace setjoin::detail
