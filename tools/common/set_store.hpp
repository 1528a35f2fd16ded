// Making the sets of many records, on all threads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <setjoin/detail/text/text_joiner.hpp>
#include <setjoin/detail/text/token_numbering.hpp>
#include <setjoin/detail/text/tokenizer.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/record_sets.hpp"

namespace setjoin::common {

enum class set_form {
  numbered,  ///< Each token becomes an id as it is read. That is the faster way if all will need one.
  spelled,   ///< Each set stays text, as an index takes it.
  packed,    ///< For fingerprints, which stay bytes.
  either,    ///< Spelled if the library is likely to rule most sets out unnumbered, and else numbered.
};

/// Sets that one writer made in a row. It has only one of the three.
struct set_batch {
  detail::encoded_batch numbered;
  std::vector<token_range> spelled;
  std::vector<packed_set> packed;

  [[nodiscard]] std::size_t size() const noexcept { return numbered.sizes.size() + spelled.size() + packed.size(); }
};

/// Owns the sets. Each worker fills batches with a `set_writer`, and they are appended in the order of their sets.
class set_store {
 public:
  /// `shingle_length` is 0 unless the tokens are shingles.
  set_store(const task_runner& runner, set_form form, std::size_t shingle_length);

  /// For a store that has no set yet, and the first batch that was written for it. If long sets of mostly new tokens
  /// are being numbered though they need not be, it turns to spelling them, and says so. That batch and its writer are
  /// then of no use.
  bool starts_again(const set_batch& first);

  /// Not for two threads at once.
  void append(const set_batch& batch);
  [[nodiscard]] std::size_t size() const noexcept { return size_; }

  /// Ends the appending. The members below are for afterwards.
  void finish();

  [[nodiscard]] record_sets sets(std::size_t first, std::size_t count) const;
  /// One set for each of so many records, with the tokens of its rows in their order.
  record_sets merged(const record_sets& rows, std::span<const std::uint32_t> record_of_row, std::size_t records);

  /// Up to `most` of a set's distinct tokens, as they came.
  [[nodiscard]] std::vector<std::string> first_tokens(const record_sets& sets, std::size_t record,
                                                      std::size_t most) const;

  // For numbered sets, until `forget_texts`.
  [[nodiscard]] std::size_t id_count() const noexcept { return numbered_.texts.size(); }
  [[nodiscard]] std::string text_of(std::uint32_t id) const { return numbered_.texts.text_of(id); }
  void forget_texts() { numbered_.texts = {}; }

 private:
  friend class set_writer;

  std::size_t shingle_length_;
  std::size_t size_ = 0;
  std::optional<detail::token_numbering> numbering_;  // Until the numbered sets are finished.
  detail::numbered_tokens numbered_;
  per_worker<arena<char>> texts_;
  std::vector<token_range> spelled_;
  std::vector<packed_set> packed_;
  bool is_packed_;
  bool is_spelled_;
  bool may_start_again_;

  // What merged sets refer to.
  arena<std::uint32_t> merged_ids_;
  arena<id_set> merged_numbered_;
  arena<token_range> merged_spelled_;
};

/// For one worker. Its `add` functions are those of the library's tokenizer.
class set_writer {
 public:
  set_writer(set_store& store, unsigned worker, const detail::fold_function& fold);

  bool add_folded(std::string_view text, const token_rule& rule) {
    return numbers_ ? numbers_->add_folded(text, rule) : joiner_.add_folded(text, rule);
  }
  void add_split(std::string_view text, token_kind kind) {
    numbers_ ? numbers_->add_split(text, kind) : joiner_.add_split(text, kind);
  }
  void add_token(std::string_view token) { numbers_ ? numbers_->add_token(token) : joiner_.add_token(token); }
  void add_number(std::uint64_t number) {
    numbers_ ? numbers_->add_number(number) : joiner_.add_token(std::to_string(number));
  }

  /// A whole set: the positions of the 1s, from the highest bit of the first byte.
  void add_bits(std::span<const std::uint8_t> bytes);

  void end_set();
  /// For spelled sets: forgets what was added to the set that has not ended.
  void clear_set() { joiner_.end_set(kept_); }
  /// The sets that were ended since the last batch. No other may have been begun.
  set_batch end_batch();

  /// A measure of the work that the batch has taken so far: its ids, or its bytes of text.
  [[nodiscard]] std::size_t batch_size() const noexcept { return numbers_ ? encoder_->code_count() : spelled_bytes_; }

 private:
  detail::token_encoder* encoder_ = nullptr;
  std::optional<detail::tokenizer> numbers_;
  detail::text_joiner joiner_;
  arena<char>& kept_;
  std::vector<token_range> spelled_;
  std::size_t spelled_bytes_ = 0;
  bool is_packed_;
  packed_set bits_;
  std::vector<packed_set> packed_;
};

}  // namespace setjoin::common
