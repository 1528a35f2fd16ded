#include "input/reading_notes.hpp"

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/list_literal.hpp"

#include "errors.hpp"

namespace setjoin::command {
namespace {

using samples = std::span<const std::string>;

/// The first sample that passes the test, if at least a quarter do. Many sets have only one item.
template <class Test>
const std::string* typical(samples all, Test test) {
  const auto passed = static_cast<std::size_t>(std::ranges::count_if(all, test));
  return passed > 0 && 4 * passed >= all.size() ? &*std::ranges::find_if(all, test) : nullptr;
}

bool starts_list(const std::string& text) {
  if (text.size() < 3 || std::string_view("[({").find(text[0]) == std::string_view::npos) return false;
  const std::string_view inside = trimmed(std::string_view(text).substr(1));
  if (inside.starts_with('\'') || inside.starts_with('"') || inside.starts_with("u'") || inside.starts_with("np."))
    return true;
  return text.find_first_of(", ") != std::string::npos && list_literal().parse(text);
}

/// Items are short. A comma that a space follows is as likely to be prose's, and counts only if it comes again.
bool has_items(std::string_view text, char separator, const token_rule& rule) {
  constexpr std::ptrdiff_t most_words_in_item = 4;
  const auto separators = std::ranges::count(text, separator);
  if (separators == 0 || std::ranges::count(text, ' ') > most_words_in_item * (separators + 1)) return false;
  // Between words, a tab is as good as a space. One alone may follow an id.
  if (separator == '\t')
    return rule.kind == token_kind::split && separators > 1 && text.find(' ') != std::string_view::npos;
  const bool is_prose = text.find(", ") != std::string_view::npos && separators < 2;
  return separator != ',' || !rule.folds() || !is_prose;
}

void note_other_tokens(const file_records& file, const note_taker& note) {
  constexpr std::size_t bytes_to_judge_by = 400;
  std::vector<std::string> cells = file.seen.samples.texts;
  for (std::string& text : cells) text.resize(std::min(text.size(), bytes_to_judge_by));
  if (file.rule.kind == token_kind::mixed) return;  // It finds the words of a list too, and forgives their errors.
  const std::string how = file.rule.folds()                     ? " was cut into words"
                          : file.rule.kind == token_kind::whole ? " was taken as one token"
                                                                : " was cut at white space";
  if (const std::string* literal = typical(cells, starts_list)) {
    return note(in_quotes(*literal) + how + "; to read it as a list, give --tokens items");
  }
  if (file.format == input_format::keyed) return;
  const std::string* list = nullptr;
  constexpr std::string_view separators = ";|,\t";
  const auto found = std::ranges::find_if(separators, [&](char separator) {
    list = typical(cells, [&](const std::string& text) { return has_items(text, separator, file.rule); });
    return list != nullptr;
  });
  if (list == nullptr) return;
  if (*found == '\t') return note(in_quotes(*list) + how + "; to cut it only at tabs, give --tokens items:tab");
  const std::string flag = *found == ',' ? "items" : std::string("'items:") + *found + '\'';
  note(in_quotes(*list) + how + "; to cut it at each '" + *found + "', give --tokens " + flag);
}

void note_markers(const observations& seen, const input_spec& spec, const note_taker& note) {
  if (std::ranges::find(spec.missing, "") != spec.missing.end()) return;
  std::vector<std::string> found;
  std::string flags;
  std::uint64_t cells = 0;
  for (std::size_t i = 0; i < missing_markers.size(); ++i) {
    if (seen.marker_counts[i] == 0) continue;
    found.emplace_back(missing_markers[i]);
    flags.append(" --missing '").append(missing_markers[i]) += '\'';
    cells += seen.marker_counts[i];
  }
  if (cells == 0) return;
  note(listed(found) + " was compared as text, " + counted(cells, "time") + "; if it marks a missing value, give" +
       flags);
}

void note_ignored_tokens(const file_records& file, const input_spec& spec, const note_taker& note) {
  const token_kind kind = spec.tokens->kind;
  if (file.format == input_format::fps && kind != token_kind::bits) {
    note("--tokens is ignored here: the tokens of a fingerprint are the positions of its bits");
  } else if (file.format == input_format::pairs && kind != token_kind::split) {
    note("--tokens is ignored here: each line has one token, which is taken as it is");
  } else if (is_json(file.format) && file.seen.has_given_tokens && kind != token_kind::items) {
    note("--tokens is ignored for arrays: each item is one token, which is taken as it is");
  }
}

std::string bits_on_line(bit_count count) {
  return "line " + std::to_string(count.line) + " has " + counted(count.bits, "bit");
}

}  // namespace

void note_doubts(const file_records& file, const input_spec& spec, const note_taker& note) {
  const observations& seen = file.seen;
  if (seen.swallowing_quote_line != 0) {
    note("a quote on line " + std::to_string(seen.swallowing_quote_line) +
         " makes one cell of what looks like several; if quotes are plain text in this file, give --no-quotes");
  }
  if (seen.bare_arrays == 1 && file.row_count == 1 && !spec.is_format_given) {
    note("its one array was read as one record; if each item is a record, give " + spec.with_format("json"));
  }
  if (!seen.unread_array.empty()) {
    note("its array " + in_quotes(seen.unread_array) + " was not read; to read that, take it out, as `jq .NAME` does");
  }
  if (seen.lone_cr_line != 0 && seen.has_lf) {
    note("a carriage return (CR) alone ends line " + std::to_string(seen.lone_cr_line) +
         ", and so a record, while others end in LF; if it is part of the text, remove it, as `tr -d '\\r'` does");
  }
  if (file.records.repeats_an_id()) note("some records have the same id, so the output cannot tell them apart");
  if (spec.tokens) note_ignored_tokens(file, spec, note);
  // Whoever asks for tokens as they are has seen what they are.
  const bool is_settled = spec.tokens && !spec.tokens->folds() && seen.samples.lists.empty();
  const std::string doubt = doubt_of_tokens(seen.samples, file.rule, spec.columns.size(), door::command);
  if (!doubt.empty() && !is_settled) note(doubt);
  if (doubt.empty() && !spec.tokens) note_other_tokens(file, note);
  note_markers(seen, spec, note);
  if (seen.false_list_line != 0) {
    note("line " + std::to_string(seen.false_list_line) +
         " has brackets, but no list as JSON or Python writes one, so they are part of its items; remove them, or put "
         "each item in quotes");
  }
  if (seen.other_bits) {
    note(bits_on_line(*seen.first_bits) + ", but " + bits_on_line(*seen.other_bits) +
         "; positions count from the start, so see that no zeros were lost there");
  }
}

void note_mismatch(const file_records& r, const input_spec& r_spec, const file_records& s, const input_spec& s_spec,
                   const note_taker& note) {
  if (r.seen.has_folded_text != s.seen.has_folded_text && (r.seen.has_folded_text ? s : r).seen.has_unfolded_text) {
    const bool is_r = r.seen.has_folded_text;
    const bool can_fold = !(is_r ? s : r).seen.has_given_tokens;
    note("only the text of " + (is_r ? r_spec : s_spec).name() + " is folded to lower case and cut into words; " +
         (can_fold ? "--tokens words folds both, and --tokens split neither"
                   : "with --tokens split or --tokens items it is taken as it is, like the other's tokens"));
  } else if (const std::string doubt =
                 doubt_of_sides(r.reading().origin, r_spec.name(), s.reading().origin, s_spec.name());
             !doubt.empty()) {
    note(doubt);
  }
}

}  // namespace setjoin::command
