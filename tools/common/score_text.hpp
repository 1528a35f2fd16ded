#pragma once

#include <array>
#include <bit>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace setjoin::common {

/// Writes a score as the shortest decimal that reads back as the same double: 1, 0.5, 0.6666666666666666.
///
/// Finding those digits takes longer than finding a pair. Scores are ratios of small numbers and recur all the time,
/// so the recent ones are kept.
class score_text {
 public:
  /// Enough for any score of the shipped measures, which lie between 2^-32 and 2^31.
  static constexpr std::size_t longest = 32;

  /// The result lasts until the next call. Its first `longest` bytes may be read, whatever its size.
  std::string_view operator()(double score) {
    constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
    const auto bits = std::bit_cast<std::uint64_t>(score);
    entry& kept = entries_[(bits * golden_ratio) >> (64 - entry_bits)];
    if (kept.bits != bits) {
      const char* end =
          std::to_chars(kept.text.data(), kept.text.data() + longest, score, std::chars_format::fixed).ptr;
      kept.bits = bits;
      kept.size = static_cast<std::size_t>(end - kept.text.data());
    }
    return {kept.text.data(), kept.size};
  }

 private:
  static constexpr unsigned entry_bits = 12;

  struct entry {
    std::uint64_t bits = 0;
    std::size_t size = 1;
    std::array<char, longest> text{'0'};
  };

  std::vector<entry> entries_ = std::vector<entry>(std::size_t{1} << entry_bits);
};

}  // namespace setjoin::common
