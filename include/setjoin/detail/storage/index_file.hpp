// The arrays of a saved index (docs/index.md).
//
// Checksums catch damage. What is checked here is that not even a forged file leads a query outside its arrays.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <utility>

#include "setjoin/detail/index/updates.hpp"
#include "setjoin/detail/storage/array_file.hpp"

namespace setjoin::detail {

/// What a file keeps of a core, beside its segments.
struct saved_core {
  buffer<std::uint64_t> counts;  ///< The next position, and the erased weight.
  buffer<std::uint32_t> recent_sizes;
  buffer<std::uint32_t> recent_ids;
  buffer<std::uint32_t> erased;  ///< Positions.
};

inline constexpr std::size_t arrays_before_segments = 8;
inline constexpr std::size_t arrays_in_segment = 12;

template <bool IsConst, class Visit>
void for_each_leading_array(const saved_front<IsConst>& front, saved_core& core, Visit visit) {
  [&](auto&... arrays) { (visit(arrays), ...); }(front.keys, front.text, front.slots.entries, front.attachments.bytes,
                                                 core.counts, core.recent_sizes, core.recent_ids, core.erased);
}

inline void write_arrays(const indexed_sets& index, const saved_front<true>& front, byte_sink sink) {
  saved_core saved;
  saved.counts.push_back(index.next_position);
  saved.counts.push_back(index.erased_weight);
  for (const live_segment& each : index.segments()) {
    for (std::uint32_t member = 0; member < each.sizes.size(); ++member) {
      if (each.is_erased(member)) saved.erased.push_back(each.data->position_of(member));
    }
  }
  for (std::size_t set = 0; set < index.recent.count(); ++set) {
    const bool is_erased = index.recent.size_of(set) == erased_size;
    if (is_erased) saved.erased.push_back(static_cast<std::uint32_t>(index.first_recent() + set));
    const set_view ids = is_erased ? set_view() : index.recent.ids_of(set);
    saved.recent_sizes.push_back(static_cast<std::uint32_t>(ids.size()));
    for (const std::uint32_t id : ids) saved.recent_ids.push_back(id);
  }
  array_writer writer;
  const auto add = [&](const auto& array) { writer.add(array); };
  for_each_leading_array(front, saved, add);
  for (const live_segment& each : index.segments()) segment::for_each_array(*each.data, add);
  writer.write(front.type, sink);
}

class index_reader {
 public:
  index_reader(const byte_source& source, const saved_front<false>& front) : file_(source), front_(front) {
    if (file_.type() != front.type) {
      file_.refuse("has another token type: it holds " + file_.type().name() + ", not " + front.type.name());
    }
    const std::size_t rest = file_.array_count() - arrays_before_segments;
    segment_count_ = rest / arrays_in_segment;
    file_.require(segment_count_ <= indexed_sets::most_segments && rest % arrays_in_segment == 0,
                  "it has a wrong number of arrays");
  }

  void read(const task_runner& runner, indexed_sets& index) {
    for_each_leading_array(front_, saved_, [&](auto& array) { file_.add(array); });
    for (std::size_t i = 0; i < segment_count_; ++i) add_segment(*(segments_[i] = std::make_shared<segment>()));
    file_.fill(runner);

    const task_runner checkers = front_.keys.size() < steps_per_task ? task_runner() : runner;
    checkers.for_each(segment_count_ + 1, [&](std::size_t task, unsigned /*worker*/) {
      task == 0 ? check_front() : check_segment(*segments_[task - 1]);
    });
    for (std::size_t i = 0; i < segment_count_; ++i) {
      const segment& next = *segments_[i];
      file_.require(next.first_position() >= index.next_position || next.member_count() == 0,
                    "its positions do not rise");
      if (next.member_count() == 0) continue;
      index.next_position = std::size_t{next.position_of(next.member_count() - 1)} + 1;
      append_segment(index, std::move(segments_[i]));
    }
    replay_recent(index);
  }

 private:
  /// Without a branch, so that compilers use vectors.
  template <class T>
  static bool never_falls(const buffer<T>& values, T least_step = 0) noexcept {
    unsigned falls = 0;
    for (std::size_t i = 1; i < values.size(); ++i) {
      falls |= (values[i] < values[i - 1] ? 1U : 0U) | (values[i] - values[i - 1] < least_step ? 1U : 0U);
    }
    return falls == 0;
  }

  void add_segment(segment& data) {
    segment::for_each_array(data, [&](auto& array) {
      file_.add(array);
      const raw_memory* const added = &array;
      if (added == &data.ids || added == &data.elements.keys) file_.bound_last(front_.keys.size());
    });
  }

  /// A search must end, and find only ids below `count`.
  void check_slots(const id_slots& slots, std::size_t count) const {
    if (slots.entries.empty()) return file_.require(count == 0, "a hash table is missing");
    const std::uint32_t mask = slots.id_mask();
    const auto last = static_cast<std::uint32_t>(count) - 1;
    std::uint32_t used = 0;
    std::uint32_t valid = 0;
    for (const std::uint32_t entry : slots.entries) {
      used += entry != 0 ? 1 : 0;
      valid += (entry & mask) - 1 <= last ? 1 : 0;
    }
    file_.require(count <= max_elements && slots.entries.size() <= max_tuples && count < slots.entries.size() &&
                      used == count && (count == 0 || valid == count),
                  "a hash table is not valid");
  }

  void check_front() const {
    check_slots(front_.slots, front_.keys.size());
    const bool is_text = front_.type.kind == token_type::text && !front_.keys.empty();
    file_.require(is_text ? never_falls(front_.keys) && front_.keys.back() == front_.text.size() : front_.text.empty(),
                  "its tokens do not fit their text");
    file_.require(front_.attachments.for_each([](std::string_view, std::string_view) {}), "an attachment is not valid");
  }

  void check_outline(const segment& data) const {
    const buffer<std::uint32_t>& outline = data.outline;
    file_.require(outline.size() >= 2 && outline.size() % 2 == 0, "a segment has no outline");
    const std::uint32_t members = data.member_count();
    std::uint64_t sets = 0;
    std::uint64_t tokens = 0;
    for (std::size_t at = 2; at < outline.size(); at += 2) {
      sets += outline[at + 1];
      tokens += std::uint64_t{outline[at]} * outline[at + 1];
      file_.require(outline[at] > (at == 2 ? 0 : outline[at - 2]) && outline[at] <= max_set_size &&
                        outline[at + 1] > 0 && sets <= members && tokens <= max_tuples,
                    "a segment's sizes are not valid");
    }
    file_.require(sets == data.member_of.size() && tokens == data.ids.size(), "a segment's sets are incomplete");
    file_.require(data.positions.empty()
                      ? sets == members && std::uint64_t{data.first_position()} + members <= max_sets
                      : data.positions.size() == members && data.positions[0] == data.first_position() &&
                            never_falls(data.positions, 1U) && data.positions.back() < max_sets,
                  "its positions are not valid");
    file_.require(sets == 0 || kernels_for(isa::automatic).largest(data.member_of.span()) < members,
                  "a number is out of range");
  }

  void check_segment(segment& data) const {
    check_outline(data);
    data.lay_out();
    check_slots(data.elements.slots, data.elements.size());
    std::uint16_t top_grade = 0;
    for (const std::uint16_t grade : data.grades) top_grade = std::max(top_grade, grade);
    file_.require(data.signatures.size() == data.signature_words &&
                      data.paths.starts.size() == data.grades.size() + 1 &&
                      (data.elements.size() == 0 ? data.grades.size() <= front_.keys.size()
                                                 : data.elements.size() == data.grades.size()) &&
                      never_falls(data.paths.starts) && data.paths.starts.back() == data.paths.sets.size(),
                  "a segment's paths are not valid");
    file_.require(top_grade < segment::first_row_grade + data.row_lengths.size() &&
                      data.rows.size() == std::uint64_t{data.row_lengths.size()} * data.tile_count(),
                  "a segment's rows are not valid");
  }

  void replay_recent(indexed_sets& index) const {
    const std::size_t count = saved_.recent_sizes.size();
    file_.require(
        saved_.counts.size() == 2 && saved_.counts[0] <= max_sets && index.next_position + count <= saved_.counts[0],
        "its positions do not rise");
    index.next_position = static_cast<std::size_t>(saved_.counts[0]) - count;
    set_view ids = saved_.recent_ids.span();
    for (const std::uint32_t id : ids) file_.require(id < front_.keys.size(), "a number is out of range");
    for (const std::uint32_t size : saved_.recent_sizes) {
      file_.require(size <= ids.size(), "a set is incomplete");
      append_recent(index, ids.first(size), front_.keys.size());
      ids = ids.subspan(size);
    }
    for (const std::uint32_t position : saved_.erased) {
      file_.require(erase_set(index, position), "it erases a set that it lacks");
    }
    index.erased_weight = static_cast<std::size_t>(saved_.counts[1]);
  }

  array_reader file_;
  const saved_front<false>& front_;
  saved_core saved_;
  std::array<std::shared_ptr<segment>, indexed_sets::most_segments> segments_;
  std::size_t segment_count_ = 0;
};

}  // namespace setjoin::detail
