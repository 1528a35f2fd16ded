// Records that are probably not the sets that they were read as, and two sides that cannot be compared.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/borrowed.hpp"

namespace setjoin::common {

/// Who is told: the advice names its options.
enum class door : bool { command, python };

/// A few of a collection's records, none of them empty.
struct record_samples {
  static constexpr std::size_t most_records = 100;
  static constexpr std::size_t most_bytes = 16 << 10;  ///< Of each.

  std::vector<std::string> texts;
  std::vector<std::string> lists;  ///< With a space between their items.
};

/// What the records look like, if that is something for which the rule gives meaningless scores, and the cure. Else
/// empty. `columns` is the number of texts that make a record.
std::string doubt_of_tokens(const record_samples& samples, const token_rule& rule, std::size_t columns, door reader);

/// What has to agree between two collections, if their tokens are to mean the same.
struct token_origin {
  std::uint64_t bits = 0;    ///< The width of their vectors; 0 if the records are none, or it is not known.
  bool is_in_bytes = false;  ///< Whether that width may have been filled up to whole bytes.
  std::string fingerprint;   ///< The kind that an FPS file names.
  bool is_folded = false;    ///< Whether any tokens were cut from folded text.
  std::string unfolded;      ///< A token that was taken as it is, and that folding would have changed.

  /// Looks for such a token among samples of lists. Any will do if the other side's `rule` makes more than words.
  void see_unfolded(std::span<const std::string> samples, const token_rule& rule);
};

/// Empty if nothing is known against comparing the two.
std::string doubt_of_sides(const token_origin& r, std::string_view r_name, const token_origin& s,
                           std::string_view s_name);

}  // namespace setjoin::common
