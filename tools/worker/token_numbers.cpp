#include "token_numbers.hpp"

#include <utility>

namespace setjoin::worker {

using detail::packed_string;

std::size_t token_numbers::add(std::string_view tokens, numbers& out) {
  constexpr std::size_t most_lacking = 1 << 12;
  if (lacking_.size() > most_lacking) {
    flush(out);
    lacking_ = {};
  }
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
  std::array<std::uint64_t, most_waiting> hashes{};
  for (std::size_t at = 0; at < count; ++at) held_.prefetch_step(hashes[at] = hash_token(waiting_[at]), 0);
  for (std::size_t at = 0; at < count; ++at) held_.prefetch_step(hashes[at], 1);
  for (std::size_t at = 0; at < count; ++at)
    out.push_back(is_closed_ ? look_up(waiting_[at]) : intern(waiting_[at], hashes[at]));
}

std::uint32_t token_numbers::intern(const packed_string& token, std::uint64_t hash) {
  if (!token.is_long() || held_.find(token) != detail::no_id) return held_.intern(token, hash);
  const std::string_view text = token.view();
  return held_.intern(packed_string({long_held_.keep({text.data(), text.size()}).data(), text.size()}), hash);
}

std::uint32_t token_numbers::look_up(const packed_string& token) {
  const std::uint32_t known = held_.find(token);
  return known != detail::no_id ? known : static_cast<std::uint32_t>(held_.size()) + lacking_.intern(token.view());
}

}  // namespace setjoin::worker
