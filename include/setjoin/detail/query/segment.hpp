// A segment: an immutable index of the sets at a range of positions.
//
// Its members are those sets, empty ones included, in the order of their positions. Those that are not empty are also
// numbered by size, as in a join. Its elements are the tokens that they hold, and an element's path lists the numbers
// of its sets.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "setjoin/detail/query/query.hpp"
#include "setjoin/detail/query/token_table.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/tree/element_lists.hpp"

namespace setjoin::detail {

/// A set's signature is the XOR of one bit for each of its tokens. Two sets differ in at least as many tokens as their
/// signatures do in bits.
struct set_signature {
  static constexpr std::size_t most_words = 8;

  static constexpr std::uint32_t words_for(std::size_t size) noexcept {
    return size <= 12 ? 1 : size <= 32 ? 2 : size <= 96 ? 4 : most_words;
  }

  static constexpr std::uint32_t bit_of(std::uint32_t id) noexcept { return id * 0x9e37'79b1U >> 23; }

  static void write(set_view ids, std::size_t words, std::uint64_t* out) noexcept {
    if (words <= 2) {  // In registers: a load that may follow a store to its place costs more than a short set does.
      std::uint64_t both = 0;
      std::uint64_t second = 0;
      for (const std::uint32_t id : ids) {
        both ^= std::uint64_t{1} << bit_of(id) % 64;
        second ^= std::uint64_t{bit_of(id) / 64 & 1U} << bit_of(id) % 64;
      }
      out[words - 1] = second;
      out[0] = words == 2 ? both ^ second : both;
      return;
    }
    std::array<std::uint64_t, most_words> bits{};
    for (const std::uint32_t id : ids) bits[bit_of(id) / 64 & (words - 1)] ^= std::uint64_t{1} << bit_of(id) % 64;
    for (std::size_t word = 0; word < words; ++word) out[word] = bits[word];
  }
};

/// The sets of one size.
struct segment_class : size_class {
  std::uint32_t words = 0;           ///< The length of each of their signatures.
  std::uint32_t same_words_end = 0;  ///< The first set with a longer signature.
  std::size_t signature_offset = 0;

  [[nodiscard]] std::size_t signature_of(std::size_t set) const noexcept {
    return signature_offset + (set - first) * words;
  }
};

/// What a set costs beyond its tokens, in tokens, when segments are compared.
inline constexpr std::size_t set_weight = 4;

struct segment {
  /// An element's *grade* orders it by frequency, in 16 bits. If the element has a bit row, it is this plus the row's
  /// number. Otherwise it is the length of its path, capped just below this.
  static constexpr std::uint32_t first_row_grade = 0x8000;
  static constexpr bool has_row(std::uint32_t grade) noexcept { return grade >= first_row_grade; }

  /// The first position and the number of members, and then each class's size and number of sets.
  buffer<std::uint32_t> outline;
  buffer<std::uint32_t> positions;  ///< Each member's position. Empty if they follow each other and no set is empty.
  buffer<std::uint32_t> member_of;  ///< For each set, its index among the members.
  buffer<std::uint32_t> ids;        ///< The sets' tokens, each set's in any order.
  buffer<std::uint64_t> signatures;

  token_table<std::uint32_t> elements;  ///< The id of each element. Empty if every id is its own element.
  buffer<std::uint16_t> grades;
  buffer<std::uint32_t> row_lengths;  ///< How many sets have each row's element, rising. Row 0 has no element.
  buffer<bit_row> rows;               ///< Row by row, with a bit set for each set that lacks the element.

  element_lists paths;  ///< That of an element with a row is empty.

  // What `lay_out` derives from the outline.
  buffer<segment_class> classes;
  buffer<std::uint32_t> class_at;       ///< The class of every 64th set.
  buffer<std::uint32_t> first_of_size;  ///< The first set of each small size.
  std::uint32_t set_count = 0;
  std::size_t token_count = 0;
  std::size_t signature_words = 0;

  void lay_out() {
    for (std::size_t at = 2; at + 1 < outline.size(); at += 2) {
      const std::uint32_t words = set_signature::words_for(outline[at]);
      signature_words = divide_up(signature_words, words) * words;  // So that none straddles two cache lines.
      classes.push_back(
          {{outline[at], set_count, set_count + outline[at + 1], token_count}, words, 0, signature_words});
      while (first_of_size.size() <= std::min(outline[at], 255U)) first_of_size.push_back(set_count);
      set_count = classes.back().end;
      token_count = classes.back().offset_of(set_count);
      signature_words = classes.back().signature_of(set_count);
      while (class_at.size() * 64 < set_count) class_at.push_back(static_cast<std::uint32_t>(classes.size() - 1));
    }
    for (std::size_t c = classes.size(); c-- > 0;) {
      const bool same = c + 1 < classes.size() && classes[c + 1].words == classes[c].words;
      classes[c].same_words_end = same ? classes[c + 1].same_words_end : classes[c].end;
    }
  }

  [[nodiscard]] std::uint32_t first_position() const noexcept { return outline[0]; }
  [[nodiscard]] std::uint32_t member_count() const noexcept { return outline[1]; }
  [[nodiscard]] std::size_t weight() const noexcept { return token_count + set_weight * member_count(); }
  [[nodiscard]] std::size_t tile_count() const noexcept { return divide_up(set_count, tile_width); }

  [[nodiscard]] std::uint32_t position_of(std::uint32_t member) const noexcept {
    return positions.empty() ? first_position() + member : positions[member];
  }

  [[nodiscard]] const segment_class& class_of(std::size_t set) const noexcept {
    const segment_class* of = &classes[class_at[set / 64]];
    while (of->end <= set) ++of;
    return *of;
  }

  [[nodiscard]] set_view ids_of(const segment_class& of, std::uint32_t set) const noexcept {
    return {ids.data() + of.offset_of(set), of.size};
  }

  [[nodiscard]] std::size_t tokens_before(std::uint32_t set) const noexcept {
    return set < set_count ? class_of(set).offset_of(set) : token_count;
  }

  /// The first set of at least this size.
  [[nodiscard]] std::uint32_t first_set_from(std::size_t size) const noexcept {
    if (size < first_of_size.size()) return first_of_size[size];
    const auto c = first_where(std::size_t{0}, classes.size(), [&](std::size_t i) { return classes[i].size >= size; });
    return c < classes.size() ? classes[c].first : set_count;
  }

  /// Calls `visit(class, set)` for each set from `first` to `end`.
  template <class Visit>
  void for_each_set(std::uint32_t first, std::uint32_t end, Visit visit) const {
    while (first < end) {
      const segment_class of = class_of(first);
      for (const std::uint32_t stop = std::min(end, of.end); first < stop; ++first) visit(of, first);
    }
  }

  /// The element of a token, or `no_id`.
  [[nodiscard]] std::uint32_t element_of(std::uint32_t id) const {
    if (elements.size() > 0) return elements.find(id);
    return id < grades.size() ? id : no_id;
  }

  [[nodiscard]] std::uint32_t length_at(std::uint32_t grade) const noexcept {
    return has_row(grade) ? row_lengths[grade - first_row_grade] : grade;
  }

  [[nodiscard]] element_sequences lists() const noexcept { return paths.sequences(); }

  [[nodiscard]] const bit_row* row_at(std::uint32_t grade) const noexcept {
    return rows.data() + (grade - first_row_grade) * tile_count();
  }

  /// Calls `visit(array)` for each array that a file keeps, in the file's order.
  template <class Self, class Visit>
  static void for_each_array(Self& self, Visit visit) {
    [&](auto&... arrays) { (visit(arrays), ...); }(
        self.outline, self.positions, self.member_of, self.ids, self.signatures, self.elements.keys,
        self.elements.slots.entries, self.paths.starts, self.paths.sets, self.grades, self.row_lengths, self.rows);
  }

  [[nodiscard]] std::size_t size_in_bytes() const noexcept {
    std::size_t bytes =
        sizeof(segment) + classes.size_in_bytes() + class_at.size_in_bytes() + first_of_size.size_in_bytes();
    for_each_array(*this, [&](const raw_memory& array) { bytes += array.size_in_bytes(); });
    return bytes;
  }
};

/// In place of the size of a set that has been erased.
inline constexpr std::uint32_t erased_size = 0xffff'ffff;

/// A segment, which copies of an index share, and what this index has erased from it.
struct live_segment {
  std::shared_ptr<const segment> data;
  copyable_buffer<std::uint32_t> sizes;  ///< Each member's size. Empty until one is erased.

  [[nodiscard]] bool is_erased(std::uint32_t member) const noexcept {
    return !sizes.empty() && sizes[member] == erased_size;
  }
};

}  // namespace setjoin::detail
