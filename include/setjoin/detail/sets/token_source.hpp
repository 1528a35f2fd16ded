// A call's sets before they are numbered: each can be read by itself, on any thread, as the hashes of its tokens.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ranges>
#include <span>
#include <string_view>
#include <utility>

#include "setjoin/detail/sets/collection.hpp"
#include "setjoin/detail/sets/hash_kernels.hpp"
#include "setjoin/detail/sets/token_hash.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/function_ref.hpp"

namespace setjoin::detail {

/// A few tokens of one set, repeats included.
struct hashed_tokens {
  static constexpr std::size_t most = 256;

  std::span<const std::uint64_t> hashes;
  /// One of each for each hash. Null for integers, no two of which have one hash.
  const char* const* starts = nullptr;
  const char* const* ends = nullptr;
  /// How far each end lies past its text. With a gap, one list of words gives both the starts and the ends of shingles.
  std::size_t gap = 0;

  [[nodiscard]] std::string_view text(std::size_t i) const noexcept { return {starts[i], ends[i] - gap}; }
};

/// Collects tokens of text one by one.
class token_batch {
 public:
  /// It must not be full.
  SETJOIN_ALWAYS_INLINE void add(std::uint64_t hash, std::string_view text, bool is_wanted = true) noexcept {
    hashes_[count_] = hash;
    starts_[count_] = text.data();
    ends_[count_] = text.data() + text.size();
    count_ += is_wanted ? 1 : 0;
  }

  [[nodiscard]] bool is_full() const noexcept { return count_ == hashed_tokens::most; }

  /// Empties it. The result lasts until the next `add`.
  hashed_tokens take() noexcept { return {{hashes_.data(), std::exchange(count_, 0)}, starts_.data(), ends_.data()}; }

 private:
  std::array<std::uint64_t, hashed_tokens::most> hashes_;
  std::array<const char*, hashed_tokens::most> starts_;
  std::array<const char*, hashed_tokens::most> ends_;
  std::size_t count_ = 0;
};

using token_taker = function_ref<void(hashed_tokens)>;

/// The sets are numbered through R and then through S.
class token_source {
 public:
  std::array<std::size_t, 2> counts{};  ///< The number of sets in R, and in S.
  bool self = false;
  bool is_in_memory = true;
  bool has_exact_sizes = false;  ///< Whether `likely_size` is just the number of tokens, repeats included.

  token_source() = default;
  token_source(const token_source&) = delete;
  token_source& operator=(const token_source&) = delete;
  virtual ~token_source() = default;

  [[nodiscard]] std::size_t count() const noexcept { return counts[0] + counts[1]; }

  /// Starts loading a set that will be read next.
  SETJOIN_ALWAYS_INLINE void expect(std::size_t set) const {
    constexpr std::size_t most_bytes = 2048;
    const std::string_view bytes = bytes_of(set);
    for (std::size_t at = 0; at < std::min(bytes.size(), most_bytes); at += cache_line) prefetch(&bytes[at]);
  }

  /// About how many tokens the set has.
  [[nodiscard]] virtual std::size_t likely_size(std::size_t set) const = 0;
  /// Sets with the same bytes are equal, unless there are none.
  [[nodiscard]] virtual std::string_view bytes_of(std::size_t /*set*/) const { return {}; }
  /// If the set is of ascending integers, which cannot repeat, gives their hashes and returns true.
  virtual bool read_ascending(std::size_t /*set*/, buffer<std::uint64_t>& /*hashes*/) const { return false; }
  /// Whether the set is of integers below `end`.
  [[nodiscard]] virtual bool is_below(std::size_t /*set*/, std::uint64_t /*end*/) const { return false; }
  /// The room that `read` needs, which is none for a set in memory.
  [[nodiscard]] virtual std::size_t room_for(std::size_t /*set*/) const { return 0; }
  /// The texts that `take` gets last as long as `room`.
  virtual void read(std::size_t set, char* room, token_taker take) const = 0;
};

template <class Sets>
concept indexable_collection = stored_collection<Sets> && std::ranges::random_access_range<Sets> &&
                               std::ranges::sized_range<Sets> && std::ranges::sized_range<set_of<Sets>>;

/// Sets of integers or of text, where they lie.
template <indexable_collection R, indexable_collection S>
class stored_source final : public token_source {
 public:
  stored_source(R& r, S* s) : r_(r), s_(s) {
    counts = {static_cast<std::size_t>(std::ranges::size(r)),
              s != nullptr ? static_cast<std::size_t>(std::ranges::size(*s)) : 0};
    self = s == nullptr;
    has_exact_sizes = true;
  }

  [[nodiscard]] std::size_t likely_size(std::size_t set) const override {
    return with_set(set, [](auto&& tokens) { return static_cast<std::size_t>(std::ranges::size(tokens)); });
  }

  [[nodiscard]] std::string_view bytes_of(std::size_t set) const override {
    const std::span<const token_of<R>> tokens = as_array(set);
    return {reinterpret_cast<const char*>(tokens.data()), tokens.size_bytes()};
  }

  bool read_ascending([[maybe_unused]] std::size_t set, [[maybe_unused]] buffer<std::uint64_t>& hashes) const override {
    if constexpr (are_arrays) {
      const std::span<const token_of<R>> tokens = as_array(set);
      if (tokens.empty() || tokens.front() > tokens[tokens.size() / 2] || tokens[tokens.size() / 2] > tokens.back())
        return false;
      hashes.reset(tokens.size() + hash_kernels::spare);
      hashes.truncate(hashes.data() + tokens.size());
      if constexpr (std::same_as<token_of<R>, std::uint32_t> || std::same_as<token_of<R>, std::int32_t>) {
        // If the first is not negative, neither is the last, nor any that rises without a sign up to that.
        if (std::cmp_greater_equal(tokens.front(), 0)) {
          return hash_kernels_for_cpu().hash_if_ascending(
              {reinterpret_cast<const std::uint32_t*>(tokens.data()), tokens.size()}, hashes.data());
        }
      }
      return hash_if_ascending(tokens, hashes.data());
    } else {
      return false;
    }
  }

  [[nodiscard]] bool is_below(std::size_t set, [[maybe_unused]] std::uint64_t end) const override {
    return with_set(set, [&]([[maybe_unused]] auto&& tokens) {
      if constexpr (!is_text) {
        for (const auto token : tokens) {
          if (static_cast<std::uint64_t>(token) >= end) return false;
        }
      }
      return !is_text;
    });
  }

  void read(std::size_t set, char* /*room*/, token_taker take) const override {
    with_set(set, [&](auto&& tokens) {
      auto token = std::ranges::begin(tokens);
      for (auto left = static_cast<std::size_t>(std::ranges::size(tokens)); left > 0;) {
        const std::size_t count = std::min(left, hashed_tokens::most);
        if constexpr (is_text) {
          token_batch batch;
          for (std::size_t i = 0; i < count; ++i, ++token) {
            const std::string_view text = *token;
            batch.add(hash_token(text), text);
          }
          take(batch.take());
        } else {
          std::array<std::uint64_t, hashed_tokens::most> hashes;
          for (std::size_t i = 0; i < count; ++i, ++token) hashes[i] = hash_integer(static_cast<std::uint64_t>(*token));
          take({{hashes.data(), count}});
        }
        left -= count;
      }
    });
  }

 private:
  static constexpr bool is_text = text_token<token_of<R>>;

  static constexpr bool are_arrays = !is_text && std::same_as<token_of<R>, token_of<S>> &&
                                     std::ranges::contiguous_range<set_of<R>> &&
                                     std::ranges::contiguous_range<set_of<S>>;

  /// Empty unless all sets are arrays of one type of integer.
  [[nodiscard]] std::span<const token_of<R>> as_array([[maybe_unused]] std::size_t set) const {
    if constexpr (are_arrays) {
      return with_set(set, [](auto&& tokens) {
        return std::span<const token_of<R>>(std::ranges::data(tokens), std::ranges::size(tokens));
      });
    }
    return {};
  }

  template <class Use>
  auto with_set(std::size_t set, Use use) const {
    const auto at = [set = set < counts[0] ? set : set - counts[0]]<class Sets>(Sets& sets) -> decltype(auto) {
      return std::ranges::begin(sets)[static_cast<std::ranges::range_difference_t<Sets>>(set)];
    };
    if constexpr (std::same_as<R, S>) {
      return use(at(set < counts[0] ? r_ : *s_));
    } else {
      return set < counts[0] ? use(at(r_)) : use(at(*s_));
    }
  }

  R& r_;
  S* s_;
};

/// `s` is null for a self-join. Sets of other tokens have no source, and nor have integers of mixed signs that need 65
/// bits together.
template <indexable_collection R, indexable_collection S>
  requires(integer_token<common_token<token_of<R>, token_of<S>>> && integer_token<token_of<R>> &&
           integer_token<token_of<S>>) ||
          (text_token<token_of<R>> && text_token<token_of<S>>)
std::unique_ptr<token_source> source_of(R& r, S* s) {
  return std::unique_ptr<token_source>(new stored_source<R, S>(r, s));
}

}  // namespace setjoin::detail
