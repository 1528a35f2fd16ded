// The kinds of character that need no Unicode tables.
#pragma once

#include <setjoin/detail/text/bytes.hpp>

namespace setjoin::common {

using detail::ascii_lower;
using detail::is_ascii;
using detail::is_ascii_space;
using detail::is_digit;
using detail::trimmed;

constexpr bool is_control(char32_t code) { return code < 0x20 || (code >= 0x7F && code < 0xA0); }

}  // namespace setjoin::common
