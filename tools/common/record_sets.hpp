// The sets of some records, in one of the forms that the library reads where they lie.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <variant>

#include "common/borrowed.hpp"
#include "setjoin/packed_sets.hpp"

namespace setjoin::common {

using id_set = std::span<const std::uint32_t>;
using wide_set = std::span<const std::uint64_t>;
using packed_set = packed_sets::value_type;
using text_sets = std::span<const token_range>;

/// The two sides of a question have the same form.
using record_sets =
    std::variant<std::span<const id_set>, std::span<const wide_set>, std::span<const packed_set>, text_sets>;

inline std::size_t set_count(const record_sets& sets) {
  return std::visit([](auto all) { return all.size(); }, sets);
}

inline bool is_empty_at(const record_sets& sets, std::size_t record) {
  return std::visit([&](auto all) { return all[record].empty(); }, sets);
}

}  // namespace setjoin::common
