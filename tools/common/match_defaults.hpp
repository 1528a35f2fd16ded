// What `match` takes where the user does not say, spelt as a user would. docs/matching.md gives the reasons.
#pragma once

#include <string_view>

namespace setjoin::common::match_defaults {

inline constexpr std::string_view tokens = "mixed";
inline constexpr std::string_view measure = "cosine";
inline constexpr std::string_view weights = "idf";

}  // namespace setjoin::common::match_defaults
