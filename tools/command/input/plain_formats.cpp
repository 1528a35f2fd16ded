// The formats without columns: lines, keyed, pairs and FPS.
#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "errors.hpp"
#include "input/formats.hpp"

namespace setjoin::command {
namespace {

struct lines_format final : record_format {
  void parse(const chunk& records, record_sink& sink) const override {
    records.for_each_line([&](const line& next) {
      sink.seen().add_ending(next);
      sink.read_record(next.text, next.number, false, [&] {
        sink.add_cell(next.text);
        sink.end_record(std::nullopt, next.number);
      });
    });
  }
};

struct keyed_format final : record_format {
  void parse(const chunk& records, record_sink& sink) const override {
    records.for_each_line([&](const line& next) {
      if (trimmed(next.text).empty()) return;
      sink.read_record(next.text, next.number, true, [&] {
        const std::size_t tab = next.text.find('\t');
        if (tab == std::string_view::npos) {
          throw content_error("no tab in " + in_quotes(next.text) +
                              "; write id<TAB>tokens, or choose another --format");
        }
        sink.seen().add_ending(next);
        sink.add_cell(next.text.substr(tab + 1));
        sink.end_record(next.text.substr(0, tab), next.number);
      });
    });
  }
};

/// Takes the first field off `text`, which must not start with white space, and the white space after it.
std::string_view take_field(std::string_view& text) {
  const std::string_view field(text.begin(),
                               std::ranges::find_if(text, [](char byte) { return is_ascii_space(byte); }));
  text = trimmed(text.substr(field.size()));
  return field;
}

/// Neighbouring lines of one id are one row. The collection merges the rest.
struct pairs_format final : record_format {
  void parse(const chunk& records, record_sink& sink) const override {
    std::string open_id;
    std::uint64_t open_line = 0;
    records.for_each_line([&](const line& next) {
      std::string_view rest = trimmed(next.text);
      if (rest.empty() || rest.starts_with('#')) return;
      const std::string_view id = take_field(rest);
      const std::string_view token = take_field(rest);
      if (token.empty() || !(rest.empty() || rest.starts_with('#')) || next.text.find('\0') != std::string_view::npos) {
        if (open_line != 0) sink.end_record(std::exchange(open_id, {}), std::exchange(open_line, 0));
        return sink.read_record(next.text, next.number, true, [&] {
          throw content_error(in_quotes(next.text) +
                              " is not `id token`; keep two fields a line, with white space between");
        });
      }
      if (id != open_id) {
        if (open_line != 0) sink.end_record(open_id, open_line);
        open_id = id;
        open_line = next.number;
      }
      sink.add_token(token);
    });
    if (open_line != 0) sink.end_record(open_id, open_line);
  }
};

/// chemfp's format: below lines of # that describe them, fingerprints in hexadecimal, each with a tab and its id.
class fps_format final : public record_format {
 public:
  explicit fps_format(std::span<const line> first_lines) {
    for (const line& each : first_lines) {
      const std::string_view value = trimmed(each.text.substr(each.text.find('=') + 1));
      if (each.text.starts_with("#num_bits=")) origin_.bits = parse_number<std::uint64_t>(value).value_or(0);
      if (each.text.starts_with("#type=")) origin_.fingerprint = value;
    }
  }

  token_origin origin() const override { return origin_; }

  void parse(const chunk& records, record_sink& sink) const override {
    records.for_each_line([&](const line& next) {
      if (trimmed(next.text).empty() || next.text.starts_with('#')) return;
      sink.read_record(next.text, next.number, true, [&] {
        const std::size_t tab = next.text.find('\t');
        if (tab == std::string_view::npos || !sink.add_fingerprint(next.text.substr(0, tab))) {
          throw content_error(in_quotes(next.text) +
                              " is no line of FPS; write two hexadecimal digits for each byte, a tab and the id");
        }
        const std::string_view rest = next.text.substr(tab + 1);
        sink.end_record(trimmed(rest.substr(0, rest.find('\t'))), next.number);
      });
    });
  }

 private:
  token_origin origin_;
};

}  // namespace

std::unique_ptr<record_format> plain_format(input_format format, lookahead& text) {
  if (format == input_format::keyed) return std::make_unique<keyed_format>();
  if (format == input_format::pairs) return std::make_unique<pairs_format>();
  if (format == input_format::fps) return std::make_unique<fps_format>(text.first_lines());
  return std::make_unique<lines_format>();
}

}  // namespace setjoin::command
