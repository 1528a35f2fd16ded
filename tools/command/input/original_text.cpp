#include "input/original_text.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <memory>
#include <span>
#include <string>
#include <utility>

#include "errors.hpp"
#include "input/decoder.hpp"
#include "input/unpacker.hpp"

namespace setjoin::command {
namespace {

/// Makes `bytes` keep its blocks, and returns what gives them again. They stay cut as they were, so that each guess
/// about them comes out the same.
std::function<source(byte_counter)> recorded(source& bytes) {
  const auto blocks = std::make_shared<std::deque<std::string>>();
  bytes = [blocks, inner = std::move(bytes)] { return std::string_view(blocks->emplace_back(inner())); };
  return [blocks](const byte_counter& /*of_unknown_total*/) {
    return [blocks, next = std::size_t{0}]() mutable {
      return next < blocks->size() ? std::string_view((*blocks)[next++]) : std::string_view();
    };
  };
}

/// The same in a scratch file.
std::function<source(byte_counter)> spilled(source& bytes) {
  const auto file = std::make_shared<scratch_file>(scratch_folder(), 0);
  bytes = [file, inner = std::move(bytes)] {
    const std::string_view block = inner();
    file->append(block);
    return block;
  };
  return [file](const byte_counter& /*of_unknown_total*/) {
    return [file, block = std::string(), done = std::uint64_t{0}]() mutable {
      block.resize(static_cast<std::size_t>(std::min<std::uint64_t>(file->size() - done, block_bytes)));
      file->read(std::exchange(done, done + block.size()), std::span(block));
      return std::string_view(block);
    };
  };
}

/// Follows a JSON array that is known to be well formed, from block to block. An item that is dropped takes a comma
/// along, and the layout of the others stays.
class array_filter {
 public:
  array_filter(const original_text::row_test& is_kept, std::size_t wrapper_bytes)
      : is_kept_(is_kept), wrapper_bytes_(wrapper_bytes) {}

  /// The result lasts until the next call.
  std::string_view kept_of(std::string_view block) {
    kept_.clear();
    for (const char byte : block) {
      if (depth_ == 0) {
        take_outside_array(byte);
      } else if (depth_ == 1 && !is_in_string_) {
        take_between_items(byte);
      } else {
        if (is_keeping_) kept_ += byte;
        follow(byte);
      }
    }
    return kept_;
  }

 private:
  void take_outside_array(char byte) {
    kept_ += byte;
    if (is_past_array_ || (outside_bytes_ == 0 && is_ascii_space(byte))) return;
    if (outside_bytes_++ == wrapper_bytes_) depth_ = 1;
  }

  /// Commas and spaces wait, since what follows decides whether they stay.
  void take_between_items(char byte) {
    if (is_ascii_space(byte) || byte == ',') {
      waiting_ += byte;
      is_item_due_ |= byte == ',';
      return;
    }
    is_past_array_ = byte == ']';
    if (is_past_array_) {
      is_keeping_ = true;
    } else if (std::exchange(is_item_due_, false)) {
      is_keeping_ = is_kept_(item_++);
      if (is_keeping_ && !std::exchange(has_kept_, true)) std::erase(waiting_, ',');
    }
    if (is_keeping_) kept_.append(waiting_) += byte;
    waiting_.clear();
    follow(byte);
  }

  void follow(char byte) {
    if (std::exchange(is_escaped_, false)) return;
    if (byte == '"') is_in_string_ = !is_in_string_;
    if (is_in_string_) {
      is_escaped_ = byte == '\\';
    } else if (byte == '[' || byte == '{') {
      ++depth_;
    } else if (byte == ']' || byte == '}') {
      --depth_;
    }
  }

  const original_text::row_test& is_kept_;
  std::size_t wrapper_bytes_;
  std::string kept_;
  std::string waiting_;
  std::size_t outside_bytes_ = 0;
  std::size_t item_ = 0;
  std::size_t depth_ = 0;
  bool is_keeping_ = true;
  bool has_kept_ = false;
  bool is_item_due_ = true;
  bool is_past_array_ = false;
  bool is_in_string_ = false;
  bool is_escaped_ = false;
};

}  // namespace

original_text::original_text(input_file& file, const input_spec& spec, scratch_file& row_lines, bool spills)
    : name_(spec.name()),
      encoding_(spec.encoding),
      skips_bad_(spec.skips_bad),
      zstd_window_bits_(spec.zstd_window_bits),
      bytes_again_(file.again ? file.again
                   : spills   ? spilled(file.bytes)
                              : recorded(file.bytes)),
      row_lines_(&row_lines),
      first_in_row_lines_(row_lines.size()) {}

void original_text::set_layout(packing packed, input_format format, std::size_t wrapper_bytes) {
  packed_ = packed;
  format_ = format;
  wrapper_bytes_ = wrapper_bytes;
}

void original_text::add_rows(const std::vector<std::uint64_t>& first_lines) {
  row_count_ += first_lines.size();
  if (format_ != input_format::json) row_lines_->append_values(std::span(first_lines));
}

void original_text::copy(const row_test& is_kept, const text_taker& take, const byte_counter& progress) const try {
  const source bytes = unpacked(bytes_again_(progress), zstd_window_bits_);
  const source passing_mark = [&, is_first = true]() mutable {
    const std::string_view block = bytes();
    if (std::exchange(is_first, false) && block.starts_with(byte_order_mark)) take(byte_order_mark);
    return block;
  };
  source text = decoded(
      passing_mark, encoding_, [](const std::string& /*noted_before*/) {},
      skips_bad_ ? bad_bytes::passed_on : bad_bytes::refused);
  if (format_ != input_format::json) return copy_lines(std::move(text), is_kept, take);

  array_filter items(is_kept, wrapper_bytes_);
  take(items.kept_of(without_marks(text())));
  for (std::string_view block = text(); !block.empty(); block = text()) take(items.kept_of(block));
} catch (const content_error& error) {
  throw run_error(name_ + ", when read again: " + error.what());
}

/// A row reaches to the start of the next, so any blank lines below it go with it. Comments stay.
void original_text::copy_lines(source text, const row_test& is_kept, const text_taker& take) const {
  const bool has_comments = format_ == input_format::pairs || format_ == input_format::fps;
  line_reader lines(std::move(text));
  std::string kept;
  std::array<std::uint64_t, 4096> first_lines{};
  const auto load_lines_from = [&](std::size_t row) {
    row_lines_->read(first_in_row_lines_ + row * sizeof first_lines[0],
                     std::span(first_lines).first(std::min(first_lines.size(), row_count_ - row)));
  };
  load_lines_from(0);
  bool is_keeping = true;
  for (std::size_t row = 0; const auto next = lines.next();) {
    if (row < row_count_ && first_lines[row % first_lines.size()] == next->number) {
      is_keeping = is_kept(row++);
      if (row % first_lines.size() == 0) load_lines_from(row);
    }
    if (!is_keeping && !(has_comments && trimmed(next->text).starts_with('#'))) continue;
    const std::string_view written = next->number == 1 ? next->text : next->as_written();
    if (written.size() >= block_bytes) {
      take(std::exchange(kept, {}));
      take(written);
    } else {
      kept += written;
    }
    kept += next->ending;
    if (kept.size() < block_bytes) continue;
    take(kept);
    kept.clear();
  }
  take(kept);
}

}  // namespace setjoin::command
