#include "records.hpp"

#include "common/line_reader.hpp"

namespace setjoin::worker {
namespace {

/// The length of the character that starts `text`, or 0 if that is not UTF-8. After table 3-7 of the Unicode Standard.
std::size_t character_length(std::string_view text) {
  const auto within = [&](std::size_t at, unsigned low, unsigned high) {
    return at < text.size() && static_cast<unsigned char>(text[at]) >= low &&
           static_cast<unsigned char>(text[at]) <= high;
  };
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return 1;
  if (!within(0, 0xC2, 0xF4)) return 0;
  const unsigned low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;   // No longer than it need be.
  const unsigned high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;  // No surrogate, and within Unicode.
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  for (std::size_t at = 2; at < length; ++at) {
    if (!within(at, 0x80, 0xBF)) return 0;
  }
  return within(1, low, high) ? length : 0;
}

bool is_text(std::string_view line) {
  if (line.find('\0') != std::string_view::npos) return false;
  line.remove_prefix(detail::ascii_length(line));
  while (!line.empty()) {
    const std::size_t length = character_length(line);
    if (length == 0) return false;
    line.remove_prefix(length);
  }
  return true;
}

}  // namespace

void for_each_line(const input& text, const std::function<void(std::string_view)>& take) {
  common::line_reader lines(text.blocks);
  try {
    while (const auto line = lines.next()) {
      if (!std::ranges::all_of(line->text, common::is_ascii_space)) take(line->text);
    }
  } catch (const content_error& error) {
    throw run_error(text.name + ", line " + std::to_string(lines.number()) + ": " + error.what());
  }
}

std::string percent_encoded(std::string_view text) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string encoded;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    const auto byte = static_cast<unsigned char>(text.front());
    if (length == 0 || byte == '%' || (length == 1 && common::is_control(byte))) {
      encoded += {'%', digits[byte / 16], digits[byte % 16]};
      text.remove_prefix(1);
    } else {
      encoded += text.substr(0, length);
      text.remove_prefix(length);
    }
  }
  return encoded;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t most_bytes = 80;
  return '\'' + percent_encoded(text.substr(0, most_bytes)) + (text.size() > most_bytes ? "...'" : "'");
}

record split_record(std::string_view line) {
  const std::size_t tab = line.find('\t');
  if (tab == 0 || tab == std::string_view::npos) {
    throw content_error((tab == 0 ? "no id in " : "no tab in ") + excerpt(line) +
                        "; a record is id<TAB>tokens, as `setjoin tokenize` writes it");
  }
  return {line.substr(0, tab), line.substr(tab + 1)};
}

record parse_record(std::string_view line) {
  if (!is_text(line)) {
    throw content_error(excerpt(line) + " is not UTF-8 text; convert the file with `setjoin tokenize --format keyed`");
  }
  return split_record(line);
}

}  // namespace setjoin::worker
