#include "common/saved_index.hpp"

#include <array>
#include <fstream>
#include <optional>
#include <stdexcept>
#include <system_error>
#include <type_traits>

#include "common/numbers.hpp"
#include "common/quoting.hpp"

namespace setjoin::common {
namespace {

/// The magic bytes, the version, the kind of token and its bits.
using file_start = std::array<char, 16>;

/// Zeros for what is no regular file, so that nothing is taken from a pipe.
file_start start_of(const std::filesystem::path& file) {
  file_start start{};
  std::error_code ignored;
  if (std::filesystem::is_regular_file(file, ignored))
    std::ifstream(file, std::ios::binary).read(start.data(), start.size());
  return start;
}

/// Digits such as 007 are text, and no integer's.
template <class Integer>
Integer integer_of(std::string_view token) {
  const std::optional<Integer> value = parse_number<Integer>(token);
  if (value && std::to_string(*value) == token) return *value;
  throw std::runtime_error(std::string("the index holds ") + (std::is_signed_v<Integer> ? "signed " : "unsigned ") +
                           std::to_string(8 * sizeof(Integer)) + "-bit integers, and the token " + in_quotes(token) +
                           " is none");
}

}  // namespace

saved_token_type::saved_token_type(const std::filesystem::path& file)
    : kind_and_bits_(load_bytes(&start_of(file)[8]) >> 32) {}

/// Calls `use` with a zero of the type, or returns false for text.
template <class Use>
bool saved_token_type::with_integer_type(Use use) const {
  const auto is_any_of = [&]<class... Integer>(Integer... zero) {
    return (
        (kind_and_bits_ == (8 * sizeof(Integer) << 16 | (std::is_signed_v<Integer> ? 3 : 2)) && (use(zero), true)) ||
        ...);
  };
  return is_any_of(std::int8_t{}, std::uint8_t{}, std::int16_t{}, std::uint16_t{}, std::int32_t{}, std::uint32_t{},
                   std::int64_t{}, std::uint64_t{});
}

text_index saved_token_type::open(const std::filesystem::path& file, unsigned threads) const try {
  text_index index;
  const auto open_integers = [&]<class Integer>(Integer /*zero*/) {
    index = search_index<Integer>::open(file, threads).template with_tokens<std::string>([](Integer token) {
      return std::to_string(token);
    });
  };
  if (!with_integer_type(open_integers)) index = text_index::open(file, threads);
  return index;
} catch (const std::invalid_argument&) {
  throw std::runtime_error("setjoin: " + file.string() + " is damaged: a token repeats");
}

void saved_token_type::write(const text_index& index, function_ref<void(std::string_view)> take) const {
  const auto write_integers = [&]<class Integer>(Integer /*zero*/) {
    index.with_tokens<Integer>(integer_of<Integer>).write(take);
  };
  if (!with_integer_type(write_integers)) index.write(take);
}

bool starts_as_index(const std::filesystem::path& file) {
  return std::string_view(start_of(file).data(), 8) == "\x89SJX\r\n\x1a\n";
}

}  // namespace setjoin::common
