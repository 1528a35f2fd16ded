// The text kernels: for any CPU, for AVX2, and with the byte shuffles of AVX-512.
#include <cstring>

#include "setjoin/detail/simd/avx2_words.hpp"
#include "setjoin/detail/simd/cpu.hpp"

#ifdef SETJOIN_X86_KERNELS
#include <immintrin.h>
#endif

namespace setjoin::detail {

/// `spaces` are those of the first `padding_bytes` of a text that has `rest` more. Its end ends a word too.
constexpr std::uint64_t word_ends(std::uint64_t spaces, std::size_t rest) noexcept {
  return rest >= padding_bytes ? spaces : (spaces & ((std::uint64_t{1} << rest) - 1)) | std::uint64_t{1} << rest;
}

/// A shingle's sum is that of all words up to its end, less what those before it have grown to. So only one product of
/// each step has to wait for the step before.
class shingle_roller {
 public:
  using sum_list = std::array<std::uint64_t, text_kernels::most_words>;

  shingle_roller(std::size_t length, sum_list& room, std::uint64_t* hashes) noexcept
      : behind_(length - 1), sums_before_(room.data()), hashes_(hashes) {
    for (std::size_t i = 0; i < length; ++i) growth_ *= hash_multiplier;
  }

  /// Takes the hash of each word in turn.
  SETJOIN_ALWAYS_INLINE void add(std::size_t word, std::uint64_t hash) noexcept {
    sums_before_[word] = sum_;
    sum_ = sum_ * hash_multiplier + hash;
    if (word >= behind_) hashes_[word - behind_] = hash_integer(sum_ - growth_ * sums_before_[word - behind_]);
  }

 private:
  std::size_t behind_;
  std::uint64_t* sums_before_;
  std::uint64_t* hashes_;
  std::uint64_t growth_ = 1;
  std::uint64_t sum_ = 0;
};

namespace portable_text {

inline void blank_all_but_words(std::string_view text, char* out) {
  change_bytes(text, out, [](char byte) { return as_in_word(byte); });
}

inline char* squeeze_spaces(std::string_view text, bool follows_word, char* out) {
  constexpr std::size_t step = padding_bytes / 2;  // A fixed size is copied without a call.
  std::uint64_t is_open = follows_word ? 1 : 0;
  for (std::size_t base = 0; base < text.size(); base += padding_bytes) {
    const char* const bytes = text.data() + base;
    const std::uint64_t filled = ~bytes_where(bytes, [](char each) { return each == ' '; });
    const std::uint64_t kept = filled | filled << 1 | is_open;
    is_open = filled >> (padding_bytes - 1);
    for (std::uint64_t firsts = kept & ~(kept << 1), lasts = kept & ~(kept >> 1); firsts != 0;
         firsts &= firsts - 1, lasts &= lasts - 1) {
      const auto first = static_cast<std::size_t>(std::countr_zero(firsts));
      const std::size_t size = static_cast<std::size_t>(std::countr_zero(lasts)) + 1 - first;
      std::memcpy(out, bytes + first, step);
      if (size > step) std::memcpy(out + step, bytes + first + step, step);
      out += size;
    }
  }
  return out;
}

inline std::size_t list_words(std::string_view text, std::size_t& next, const char** out, std::size_t enough) {
  constexpr std::uint64_t last_bit = std::uint64_t{1} << 63;
  std::size_t found = 0;
  for (; next <= text.size() && found < enough; next += padding_bytes) {
    const char* const bytes = text.data() + next;
    std::uint64_t ends = word_ends(bytes_where(bytes, [](char each) { return each == ' '; }), text.size() - next);
    const char** start = out + found;
    found += count_bits(ends);
    while (ends != 0) {
      SETJOIN_UNROLL(14)  // Mostly more than there are, so that the loop around it runs once.
      for (std::size_t i = 0; i < 14; ++i, ends &= ends - 1) *start++ = bytes + 1 + std::countr_zero(ends | last_bit);
    }
  }
  return found;
}

inline void hash_shingles(word_starts starts, std::size_t length, std::uint64_t* hashes) {
  shingle_roller::sum_list sums;
  shingle_roller roller(length, sums, hashes);
  for (std::size_t i = 0; i + 1 < starts.size(); ++i) roller.add(i, hash_word({starts[i], starts[i + 1] - 1}));
}

inline constexpr text_kernels kernels{blank_all_but_words, squeeze_spaces, list_words, hash_shingles};

}  // namespace portable_text

#ifdef SETJOIN_X86_KERNELS
#define SETJOIN_TARGET __attribute__((target("avx2,bmi,bmi2,popcnt")))

namespace avx2_text {

using namespace avx2_words;

SETJOIN_TARGET inline void blank_all_but_words(std::string_view text, char* out) {
  change_bytes(text, out, [](char byte) { return as_in_word(byte); });
}

SETJOIN_TARGET SETJOIN_ALWAYS_INLINE std::uint64_t spaces_at(const char* bytes) {
  const __m256i spaces = _mm256_set1_epi8(' ');
  const auto low = static_cast<std::uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(raw(load(bytes)), spaces)));
  const auto high = static_cast<std::uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(raw(load(bytes + 32)), spaces)));
  return std::uint64_t{high} << 32 | low;
}

SETJOIN_TARGET inline char* squeeze_spaces(std::string_view text, bool follows_word, char* out) {
  std::uint64_t is_open = follows_word ? 1 : 0;
  for (std::size_t base = 0; base < text.size(); base += padding_bytes) {
    const char* const bytes = text.data() + base;
    const std::uint64_t filled = ~spaces_at(bytes);
    const std::uint64_t kept = filled | filled << 1 | is_open;
    is_open = filled >> (padding_bytes - 1);
    SETJOIN_UNROLL(8)
    for (std::size_t at = 0; at < padding_bytes; at += 8) {
      const auto mask = static_cast<std::uint8_t>(kept >> at);
      _mm_storeu_si64(out, _mm_shuffle_epi8(_mm_loadu_si64(bytes + at), _mm_loadu_si64(&positions_of_mask[mask])));
      out += __builtin_popcountll(mask);
    }
  }
  return out;
}

/// No word is empty, so at most four end within eight bytes.
SETJOIN_TARGET inline std::size_t list_words(std::string_view text, std::size_t& next, const char** out,
                                             std::size_t enough) {
  std::size_t found = 0;
  std::size_t base = next;
  for (; base <= text.size() && found < enough; base += padding_bytes) {
    const char* const bytes = text.data() + base;
    const std::uint64_t ends = word_ends(spaces_at(bytes), text.size() - base);
    vec after = vec{} + reinterpret_cast<std::uintptr_t>(bytes + 1);
    SETJOIN_UNROLL(8)
    for (std::size_t at = 0; at < padding_bytes; at += 8, after += 8) {
      const auto mask = static_cast<std::uint8_t>(ends >> at);
      store(static_cast<void*>(out + found),
            after + wrap(_mm256_cvtepu8_epi64(_mm_loadu_si32(&positions_of_mask[mask]))));
      found += static_cast<std::size_t>(__builtin_popcountll(mask));
    }
  }
  next = base;
  return found;
}

/// hash_word for four words, from the first 16 bytes of each. A longer one is hashed by itself.
SETJOIN_TARGET SETJOIN_ALWAYS_INLINE void hash_words(const char* const* starts, std::uint64_t* out) {
  const auto sixteen = [&](std::size_t i) { return reinterpret_cast<const __m128i*>(starts[i]); };
  const __m256i even = _mm256_loadu2_m128i(sixteen(2), sixteen(0));
  const __m256i odd = _mm256_loadu2_m128i(sixteen(3), sixteen(1));
  const __m256i low = _mm256_unpacklo_epi64(even, odd);
  const __m256i high = _mm256_unpackhi_epi64(even, odd);

  const vec size = load(static_cast<const void*>(starts + 1)) - load(static_cast<const void*>(starts)) - 1;
  const vec bits_past_eight = wrap(_mm256_subs_epu16(raw(size << 3), raw(vec{} + 64)));
  const vec mask = ~wrap(_mm256_sllv_epi64(raw(~vec{}), raw(size << 3)));  // To shift by 64 or more leaves 0.
  const vec last_eight =
      wrap(_mm256_srlv_epi64(low, raw(bits_past_eight))) | wrap(_mm256_sllv_epi64(high, raw(64 - bits_past_eight)));
  const vec hash = ((wrap(low) & mask) + size) * hash_multiplier;
  store(out, (hash << word_hash_rotation | hash >> (64 - word_hash_rotation)) + (last_eight & mask));

  auto others = static_cast<unsigned>(_mm256_movemask_pd(_mm256_castsi256_pd(raw(16 - size))));
  for (; others != 0; others &= others - 1) {
    const auto i = static_cast<std::size_t>(__builtin_ctz(others));
    out[i] = hash_word({starts[i], starts[i + 1] - 1});
  }
}

SETJOIN_TARGET inline void hash_shingles(word_starts starts, std::size_t length, std::uint64_t* hashes) {
  const std::size_t count = starts.size() - 1;
  shingle_roller::sum_list sums;
  shingle_roller roller(length, sums, hashes);
  alignas(vec) std::array<std::uint64_t, text_kernels::most_words> words;
  std::size_t hashed = 0;
  for (; hashed + lanes <= count; hashed += lanes) hash_words(&starts[hashed], &words[hashed]);
  for (; hashed < count; ++hashed) words[hashed] = hash_word({starts[hashed], starts[hashed + 1] - 1});
  SETJOIN_UNROLL(4)
  for (std::size_t i = 0; i < count; ++i) roller.add(i, words[i]);
}

inline constexpr text_kernels kernels{blank_all_but_words, squeeze_spaces, list_words, hash_shingles};

}  // namespace avx2_text

#undef SETJOIN_TARGET
#define SETJOIN_TARGET __attribute__((target("bmi,bmi2,popcnt,avx512f,avx512bw,avx512dq,avx512vbmi,avx512vbmi2")))

namespace avx512_text {

inline constexpr std::size_t lanes = 8;
inline constexpr __mmask8 all_lanes = 0xff;
inline constexpr std::uint64_t rising_bytes = 0x0706'0504'0302'0100;
using vec = std::uint64_t __attribute__((vector_size(64)));

SETJOIN_TARGET SETJOIN_ALWAYS_INLINE __m512i raw(vec value) { return reinterpret_cast<__m512i>(value); }
SETJOIN_TARGET SETJOIN_ALWAYS_INLINE vec wrap(__m512i value) { return reinterpret_cast<vec>(value); }

SETJOIN_TARGET inline char* squeeze_spaces(std::string_view text, bool follows_word, char* out) {
  std::uint64_t is_open = follows_word ? 1 : 0;
  for (std::size_t base = 0; base < text.size(); base += padding_bytes) {
    const __m512i bytes = _mm512_loadu_si512(text.data() + base);
    const std::uint64_t filled = _mm512_cmpneq_epi8_mask(bytes, _mm512_set1_epi8(' '));
    const std::uint64_t kept = filled | filled << 1 | is_open;
    is_open = filled >> (padding_bytes - 1);
    _mm512_storeu_si512(out, _mm512_maskz_compress_epi8(kept, bytes));
    out += __builtin_popcountll(kept);
  }
  return out;
}

SETJOIN_TARGET inline std::size_t list_words(std::string_view text, std::size_t& next, const char** out,
                                             std::size_t enough) {
  constexpr __mmask64 lowest_bytes = each_byte;
  const vec lane{0, 1, 2, 3, 4, 5, 6, 7};
  const vec positions = lane * (lanes * each_byte) + rising_bytes;
  std::size_t found = 0;
  std::size_t base = next;
  for (; base <= text.size() && found < enough; base += padding_bytes) {
    const char* const bytes = text.data() + base;
    const std::uint64_t ends =
        word_ends(_mm512_cmpeq_epi8_mask(_mm512_loadu_si512(bytes), _mm512_set1_epi8(' ')), text.size() - base);
    const __m512i listed = _mm512_maskz_compress_epi8(ends, raw(positions));
    const auto count = static_cast<std::size_t>(__builtin_popcountll(ends));
    // Two vectors at a time are nearly always all.
    for (std::size_t done = 0; done == 0 || done < count; done += 2 * lanes) {
      for (std::size_t first = done; first != done + 2 * lanes; first += lanes) {
        const vec offsets = wrap(_mm512_maskz_permutexvar_epi8(lowest_bytes, raw(lane + first), listed));
        _mm512_storeu_si512(static_cast<void*>(out + found + first),
                            raw(offsets + reinterpret_cast<std::uintptr_t>(bytes + 1)));
      }
    }
    found += count;
  }
  next = base;
  return found;
}

/// hash_word for one to eight words. Their bytes are picked from two vectors; the few words that are too long or too
/// far for that are hashed one by one.
SETJOIN_TARGET SETJOIN_ALWAYS_INLINE void hash_words(word_starts starts, std::uint64_t* out) {
  const char* const bytes = starts.front();
  const auto used = static_cast<__mmask8>((1U << (starts.size() - 1)) - 1);
  const void* const own_starts = static_cast<const void*>(starts.data());
  const void* const next_starts = static_cast<const void*>(starts.data() + 1);
  const vec first = wrap(_mm512_maskz_loadu_epi64(used, own_starts)) - reinterpret_cast<std::uintptr_t>(bytes);
  const vec end = wrap(_mm512_maskz_loadu_epi64(used, next_starts)) - reinterpret_cast<std::uintptr_t>(bytes + 1);
  const vec size = end - first;
  const vec head = size < 8 ? size : 8;
  const vec mask = ~wrap(_mm512_maskz_sllv_epi64(all_lanes, _mm512_set1_epi64(-1), raw(head << 3)));

  const __m512i low = _mm512_loadu_si512(bytes);
  const __m512i high = _mm512_loadu_si512(bytes + (starts.back() - bytes > 64 ? 64 : 0));
  const vec first_eight = wrap(_mm512_permutex2var_epi8(low, raw(first * each_byte + rising_bytes), high));
  const vec last_eight = wrap(_mm512_permutex2var_epi8(low, raw((end - head) * each_byte + rising_bytes), high));
  const vec hash = ((first_eight & mask) + size) * hash_multiplier;
  _mm512_storeu_si512(out, raw((hash << word_hash_rotation | hash >> (64 - word_hash_rotation)) + (last_eight & mask)));

  unsigned others = _mm512_mask_cmpgt_epu64_mask(used, raw(size), _mm512_set1_epi64(16));
  others |= _mm512_mask_cmpgt_epu64_mask(used, raw(end), _mm512_set1_epi64(128));
  for (; others != 0; others &= others - 1) {
    const auto i = static_cast<std::size_t>(__builtin_ctz(others));
    out[i] = hash_word({starts[i], starts[i + 1] - 1});
  }
}

/// Each sum is made afresh, by Horner's rule.
SETJOIN_TARGET inline void hash_shingles(word_starts starts, std::size_t length, std::uint64_t* hashes) {
  const std::size_t count = starts.size() - 1;
  alignas(vec) std::array<std::uint64_t, text_kernels::most_words + lanes> words;
  std::size_t hashed = 0;
  for (; hashed < count; hashed += lanes)
    hash_words(starts.subspan(hashed, std::min(lanes, count - hashed) + 1), &words[hashed]);
  _mm512_storeu_si512(&words[hashed], _mm512_setzero_si512());
  for (std::size_t first = 0; first + length <= count; first += lanes) {
    vec sum = wrap(_mm512_loadu_si512(&words[first]));
    for (std::size_t i = 1; i < length; ++i) sum = sum * hash_multiplier + wrap(_mm512_loadu_si512(&words[first + i]));
    _mm512_storeu_si512(hashes + first, raw((sum ^ sum >> 32) * hash_multiplier));  // As hash_integer.
  }
}

inline constexpr text_kernels kernels{avx2_text::blank_all_but_words, squeeze_spaces, list_words, hash_shingles};

}  // namespace avx512_text

#undef SETJOIN_TARGET
#endif

SETJOIN_ENGINE const text_kernels& text_kernels_for_cpu() noexcept {
#ifdef SETJOIN_X86_KERNELS
  if (this_cpu().avx512_bytes) return avx512_text::kernels;
  if (this_cpu().avx2) return avx2_text::kernels;
#endif
  return portable_text::kernels;
}

}  // namespace setjoin::detail
