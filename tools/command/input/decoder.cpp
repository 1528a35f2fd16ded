#include "input/decoder.hpp"

#include <memory>
#include <utility>

#include "errors.hpp"
#include "input/converter.hpp"
#include "input/sniffing.hpp"
#include "text/unicode.hpp"

namespace setjoin::command {
namespace {

constexpr char escape = '\x1B';  // Shifts between character sets in the 7-bit encodings of ISO 2022.
constexpr auto npos = std::string_view::npos;

constexpr const char* binary_fault =
    "a NUL byte: this is a binary file, not text; export it as CSV or text, remove the NULs, or name its encoding with "
    "--encoding";
constexpr const char* mixed_fault =
    "the file mixes UTF-8 with another encoding; mend this line, or choose one encoding with --encoding";

/// Unless the encoding is marked or named, the first block that is not ASCII decides it.
class decoder {
 public:
  decoder(source bytes, encoding_choice choice, note_taker note, bad_bytes treatment)
      : bytes_(std::move(bytes)), choice_(std::move(choice)), note_(std::move(note)), treatment_(treatment) {}

  std::string_view next() {
    while (fault_.empty() && !at_end_) {
      const std::string_view block = bytes_();
      at_end_ = block.empty();
      if (!std::exchange(started_, true)) inspect_start(block);
      std::string_view text = converter_ ? converted(block) : checked(block);
      if (const std::size_t nul = text.find('\0'); nul != npos && treatment_ == bad_bytes::refused) {
        fault_ = binary_fault;
        text = text.substr(0, nul);
      }
      if (!text.empty()) return text;
    }
    if (!fault_.empty()) throw content_error(fault_);
    return {};
  }

 private:
  void inspect_start(std::string_view block) {
    refuse_known_binary(block);
    if (const auto marked = marked_encoding(block)) return settle_on(*marked);
    if (const std::size_t unit_bytes = unordered_unit_bytes(choice_.name)) {
      choice_.name = likely_byte_order(block, unit_bytes);
    }
    if (!choice_.name.empty() && (!choice_.unless_utf8 || block.find('\0') != npos)) return settle_on(choice_.name);
    if (const auto wide = unmarked_utf16(block)) return guess(*wide);
  }

  void settle_on(const std::string& encoding) {
    encoding_ = encoding;
    if (!names_utf8(encoding)) converter_ = open_converter(encoding);
  }

  void guess(const std::string& encoding) {
    note_("not UTF-8, so read as " + encoding + "; if that is wrong, name the encoding with --encoding");
    settle_on(encoding);
    is_guess_ = true;
  }

  void decide(std::string_view bytes, const utf8_census& census) {
    const bool is_named = !choice_.name.empty();
    const bool is_mostly_utf8 = census.multibyte_characters > 0 && census.multibyte_characters >= census.faults;
    if (is_named && (census.faults > 0 || (!is_mostly_utf8 && bytes.find(escape) != npos))) {
      settle_on(choice_.name);
    } else if (is_mostly_utf8) {
      if (is_named) note_("valid UTF-8, so read as that; to read it as " + choice_.name + ", give --encoding twice");
      settle_on("UTF-8");
    } else if (census.faults > 0 && bytes.find('\0') == npos && looks_western(bytes)) {
      guess("Windows-1252");
    }
  }

  /// The part of the block that is UTF-8. A character that the block's end cuts waits for the next.
  std::string_view checked(std::string_view block) {
    if (!cut_character_.empty()) block = joined_.assign(cut_character_).append(block);
    const std::string_view whole = block.substr(0, at_end_ ? block.size() : complete_utf8_length(block));
    cut_character_ = block.substr(whole.size());
    const utf8_census census = take_census(whole);
    if (encoding_.empty()) decide(whole, census);
    if (converter_) return converted(block);
    if (census.faults == 0 || treatment_ == bad_bytes::passed_on) return whole;
    if (treatment_ == bad_bytes::made_nul) return with_nuls(whole);
    fault_ = why_not_utf8(whole, census);
    return whole.substr(0, census.valid_bytes);
  }

  std::string_view with_nuls(std::string_view bytes) {
    text_.clear();
    for (std::size_t at = 0; at < bytes.size();) {
      const character next = next_character(bytes, at);
      next.code == not_a_character ? text_.append(next.bytes.size(), '\0') : text_.append(next.bytes);
    }
    return text_;
  }

  std::string why_not_utf8(std::string_view bytes, const utf8_census& census) const {
    if (bytes.find('\0') != npos) return binary_fault;
    if (!encoding_.empty()) return "this line is not valid UTF-8; mend it, or name the file's encoding with --encoding";
    const std::string example = likely_encoding(bytes.substr(census.valid_bytes)).value_or("windows-1251, gbk or sjis");
    return "the text is not UTF-8, nor does it look like Windows-1252; name its encoding with --encoding, perhaps " +
           example;
  }

  std::string_view converted(std::string_view block) {
    if (is_guess_ && encoding_ == "Windows-1252") block = before_any_utf8(block);
    text_.clear();
    if (!converter_->convert(block, at_end_, text_)) {
      fault_ = "this line is not valid " + encoding_ + "; mend it, or name the file's encoding with --encoding";
    }
    return text_;
  }

  /// Files of two encodings get glued together, and the UTF-8 part would come out garbled. A code page gives a
  /// character of UTF-8 by chance now and then, but not several in a row.
  std::string_view before_any_utf8(std::string_view block) {
    constexpr std::size_t telling_streak = 4;
    std::size_t streak_start = 0;
    for (std::size_t at = 0, streak = 0; at < block.size();) {
      if (streak == 0) streak_start = at;
      const character next = next_character(block, at);
      streak = next.code == not_a_character ? 0 : streak + (next.bytes.size() > 1 ? 1 : 0);
      if (streak == telling_streak) {
        fault_ = mixed_fault;
        return block.substr(0, streak_start);
      }
    }
    return block;
  }

  source bytes_;
  encoding_choice choice_;
  note_taker note_;
  bad_bytes treatment_;
  std::string encoding_;                  ///< Empty while undecided.
  std::unique_ptr<converter> converter_;  ///< None for UTF-8.
  std::string cut_character_;
  std::string joined_;
  std::string text_;
  std::string fault_;  ///< To be thrown once the text before it has been handed out.
  bool is_guess_ = false;
  bool started_ = false;
  bool at_end_ = false;
};

}  // namespace

source decoded(source bytes, encoding_choice encoding, note_taker note, bad_bytes treatment) {
  auto reader = std::make_shared<decoder>(std::move(bytes), std::move(encoding), std::move(note), treatment);
  return [reader] { return reader->next(); };
}

}  // namespace setjoin::command
