// What an index keeps of where its tokens came from, so that queries and additions can be held against it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "common/saved_records.hpp"

#include "common/numbers.hpp"
#include "common/token_doubts.hpp"

namespace setjoin::common {

/// It does not know whether the tokens are folded, which the index's rule tells.
template <class Index>
token_origin origin_of(const Index& index) {
  std::string_view bits = index.attachment(attachment_name::bits);
  token_origin origin;
  origin.bits = parse_number<std::uint64_t>(take_digits(bits)).value_or(0);
  origin.is_in_bytes = !bits.empty();
  origin.fingerprint = index.attachment(attachment_name::fingerprint);
  return origin;
}

template <class Index>
void attach_origin(Index& index, const token_origin& origin) {
  const std::string bits = std::to_string(origin.bits) + (origin.is_in_bytes ? " in bytes" : "");
  index.attach(attachment_name::bits, origin.bits == 0 ? "" : bits);
  index.attach(attachment_name::fingerprint, origin.fingerprint);
}

}  // namespace setjoin::common
