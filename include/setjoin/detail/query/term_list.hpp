// A query's tokens as one segment knows them, from the rarest.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/query/segment.hpp"
#include "setjoin/detail/support/radix_sort.hpp"

namespace setjoin::detail {

struct term {
  std::uint32_t grade;  ///< 0 if the segment lacks it.
  std::uint32_t element;
  std::uint32_t id;
};

class term_list {
 public:
  void clear() noexcept { terms_.clear(); }

  void look_up(const segment& data, set_view ids) {
    spare_.reset(ids.size());
    terms_.reset(ids.size());
    term* const unsorted = ids.size() <= few ? spare_.data() : terms_.data();
    for (std::size_t i = 0; i < ids.size(); ++i) unsorted[i] = term_of(data, ids[i]);
    if (ids.size() <= few) {
      sort_few();
    } else {
      radix_sort(terms_.data(), terms_.size(), spare_, [](const term& each) { return each.grade; });
    }

    tuples_before_.reset(ids.size() + 1);
    tuples_before_[0] = 0;
    std::size_t absent = 0;
    std::size_t rare = 0;
    for (std::size_t i = 0; i < ids.size(); ++i) {
      const std::uint32_t grade = terms_[i].grade;
      tuples_before_[i + 1] = tuples_before_[i] + data.length_at(grade);
      absent += grade == 0 ? 1 : 0;
      rare += segment::has_row(grade) ? 0U : 1U;
    }
    first_present_ = absent;
    first_with_row_ = rare;
  }

  /// Keeps the order, and looks up only the first `count` in another segment. Gives up past `most_tuples`.
  bool look_up_again(const segment& data, std::size_t count, std::size_t most_tuples) {
    std::size_t tuples = 0;
    for (std::size_t i = 0; i < count && tuples <= most_tuples; ++i) {
      terms_[i] = term_of(data, terms_[i].id);
      tuples += data.length_at(terms_[i].grade);
    }
    return tuples <= most_tuples;
  }

  [[nodiscard]] std::size_t size() const noexcept { return terms_.size(); }
  const term& operator[](std::size_t index) const noexcept { return terms_[index]; }
  [[nodiscard]] std::span<const term> from(std::size_t first) const noexcept { return terms_.span().subspan(first); }

  // These three hold after `look_up`.
  [[nodiscard]] std::size_t first_present() const noexcept { return first_present_; }
  [[nodiscard]] std::size_t first_with_row() const noexcept { return first_with_row_; }
  [[nodiscard]] std::size_t tuples(std::size_t first, std::size_t end) const noexcept {
    return tuples_before_[end] - tuples_before_[first];
  }

 private:
  static constexpr std::size_t few = 48;

  static term term_of(const segment& data, std::uint32_t id) {
    const std::uint32_t element = data.element_of(id);
    if (element == no_id) return {0, 0, id};
    prefetch(&data.paths.starts[element]);
    return {data.grades[element], element, id};
  }

  /// Sorts `spare_` into `terms_`. Each term goes to the place that the number of lower grades gives it, so no branch
  /// depends on a comparison.
  void sort_few() noexcept {
    constexpr std::size_t block = 8;
    std::array<std::int32_t, few> keys{};
    for (std::size_t i = 0; i < spare_.size(); ++i) keys[i] = static_cast<std::int32_t>(spare_[i].grade * few + i);
    for (std::size_t first = 0; first < spare_.size(); first += block) {
      std::array<std::uint32_t, block> places{};
      for (std::size_t other = 0; other < spare_.size(); ++other) {
        for (std::size_t i = 0; i < block; ++i) places[i] += keys[other] < keys[first + i] ? 1U : 0U;
      }
      for (std::size_t i = first; i < std::min(first + block, spare_.size()); ++i)
        terms_[places[i - first]] = spare_[i];
    }
  }

  buffer<term> terms_;
  buffer<term> spare_;
  buffer<std::size_t> tuples_before_;
  std::size_t first_present_ = 0;
  std::size_t first_with_row_ = 0;
};

}  // namespace setjoin::detail
