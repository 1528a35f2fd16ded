#include "input/foreign_formats.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <string_view>

#include "errors.hpp"

namespace setjoin::command {
namespace {

/// A format is known by an extension, or by how its first line and one of the next few start. Case does not matter.
struct foreign_format {
  std::string_view name;
  std::string_view extensions;  ///< Each has a space after it.
  std::string_view first_start;
  std::string_view later_start = {};
};

constexpr auto foreign_formats = std::to_array<foreign_format>({
    {"FASTA", ".fa .fasta .fna .faa .ffn .fas ", ""},
    {"FASTQ", ".fq .fastq ", ""},
    {"GenBank", ".gb .gbk .gbff ", "locus ", "definition "},
    {"SAM", ".sam ", "@hd\tvn:"},
    {"VCF", ".vcf ", "##fileformat=vcf"},
    {"PDB", ".pdb ", "header    "},
    {"an SD file", ".sdf .sd .mol ", ""},
    {"MOL2", ".mol2 ", "@<tripos>"},
    {"XML", ".xml .tmx .xlf .xliff .rss ", "<?xml "},
    {"HTML", ".html .htm ", "<!doctype html"},
    {"HTML", "", "<html"},
    {"YAML", ".yaml .yml ", "%yaml "},
    {"BibTeX", ".bib ", "@article{"},
    {"RIS", ".ris ", "ty  - "},
    {"MEDLINE", ".nbib ", "pmid- "},
    {"vCard", "", "begin:vcard"},
    {"iCalendar", ".ics ", "begin:vcalendar"},
    {"a mailbox", ".mbox .eml ", "from ", "subject: "},
    {"WARC", ".warc .wet ", "warc/1."},
    {"subtitles", ".srt .vtt ", "webvtt"},
    {"CoNLL", ".conll .conllu ", "# sent_id "},
    {"gettext", ".po .pot ", "msgid \""},
    {"ARFF", ".arff ", "@relation "},
    {"Matrix Market", ".mtx ", "%%matrixmarket"},
    {"SQL", ".sql ", ""},
});

bool starts_with_any_case(const line& each, std::string_view start) {
  return std::ranges::equal(each.text.substr(0, start.size()), start, {}, ascii_lower);
}

bool is_sequence(const line& each) {
  const auto is_residue = [](char byte) {
    return is_between(ascii_lower(byte), 'a', 'z') || byte == '*' || byte == '-';
  };
  return !each.text.empty() && std::ranges::all_of(trimmed(each.text), is_residue);
}

/// Those formats that have no fixed start.
std::string_view name_by_shape(std::span<const line> lines) {
  if (lines.size() < 2) return "";
  if (lines[0].text.starts_with('>') && is_sequence(lines[1])) return "FASTA";
  if (lines.size() > 3 && lines[0].text.starts_with('@') && is_sequence(lines[1]) && lines[2].text.starts_with('+')) {
    return "FASTQ";
  }
  if (lines[0].text == "1" && lines[1].text.find(" --> ") != std::string_view::npos) return "subtitles";
  const auto counts_atoms = [](const line& each) {
    return each.text.ends_with(" V2000") || each.text.ends_with(" V3000");
  };
  return std::ranges::any_of(lines.first(std::min<std::size_t>(lines.size(), 4)), counts_atoms) ? "an SD file" : "";
}

std::string_view foreign_name(std::string_view path, std::span<const line> lines) {
  const std::string extension = unpacked_extension_of(path) + ' ';
  for (const foreign_format& format : foreign_formats) {
    if (extension.size() > 2 && format.extensions.find(extension) != std::string_view::npos) return format.name;
    if (lines.empty() || format.first_start.empty() || !starts_with_any_case(lines[0], format.first_start)) continue;
    const auto is_later = [&](const line& each) { return starts_with_any_case(each, format.later_start); };
    if (std::ranges::any_of(lines, is_later)) return format.name;
  }
  return name_by_shape(lines);
}

}  // namespace

void check_for_foreign_format(const input_spec& spec, lookahead& text, const note_taker& note) {
  const std::string_view name = foreign_name(spec.path, text.first_lines());
  if (name.empty()) return;
  const std::string cure =
      "; convert it to CSV or JSON Lines, or if each line is a record, give " + spec.with_format("lines");
  if (spec.is_copied) {
    throw usage_error(spec.name() + " looks like " + std::string(name) + ", which dropping single lines would corrupt" +
                      cure);
  }
  note("read as one record a line, though it looks like " + std::string(name) + cure);
}

}  // namespace setjoin::command
