// A search_index with what the command keeps beside one.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include <setjoin/search_index.hpp>
#include "common/saved_records.hpp"

#include "common/saved_index.hpp"
#include "common/token_doubts.hpp"
#include "index_lock.hpp"
#include "questions.hpp"

namespace setjoin::python {

/// Any threads may call any members at once, but none with the GIL: one that holds the lock may be waiting for it.
class shared_index {
 public:
  shared_index(const column& records, const reading& how, const token_origin& origin, unsigned threads,
               control& progress);

  /// These two throw std::invalid_argument for what is no index that this release can read.
  shared_index(const std::filesystem::path& file, unsigned threads);
  explicit shared_index(std::string_view bytes);

  void save(const std::filesystem::path& file);
  [[nodiscard]] std::string to_bytes();

  /// Here and in `query`, the column has one row. With no id, the record goes by its number. Throws
  /// std::invalid_argument if a live record has that id.
  std::size_t insert(const column& record, const std::string& id);
  bool erase(std::size_t position);

  /// With `k`, the best so many.
  [[nodiscard]] pair_columns query(const column& record, const any_policy& measure, std::optional<std::size_t> k) const;

  /// They take the question's R, and read it as the index's own records were read.
  [[nodiscard]] pair_columns join(const question& asked, control& progress) const;
  [[nodiscard]] pair_columns best(const question& asked, std::size_t k, control& progress) const;

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] std::size_t next_position() const;
  [[nodiscard]] bool contains(std::size_t position) const;

  [[nodiscard]] std::string id_of(std::size_t position) const;
  /// Empty if none was kept.
  [[nodiscard]] std::string text_of(std::size_t position) const;

  [[nodiscard]] const reading& how() const noexcept { return how_; }
  [[nodiscard]] const token_origin& origin() const noexcept { return origin_; }

 private:
  void take_saved(function_ref<text_index()> read);
  void keep_texts(const column& records, std::size_t first_position);

  void check_id_is_free(const std::string& id, bool is_given);
  void attach_records();

  text_index index_;
  growing_records records_;
  reading how_;
  token_origin origin_;
  std::unordered_map<std::string, std::size_t> position_of_id_;  // Of the first `listed_ids_` positions.
  std::size_t listed_ids_ = 0;
  mutable index_lock lock_;
};

}  // namespace setjoin::python
