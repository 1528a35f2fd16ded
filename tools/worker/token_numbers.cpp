#include "token_numbers.hpp"

#include <utility>

namespace setjoin::worker {

using detail::packed_string;

void token_numbers::forget_lacking(numbers& out) {
  constexpr std::size_t most_lacking = 1 << 12;
  if (lacking_.size() <= most_lacking) return;
  flush(out);
  lacking_ = {};
}

std::size_t token_numbers::add(std::string_view tokens, numbers& out) {
  std::size_t count = 0;
  bool has_long_token = false;
  detail::for_each_field(text_.assign(tokens), [&](std::string_view token) {
    ++count;
    has_long_token |= token.size() > packed_string::longest_inline;
    waiting_[waiting_count_++] = packed_string::of_padded(token);
    if (waiting_count_ == most_waiting) flush(out);
  });
  if (has_long_token) flush(out);
  return count;
}

void token_numbers::flush(numbers& out) {
  const std::size_t count = std::exchange(waiting_count_, 0);
  out.reserve(out.size() + count);
  const auto token_at = [&](std::size_t at) -> const packed_string& { return waiting_[at]; };
  const auto take = [&](std::size_t at, std::uint32_t id) {
    out.end()[at] =
        id != detail::no_id ? id : static_cast<std::uint32_t>(held_.size()) + lacking_.intern(waiting_[at].view());
  };
  is_closed_ ? held_.find_all(count, token_at, take) : held_.intern_all(count, token_at, take);
  out.truncate(out.end() + count);
}

}  // namespace setjoin::worker
