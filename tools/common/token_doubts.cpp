#include "common/token_doubts.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "common/bit_string.hpp"

#include "common/numbers.hpp"
#include "common/quoting.hpp"

namespace setjoin::common {
namespace {

using sample_list = std::span<const std::string>;

std::string tokens_option(door reader, const std::string& kind) {
  return reader == door::command ? "--tokens " + kind : "tokens='" + kind + "'";
}

/// The first sample that passes the test, if most do.
template <class Test>
const std::string* typical_of_most(sample_list all, Test test) {
  const auto passed = static_cast<std::size_t>(std::ranges::count_if(all, test));
  return 2 * passed > all.size() ? &*std::ranges::find_if(all, test) : nullptr;
}

bool is_cut_off(std::string_view sample) { return sample.size() >= record_samples::most_bytes; }

/// 0 unless all of the text is bits.
std::size_t bits_in(std::string_view text) {
  std::size_t count = 0;
  const std::string_view rest = for_each_bit(text, [&](bool /*is_set*/) { ++count; });
  return rest.empty() || (is_cut_off(text) && rest.size() < std::string_view("false").size()) ? count : 0;
}

bool are_bits(sample_list all, std::size_t least_bits) {
  return std::ranges::all_of(all, [](const std::string& text) { return bits_in(text) > 0; }) &&
         typical_of_most(all, [&](const std::string& text) { return bits_in(text) >= least_bits; }) != nullptr;
}

/// Empty unless all of the text is numbers.
std::vector<double> numbers_in(std::string_view text) {
  constexpr std::string_view separators = " \t\r\n,;|[]()";
  if (is_cut_off(text)) text = text.substr(0, text.find_last_of(separators));
  std::vector<double> numbers;
  for (std::size_t start = 0; (start = text.find_first_not_of(separators, start)) < text.size();) {
    const std::string_view word = text.substr(start, text.find_first_of(separators, start) - start);
    const auto whole = parse_number<std::int64_t>(word);
    const std::optional<double> number = whole ? static_cast<double>(*whole) : parse_decimal(word);
    if (!number) return {};
    numbers.push_back(*number);
    start += word.size();
  }
  return numbers;
}

enum class vector_kind { none, bits, counts, reals };

/// Vectors are all of one length. Unlike tokens, their numbers are fractions or signed bytes, or are mostly the
/// same few.
vector_kind kind_of_vectors(sample_list all) {
  constexpr std::size_t least_width = 3;
  constexpr std::size_t least_numbers = 5;  // With fewer in all, repeats may well be chance.
  constexpr std::size_t least_quantised = 16;
  std::size_t width = 0, total = 0, zeros = 0, repeats = 0, fractions = 0, negatives = 0;
  double least = 0, most = 0;
  for (const std::string& sample : all) {
    std::vector<double> numbers = numbers_in(sample);
    if (width == 0 || is_cut_off(sample)) width = numbers.size();
    if (numbers.size() < least_width || numbers.size() != width) return vector_kind::none;
    total += width;
    zeros +=
        static_cast<std::size_t>(std::ranges::count_if(numbers, [](double each) { return !(std::abs(each) > 0); }));
    fractions +=
        static_cast<std::size_t>(std::ranges::count_if(numbers, [](double each) { return std::floor(each) < each; }));
    negatives += static_cast<std::size_t>(std::ranges::count_if(numbers, [](double each) { return each < 0; }));
    std::ranges::sort(numbers);
    least = std::min(least, numbers.front());
    most = std::max(most, numbers.back());
    repeats += std::ranges::unique(numbers).size();
  }
  if (total < least_numbers || zeros == total) return vector_kind::none;
  const bool are_quantised = 4 * negatives >= total && least >= -128 && most <= 127 && width >= least_quantised;
  if (2 * fractions > total - zeros || are_quantised) return vector_kind::reals;
  if (least >= 0 && most <= 1 && zeros > 0) return vector_kind::bits;
  const bool has_many_zeros = 4 * zeros >= total && zeros >= 2 * all.size() && width > least_width;
  const bool has_few_values = 2 * repeats >= total && most < static_cast<double>(width) && width > 2 * least_width;
  return has_many_zeros || has_few_values ? vector_kind::counts : vector_kind::none;
}

/// Whether most of the text is in long runs of Chinese, Japanese, Thai or their neighbours, or of DNA's letters.
bool lacks_spaces(std::string_view text) {
  constexpr std::size_t longest_word = 6;
  constexpr std::size_t least_bases = 20;
  if (text.size() >= least_bases && text.find_first_not_of("ACGTUNacgtun") == std::string_view::npos) return true;
  std::size_t characters = 0, in_long_runs = 0, run = 0;
  for (std::size_t at = 0; at < text.size(); ++characters) {
    const char32_t code = next_character(text, at).code;
    const auto is_in = [code](char32_t first, char32_t last) { return code >= first && code <= last; };
    const bool is_unspaced = is_in(0x0E00, 0x0EFF) || is_in(0x1000, 0x109F) || is_in(0x1780, 0x17FF) ||
                             is_in(0x3040, 0x30FF) || is_in(0x3400, 0x9FFF);
    run = is_unspaced ? run + 1 : 0;
    in_long_runs += run <= longest_word ? 0 : run == longest_word + 1 ? run : 1;
  }
  return 3 * in_long_runs > characters;
}

/// Only atoms, bonds, branches and rings, with two carbon atoms at the least.
bool is_smiles(std::string_view text) {
  std::size_t carbons = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '[') at = text.find(']', at);
    if (at == std::string_view::npos) return false;
    if (text.substr(at, 2) == "Cl" || text.substr(at, 2) == "Br") {
      ++at;
    } else if (std::string_view("BCNOPSFIbcnops0123456789()]=#-+./\\%@").find(text[at]) == std::string_view::npos) {
      return false;
    }
    carbons += ascii_lower(text[at]) == 'c' ? 1U : 0U;
  }
  return carbons >= 2;
}

std::string doubt_of_vectors(vector_kind kind, door reader) {
  switch (kind) {
    case vector_kind::bits:
      return "its records hold only 0s and 1s; if they are vectors of bits, give " + tokens_option(reader, "bits");
    case vector_kind::counts:
      return std::string(
                 "its records look like vectors of counts, or padded lists, but each number is taken for a token; ") +
             (reader == door::python
                  ? "for the columns that are not 0, give numpy.array(rows) != 0, and for packed bits, tokens='packed'"
                  : "list the positions that are not 0, or drop the padding with --missing");
    case vector_kind::reals:
      return "its records look like vectors of real numbers, such as embeddings, but each number is taken for a token "
             "that only its equal matches; vectors need a nearest-neighbour search, not a join of sets";
    case vector_kind::none:
      break;
  }
  return "";
}

}  // namespace

std::string doubt_of_tokens(const record_samples& samples, const token_rule& rule, std::size_t columns, door reader) {
  if (rule.kind == token_kind::bits) return "";
  // Grams and shingles keep the order of a text's numbers, so they may well be meant for them.
  const bool keeps_order = rule.kind == token_kind::grams || rule.kind == token_kind::shingles;
  // Python refuses booleans as tokens by itself.
  const bool has_bits = reader == door::command && are_bits(samples.lists, 3);
  vector_kind kind = has_bits ? vector_kind::bits : kind_of_vectors(samples.lists);
  if (kind == vector_kind::none && !keeps_order) {
    kind = are_bits(samples.texts, columns > 2 ? 1 : 3) ? vector_kind::bits : kind_of_vectors(samples.texts);
  }
  if (kind != vector_kind::none) return doubt_of_vectors(kind, reader);

  if (rule.kind == token_kind::grams || rule.kind == token_kind::whole || rule.kind == token_kind::items) return "";
  const std::string* text = rule.kind == token_kind::mixed ? nullptr : typical_of_most(samples.texts, lacks_spaces);
  if (text != nullptr) {
    return in_quotes(*text) +
           " has no spaces between its words, so it is one token or a few; to compare its characters, give " +
           tokens_option(reader, "grams:5") + " or the like";
  }
  text = typical_of_most(samples.texts,
                         [](std::string_view each) { return is_smiles(each.substr(0, each.find_first_of(" \t"))); });
  const auto has_structure = [](const std::string& each) { return each.find_first_of("(=1") != std::string::npos; };
  if (text == nullptr || std::ranges::none_of(samples.texts, has_structure)) return "";
  return in_quotes(*text) +
         " looks like SMILES, whose words say nothing of a molecule; compare fingerprints, such as RDKit makes";
}

void token_origin::see_unfolded(std::span<const std::string> samples, const token_rule& rule) {
  if (!samples.empty() && rule.kind != token_kind::words) unfolded = samples[0].substr(0, samples[0].find(' '));
  for (const std::string_view sample : samples) {
    const auto capital = std::ranges::find_if(sample, [](char byte) { return is_between(byte, 'A', 'Z'); });
    if (capital == sample.end() || !unfolded.empty()) continue;
    const std::size_t start = sample.rfind(' ', static_cast<std::size_t>(capital - sample.begin())) + 1;
    unfolded = sample.substr(start, sample.find(' ', start) - start);
  }
}

std::string doubt_of_sides(const token_origin& r, std::string_view r_name, const token_origin& s,
                           std::string_view s_name) {
  const auto both = [&](const std::string& of_r, const std::string& of_s) {
    return std::string(r_name).append(" has ").append(of_r).append(", but ").append(s_name).append(" has ").append(
        of_s);
  };
  const std::uint64_t unit = r.is_in_bytes || s.is_in_bytes ? 8 : 1;
  if (r.bits != 0 && s.bits != 0 && (r.bits + unit - 1) / unit != (s.bits + unit - 1) / unit) {
    return both(counted(r.bits, "bit") + " a record", std::to_string(s.bits)) + "; see that both are of one kind";
  }
  if (!r.fingerprint.empty() && !s.fingerprint.empty() && r.fingerprint != s.fingerprint) {
    return both("fingerprints of the type " + in_quotes(r.fingerprint), in_quotes(s.fingerprint)) +
           "; the bits of two types mean different things";
  }
  const std::string folded = "text that is folded to lower case";
  const auto unfolded = [](const token_origin& side) {
    return "tokens that are taken as they are, such as " + in_quotes(side.unfolded);
  };
  if (r.is_folded && !s.unfolded.empty()) return both(folded, unfolded(s)) + "; give both as text, or both as tokens";
  if (s.is_folded && !r.unfolded.empty()) return both(unfolded(r), folded) + "; give both as text, or both as tokens";
  const auto vectors = [](const token_origin& side) { return side.bits != 0 ? "vectors of bits" : "text"; };
  if ((r.bits != 0 && s.is_folded) || (s.bits != 0 && r.is_folded))
    return both(vectors(r), vectors(s)) + "; read both alike";
  return "";
}

}  // namespace setjoin::common
