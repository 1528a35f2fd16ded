#include "input/converter.hpp"

#include <iconv.h>
#include <unicode/ucnv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <new>
#include <optional>
#include <utility>

#include "shared.hpp"

namespace setjoin::command {
namespace {

constexpr std::size_t piece_size = 4096;

class icu_converter final : public converter {
 public:
  explicit icu_converter(const std::string& encoding) : from_(open(encoding)), to_(open("UTF-8")) {}

  bool convert(std::string_view bytes, bool is_last, std::string& text) override {
    if (run(bytes, is_last, text)) return true;
    // The text just before the fault is still in the pivot, and its lines have to be counted.
    ucnv_resetToUnicode(from_.getAlias());
    run("", false, text);
    return false;
  }

 private:
  bool run(std::string_view bytes, bool is_last, std::string& text) {
    const char* next = bytes.empty() ? "" : bytes.data();
    const char* const end = next + bytes.size();
    UErrorCode status = U_ZERO_ERROR;
    do {
      std::array<char, piece_size> piece;
      char* filled = piece.data();
      status = U_ZERO_ERROR;
      ucnv_convertEx(to_.getAlias(), from_.getAlias(), &filled, piece.data() + piece.size(), &next, end, pivot_.data(),
                     &pivot_read_, &pivot_written_, pivot_.data() + pivot_.size(), false, is_last ? 1 : 0, &status);
      text.append(piece.data(), filled);
    } while (status == U_BUFFER_OVERFLOW_ERROR);
    return U_SUCCESS(status);
  }

  static UConverter* open(const std::string& encoding) {
    UErrorCode status = U_ZERO_ERROR;
    UConverter* opened = ucnv_open(encoding.c_str(), &status);
    ucnv_setToUCallBack(opened, UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
    if (status == U_MEMORY_ALLOCATION_ERROR) throw std::bad_alloc();
    if (U_FAILURE(status)) throw run_error("ICU cannot read " + encoding + ": " + u_errorName(status));
    return opened;
  }

  icu::LocalUConverterPointer from_;
  icu::LocalUConverterPointer to_;
  std::array<UChar, piece_size> pivot_{};
  UChar* pivot_read_ = pivot_.data();
  UChar* pivot_written_ = pivot_.data();
};

/// For the encodings that ICU lacks, or has in another version.
class iconv_converter final : public converter {
 public:
  explicit iconv_converter(const std::string& encoding) : handle_(::iconv_open("UTF-8", encoding.c_str())) {}
  ~iconv_converter() override {
    if (is_open()) ::iconv_close(handle_);
  }

  bool is_open() const { return reinterpret_cast<std::intptr_t>(handle_) != -1; }

  bool convert(std::string_view bytes, bool is_last, std::string& text) override {
    waiting_ += bytes;
    char* next = waiting_.data();
    std::size_t left = waiting_.size();
    const int error = run(&next, &left, text);
    waiting_.erase(0, waiting_.size() - left);
    if (error == EINVAL) return !is_last;  // The block's end cuts a character.
    return error == 0 && (!is_last || run(nullptr, nullptr, text) == 0);
  }

 private:
  /// Returns 0, or what errno says.
  int run(char** next, std::size_t* left, std::string& text) {
    int error = E2BIG;
    while (error == E2BIG) {
      std::array<char, piece_size> piece;
      char* filled = piece.data();
      std::size_t room = piece.size();
      error = ::iconv(handle_, next, left, &filled, &room) == static_cast<std::size_t>(-1) ? errno : 0;
      text.append(piece.data(), filled);
    }
    return error;
  }

  iconv_t handle_;
  std::string waiting_;
};

bool icu_has(const std::string& name) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUConverterPointer opened(ucnv_open(name.c_str(), &status));
  return U_SUCCESS(status);
}

/// In lower case, without punctuation.
std::string bare_name(std::string_view name) {
  std::string bare;
  for (const char byte : name) {
    if (is_digit(byte) || is_between(ascii_lower(byte), 'a', 'z')) bare += ascii_lower(byte);
  }
  return bare;
}

/// Of a name such as 1250, cp1250 or windows-1250.
std::optional<unsigned> page_number(std::string_view name) {
  const std::string bare = bare_name(name);
  const std::size_t digits = std::min(bare.find_first_of("0123456789"), bare.size());
  const std::string_view prefix = std::string_view(bare).substr(0, digits);
  const bool is_page = prefix.empty() || prefix == "cp" || prefix == "ms" || prefix == "win" || prefix == "windows";
  return is_page ? parse_number<unsigned>(bare.substr(digits)) : std::nullopt;
}

/// ICU has only IBM's versions of these, which differ in a few characters.
bool is_dos_page(unsigned page) { return page == 437 || (page >= 850 && page <= 869) || page == 1125; }

/// Code pages of Windows that neither ICU nor iconv knows by their numbers.
constexpr auto unnumbered_pages = std::to_array<std::pair<unsigned, std::string_view>>({{708, "ISO-8859-6"},
                                                                                        {12000, "UTF-32LE"},
                                                                                        {12001, "UTF-32BE"},
                                                                                        {20932, "EUC-JP"},
                                                                                        {20936, "GB2312"},
                                                                                        {38598, "ISO-8859-8"},
                                                                                        {50220, "ISO-2022-JP"},
                                                                                        {50221, "ISO-2022-JP"},
                                                                                        {50225, "ISO-2022-KR"},
                                                                                        {51932, "EUC-JP"},
                                                                                        {51936, "GB2312"},
                                                                                        {52936, "HZ"}});

/// What Windows, iconv or Python mean by a name, where ICU would take it for another encoding or for none.
std::string standard_name(const std::string& name) {
  constexpr auto aliases =
      std::to_array<std::pair<std::string_view, std::string_view>>({{"ansi", "windows-1252"},
                                                                    {"uhc", "windows-949"},
                                                                    {"mscp949", "windows-949"},
                                                                    {"euckr", "windows-949"},
                                                                    {"utf8sig", "UTF-8"},
                                                                    {"utf8bom", "UTF-8"},
                                                                    {"bigendianunicode", "UTF-16BE"},
                                                                    {"unicodefffe", "UTF-16BE"}});
  const std::string bare = bare_name(name);
  for (const auto& [alias, standard] : aliases) {
    if (bare == alias) return std::string(standard);
  }
  // ICU takes cp949 and others for IBM's pages of those numbers.
  const std::optional<unsigned> page = page_number(name);
  if (!page) return name;
  for (const auto& [number, standard] : unnumbered_pages) {
    if (*page == number) return std::string(standard);
  }
  constexpr unsigned iso_8859_0 = 28590;
  if (*page > iso_8859_0 && *page <= iso_8859_0 + 16) return "ISO-8859-" + std::to_string(*page - iso_8859_0);
  const std::string windows = "windows-" + std::to_string(*page);
  return icu_has(windows) ? windows : icu_has(name) ? name : "CP" + std::to_string(*page);
}

}  // namespace

std::unique_ptr<converter> open_converter(const std::string& encoding) {
  // After a slash, iconv takes options such as IGNORE, which would drop text.
  if (encoding.empty() || encoding.find('/') != std::string::npos) return nullptr;
  if (const auto page = page_number(encoding); page && is_dos_page(*page)) {
    auto dos = std::make_unique<iconv_converter>("CP" + std::to_string(*page));
    if (dos->is_open()) return dos;
  }
  const std::string name = standard_name(encoding);
  if (icu_has(name)) return std::make_unique<icu_converter>(name);
  auto other = std::make_unique<iconv_converter>(name);
  return other->is_open() && !bare_name(name).empty() ? std::move(other) : nullptr;
}

bool names_utf8(const std::string& encoding) { return bare_name(standard_name(encoding)) == "utf8"; }

std::size_t unordered_unit_bytes(const std::string& encoding) {
  const std::string bare = bare_name(encoding);
  return bare == "utf16" || bare == "ucs2" || bare == "unicode" ? 2 : bare == "utf32" || bare == "ucs4" ? 4 : 0;
}

}  // namespace setjoin::command
