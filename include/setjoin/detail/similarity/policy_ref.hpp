// A policy of any type behind one type, so that the engine is compiled once for all measures.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <type_traits>
#include <utility>

#include "setjoin/match.hpp"
#include "setjoin/similarity/measures.hpp"
#include "setjoin/similarity/policy.hpp"
#include "setjoin/weighted.hpp"

namespace setjoin {
class any_policy;
}  // namespace setjoin

namespace setjoin::detail {

template <class Policy>
constexpr bool is_symmetric(const Policy& policy) {
  if constexpr (requires { policy.symmetric(); }) {
    return policy.symmetric();
  } else if constexpr (requires { policy.symmetric; }) {
    return policy.symmetric;
  } else {
    return false;
  }
}

template <class Policy>
inline constexpr bool is_weighted = false;
template <class Policy, class Weights>
inline constexpr bool is_weighted<weighted<Policy, Weights>> = true;

/// The policy itself, without any weights.
template <class Policy>
const auto& unweighted(const Policy& policy) noexcept {
  if constexpr (is_weighted<Policy>) {
    return policy.policy;
  } else {
    return policy;
  }
}

template <class Policy>
using unweighted_type = std::remove_cvref_t<decltype(unweighted(std::declval<const Policy&>()))>;

/// True for a policy. For any other type, the one compile error that its user should read.
template <class Policy>
consteval bool check_policy() {
  constexpr bool is_policy = similarity_policy<Policy>;  // So that the error does not spell the concept out.
  static_assert(!is_weighted<Policy>,
                "setjoin: weights are not supported here: an index and setjoin::external take a plain policy, and "
                "weights do not nest");
  static_assert(is_policy || is_weighted<Policy>,
                "setjoin: the measure must be a similarity policy, such as setjoin::jaccard{0.8}: it needs the const "
                "members accepts(overlap, r_size, s_size) and score(overlap, r_size, s_size)");
  return is_policy;
}

/// The library's own measures, whose promise needs no trial. A class that derives from one is not.
template <class Policy>
inline constexpr bool is_shipped_policy =
    std::same_as<Policy, jaccard> || std::same_as<Policy, cosine> || std::same_as<Policy, dice> ||
    std::same_as<Policy, overlap> || std::same_as<Policy, containment> || std::same_as<Policy, overlap_coefficient>;

/// A match that has no score yet.
struct unscored_match {
  std::uint32_t r;
  std::uint32_t s;
  std::uint32_t overlap;
  std::uint32_t r_size;
  std::uint32_t s_size;
};

// A policy may take narrower integers than size_t, for every size fits in 31 bits.
#ifdef __GNUC__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wconversion"
#pragma GCC diagnostic ignored "-Wsign-conversion"
#endif

/// Refers to a policy, which must outlive it. The hot loops read tables made from it, so its calls cost little.
class policy_ref {
 public:
  struct identity_words {
    std::uintptr_t type = 0;
    std::array<std::uint64_t, 2> value{};

    bool operator==(const identity_words&) const = default;
  };

  template <class Policy>
    requires(!std::same_as<Policy, policy_ref> && !std::same_as<Policy, any_policy> && similarity_policy<Policy>)
  explicit policy_ref(const Policy& policy)
      : policy_(std::addressof(policy)),
        accepts_([](const void* self, std::size_t overlap, std::size_t r_size, std::size_t s_size) {
          return static_cast<bool>(static_cast<const Policy*>(self)->accepts(overlap, r_size, s_size));
        }),
        score_([](const void* self, std::size_t overlap, std::size_t r_size, std::size_t s_size) {
          return static_cast<double>(static_cast<const Policy*>(self)->score(overlap, r_size, s_size));
        }),
        score_all_(&score_all_with<Policy>),
        bytes_(std::is_empty_v<Policy>                          ? 0
               : std::is_trivially_copy_constructible_v<Policy> ? sizeof(Policy)
                                                                : opaque),
        symmetric_(is_symmetric(policy)),
        is_shipped_(is_shipped_policy<Policy>),
        trusted_(is_shipped_) {
    static_assert(!is_shipped_policy<Policy> || sizeof(Policy) <= sizeof(identity_words::value));
  }

  template <std::same_as<any_policy> Any>
  explicit policy_ref(const Any& policy) : policy_ref(policy.calls_) {}

  [[nodiscard]] bool accepts(std::size_t overlap, std::size_t r_size, std::size_t s_size) const {
    return accepts_(policy_, overlap, swapped_ ? s_size : r_size, swapped_ ? r_size : s_size);
  }
  [[nodiscard]] double score(std::size_t overlap, std::size_t r_size, std::size_t s_size) const {
    return score_(policy_, overlap, swapped_ ? s_size : r_size, swapped_ ? r_size : s_size);
  }
  /// Scores a batch with one call.
  void score_all(const unscored_match* pairs, std::size_t count, match* out) const {
    score_all_(policy_, swapped_, pairs, count, out);
  }

  [[nodiscard]] bool symmetric() const noexcept { return symmetric_; }

  [[nodiscard]] bool is_swapped() const noexcept { return swapped_; }

  /// Whether it is known to keep its promise.
  [[nodiscard]] bool is_trusted() const noexcept { return trusted_; }

  [[nodiscard]] policy_ref trusted() const noexcept {
    policy_ref other = *this;
    other.trusted_ = true;
    return other;
  }

  /// A hash of the policy's type and value, or 0 if its bytes do not show its value.
  [[nodiscard]] std::uint64_t fingerprint() const noexcept {
    constexpr std::size_t most_bytes = 64;
    constexpr std::uint64_t fnv_prime = 0x100'0000'01b3;
    if (bytes_ > most_bytes) return 0;
    std::uint64_t hash = reinterpret_cast<std::uintptr_t>(accepts_) * fnv_prime;
    for (std::size_t at = 0; at < bytes_; ++at)
      hash = (hash ^ static_cast<const unsigned char*>(policy_)[at]) * fnv_prime;
    return hash;
  }

  /// Two policies with one identity decide alike. A user's has the type 0, as it may depend on more than its bytes.
  [[nodiscard]] identity_words identity() const noexcept {
    identity_words own;
    if (!is_shipped_ || swapped_) return own;
    own.type = reinterpret_cast<std::uintptr_t>(accepts_);
    std::memcpy(own.value.data(), policy_, bytes_);
    return own;
  }

  /// The same policy with R and S in each other's place.
  [[nodiscard]] policy_ref swapped() const noexcept {
    policy_ref other = *this;
    other.swapped_ = !swapped_;
    return other;
  }

 private:
  static constexpr std::size_t opaque = ~std::size_t{0};

  template <class Policy>
  static void score_all_with(const void* self, bool swapped, const unscored_match* pairs, std::size_t count,
                             match* out) {
    const Policy& policy = *static_cast<const Policy*>(self);
    for (std::size_t i = 0; i < count; ++i) {
      const unscored_match pair = pairs[i];
      const std::size_t overlap = pair.overlap;
      const std::size_t r_size = swapped ? pair.s_size : pair.r_size;
      const std::size_t s_size = swapped ? pair.r_size : pair.s_size;
      out[i] = {pair.r, pair.s, overlap, static_cast<double>(policy.score(overlap, r_size, s_size))};
    }
  }

  const void* policy_;
  bool (*accepts_)(const void*, std::size_t, std::size_t, std::size_t);
  double (*score_)(const void*, std::size_t, std::size_t, std::size_t);
  void (*score_all_)(const void*, bool, const unscored_match*, std::size_t, match*);
  std::size_t bytes_;
  bool symmetric_;
  bool is_shipped_;
  bool trusted_;
  bool swapped_ = false;
};

#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif

}  // namespace setjoin::detail
