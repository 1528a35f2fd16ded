#include "input/sniffing.hpp"

#include <unicode/ucsdet.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <cstdint>

#include "errors.hpp"
#include "input/converter.hpp"
#include "text/unicode.hpp"

namespace setjoin::command {
namespace {

using namespace std::string_view_literals;

struct signature {
  std::string_view bytes;
  std::string_view meaning;
};

constexpr std::array binary_signatures{
    signature{"PK\x03\x04", "a workbook (.xlsx, .ods) or a zip archive; save the sheet as CSV, or unzip the archive"},
    signature{"\xD0\xCF\x11\xE0", "an Excel workbook (.xls) or another Office file; save the sheet as CSV"},
    signature{"\x89SJX\r\n\x1a\n",
              "a saved index, which only join and best take, as S, and from a file that is not compressed"},
    signature{"PAR1\x15", "a Parquet file; export it as CSV or JSON Lines, or use dedupe_files of the Python package"},
    signature{"SQLite format 3\0"sv, "an SQLite database; export the table as CSV"},
    signature{"%PDF-", "a PDF document; extract its text first"},
    signature{"\xFD\x37\x7A\x58\x5A", "compressed with xz; unpack it, or pipe `xz -dc FILE` in and name the input -"},
    signature{"\x04\x22\x4D\x18", "compressed with lz4; unpack it, or pipe `lz4 -dc FILE` in and name the input -"},
    signature{"ARROW1\0"sv, "an Arrow (Feather) file; export it as CSV or JSON Lines"},
};

// UTF-32LE comes before UTF-16LE, whose mark begins its own.
constexpr std::array byte_order_marks{
    signature{"\xEF\xBB\xBF", "UTF-8"},      signature{"\xFF\xFE\0\0"sv, "UTF-32LE"},
    signature{"\0\0\xFE\xFF"sv, "UTF-32BE"}, signature{"\xFF\xFE", "UTF-16LE"},
    signature{"\xFE\xFF", "UTF-16BE"},
};

/// Whether the 16-bit units, with their high byte at this offset, include much ASCII text and no control codes.
bool reads_as_utf16(std::string_view bytes, std::size_t high) {
  constexpr std::size_t units_per_ascii_character = 8;
  std::size_t ascii_characters = 0;
  std::size_t line_ends = 0;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    if (bytes[at + high] != '\0') continue;
    const char low = bytes[at + 1 - high];
    if (is_control(static_cast<unsigned char>(low)) && !is_ascii_space(low)) return false;
    ascii_characters += is_ascii(low) ? 1U : 0U;
    line_ends += low == '\n' ? 1U : 0U;
  }
  // Were this UTF-8 with a few stray zeros, its line feeds would not be whole units.
  const auto line_feeds = static_cast<std::size_t>(std::count(bytes.begin(), bytes.end(), '\n'));
  return bytes.size() % 2 == 0 && ascii_characters > 1 && 2 * line_ends >= line_feeds &&
         ascii_characters * units_per_ascii_character >= bytes.size() / 2;
}

}  // namespace

void refuse_known_binary(std::string_view start) {
  for (const auto& [bytes, meaning] : binary_signatures) {
    if (start.starts_with(bytes)) throw content_error("this is not text: it is " + std::string(meaning));
  }
  if (start.starts_with("BZh") && start.size() > 4 && start.substr(4).starts_with("1AY&SY")) {
    throw content_error(
        "this is not text: it is compressed with bzip2; unpack it, or pipe `bzip2 -dc FILE` in and name the input -");
  }
}

std::optional<std::string> marked_encoding(std::string_view start) {
  for (const auto& [bytes, encoding] : byte_order_marks) {
    if (start.starts_with(bytes)) return std::string(encoding);
  }
  return std::nullopt;
}

std::optional<std::string> unmarked_utf16(std::string_view start) {
  if (start.find('\0') == std::string_view::npos) return std::nullopt;
  if (reads_as_utf16(start, 1)) return "UTF-16LE";
  if (reads_as_utf16(start, 0)) return "UTF-16BE";
  return std::nullopt;
}

std::string likely_byte_order(std::string_view start, std::size_t unit_bytes) {
  // The high byte of a space or a line end is zero, and as a text keeps to few blocks of Unicode, high bytes vary less.
  const auto variety = [&](std::size_t offset) {
    std::bitset<256> values;
    for (std::size_t at = offset; at < start.size(); at += unit_bytes)
      values.set(static_cast<unsigned char>(start[at]));
    return values.count();
  };
  const auto blanks = [&](std::size_t low, std::size_t high) {
    std::size_t count = 0;
    for (std::size_t at = 0; at + unit_bytes <= start.size(); at += unit_bytes) {
      count += start[at + high] == '\0' && is_ascii_space(start[at + low]) ? 1U : 0U;
    }
    return count;
  };
  const std::size_t last = unit_bytes - 1;
  const std::size_t if_big = blanks(last, 0);
  const std::size_t if_little = blanks(0, last);
  const bool is_big_endian = if_big != if_little ? if_big > if_little : variety(0) < variety(last);
  return std::string(unit_bytes == 2 ? "UTF-16" : "UTF-32") + (is_big_endian ? "BE" : "LE");
}

utf8_census take_census(std::string_view bytes) {
  utf8_census census{.valid_bytes = bytes.size()};
  for (std::size_t at = 0; at < bytes.size();) {
    if (is_ascii(bytes[at])) {
      const bool is_alone = at + 1 < bytes.size() && !is_ascii(bytes[at + 1]);  // As a space between words is.
      at += is_alone ? 1 : ascii_length(bytes.substr(at));
      continue;
    }
    const std::size_t start = at;
    if (next_character(bytes, at).code == not_a_character) {
      census.valid_bytes = std::min(census.valid_bytes, start);
      ++census.faults;
    } else {
      ++census.multibyte_characters;
    }
  }
  return census;
}

std::size_t complete_utf8_length(std::string_view bytes) {
  const auto* data = reinterpret_cast<const std::uint8_t*>(bytes.data());
  auto length = static_cast<std::int32_t>(bytes.size());
  U8_TRUNCATE_IF_INCOMPLETE(data, 0, length);
  return static_cast<std::size_t>(length);
}

bool looks_western(std::string_view bytes) {
  constexpr std::string_view unassigned_in_windows_1252 = "\x81\x8D\x8F\x90\x9D";
  if (bytes.find_first_of(unassigned_in_windows_1252) != std::string_view::npos) return false;
  constexpr std::size_t longest_western_run = 3;
  std::size_t in_short_runs = 0;
  std::size_t in_long_runs = 0;
  std::size_t run = 0;
  for (std::size_t at = 0; at <= bytes.size(); ++at) {
    if (at < bytes.size() && !is_ascii(bytes[at])) {
      ++run;
      continue;
    }
    (run > longest_western_run ? in_long_runs : in_short_runs) += run;
    run = 0;
  }
  return 2 * in_long_runs <= in_short_runs;
}

std::optional<std::string> likely_encoding(std::string_view bytes) {
  constexpr std::int32_t least_confidence = 30;  // Of 100.
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), bytes.data(), static_cast<std::int32_t>(bytes.size()), &status);
  const UCharsetMatch* best = ucsdet_detect(detector.getAlias(), &status);
  if (best == nullptr || ucsdet_getConfidence(best, &status) < least_confidence) return std::nullopt;
  const std::string name = ucsdet_getName(best, &status);
  return open_converter(name) ? std::optional(name) : std::nullopt;
}

}  // namespace setjoin::command
