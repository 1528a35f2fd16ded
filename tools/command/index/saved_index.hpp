#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include <setjoin/detail/index/entry_points.hpp>
#include <setjoin/detail/text/token_texts.hpp>

namespace setjoin::command {

/// Sets as the command has read them, and the text of each of their tokens.
struct text_sets {
  std::span<const detail::set_view> sets;
  const detail::token_texts& texts;
};

/// A search_index whose type of token is known only at run time. An integer is the token that its decimal digits are.
class saved_index {
 public:
  /// An empty index of text.
  saved_index() = default;

  /// Throws std::runtime_error, which names the file and its fault.
  saved_index(const std::string& path, const detail::task_runner& runner);

  void write(detail::byte_sink sink) const;

  /// Gives the sets the next positions. Throws run_error for a token that an index of integers cannot hold.
  void add(const detail::task_runner& runner, text_sets more);

  /// R in the index's ids, for `answer`.
  detail::numbered_side look_up(const detail::task_runner& runner, text_sets r) const;

  stats answer(std::span<const detail::set_view> r, const detail::query_goal& asked, const options& given,
               detail::pair_output output) const;

  // As search_index has them.
  std::size_t size() const { return detail::facts_of(*core_).live_sets; }
  std::size_t next_position() const { return detail::facts_of(*core_).next_position; }
  bool contains(std::size_t position) const { return detail::is_live_in(*core_, position); }
  void attach(std::string_view name, std::string_view bytes) { attachments_.set(name, bytes); }
  std::string_view attachment(std::string_view name) const { return attachments_.get(name); }

 private:
  template <bool IsConst, class Self>
  static detail::saved_front<IsConst> front_of(Self& self);

  bool holds_text() const { return type_.kind == detail::token_type::text; }
  std::size_t universe() const { return holds_text() ? strings_.size() : integers_.size(); }
  std::uint32_t find(std::string_view token) const;
  std::uint32_t intern(std::string_view token);

  detail::token_type type_;
  detail::token_table<std::string_view> strings_;  ///< Only one of these two is used.
  detail::token_table<std::uint64_t> integers_;
  detail::attachment_list attachments_;
  detail::core_pointer core_ = detail::copy_core(nullptr);
};

/// Whether the file's name or its first bytes say so. It takes nothing from a pipe.
bool is_saved_index(const std::string& path);

}  // namespace setjoin::command
