// The options and their help. It is a header so that CLI11, which is slow to compile, is compiled only once.
#pragma once

#include <string>
#include <vector>

#include "arguments.hpp"
#include "common/command_line.hpp"

namespace setjoin::command {

/// Declares the options of one question.
class question_options {
 public:
  question_options(CLI::App& app, subcommand asked, arguments& given) : app_(app), asked_(asked), given_(given) {}

  void declare() {
    declare_files();
    if (compares()) declare_matching();
    declare_input();
    asked_ == subcommand::index ? declare_index() : declare_output();
    declare_engine();
  }

 private:
  bool compares() const { return asked_ != subcommand::tokenize && asked_ != subcommand::index; }
  bool finds_pairs() const { return asked_ == subcommand::join || asked_ == subcommand::best; }
  bool is_match() const { return asked_ == subcommand::match; }
  bool is_dedupe() const { return asked_ == subcommand::dedupe; }
  bool finds_groups() const { return is_dedupe() || asked_ == subcommand::groups; }
  bool takes_s() const { return finds_pairs() || is_match(); }

  template <class Target>
  CLI::Option* value(const char* names, const char* placeholder, Target& target, const char* help) {
    const auto keep = [&target](const std::string& text) { target = as_typed(text); };
    return app_.add_option_function<std::string>(names, keep, help)->option_text(placeholder)->group(group_);
  }

  void repeatable(const char* names, const char* placeholder, std::vector<std::string>& target, const char* help) {
    app_.add_option(names)
        ->description(help)
        ->each([&target](const std::string& text) { target.push_back(as_typed(text)); })
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
        ->option_text(placeholder)
        ->group(group_);
  }

  CLI::Option* flag(const char* name, bool& target, const char* help) {
    return app_.add_flag(name, target, std::string(help))->group(group_);
  }

  void declare_files() {
    const auto keep = [&paths = given_.paths](const std::string& path) { paths.push_back(as_typed(path)); };
    if (is_dedupe()) {
      const auto keep_all = [keep, &more = given_.more_paths](const std::vector<std::string>& paths) {
        keep(paths.front());
        for (std::size_t at = 1; at < paths.size(); ++at) more.push_back(as_typed(paths[at]));
      };
      app_.add_option_function<std::vector<std::string>>("R", keep_all,
                                                         "Files or folders of records, or - for standard input")
          ->required()

          ->option_text("...");
      return;
    }
    app_.add_option_function<std::string>(asked_ == subcommand::index ? "S" : "R", keep,
                                          "A file or a folder of records, or - for standard input")
        ->required()
        ->option_text(" ");
    if (!takes_s()) return;
    const char* help = is_match() ? "The file in which to look for matches"
                                  : "Another, or a saved index; without it, R is compared\nwith itself";
    app_.add_option_function<std::string>("S", keep, help)->required(is_match())->option_text(" ");
  }

  void declare_matching() {
    group_ = "Matching";
    if (asked_ == subcommand::best) value("-k", "N", given_.k, "How many matches for each record")->required();
    if (is_match()) value("-k", "N", given_.k, "Up to so many rows for each row of R (default: 1)");
    value("-t,--threshold", "T", given_.threshold, "The least score, as 0.8 or 2/3; for overlap, a count")
        ->required(asked_ != subcommand::best && !is_match());
    value("-m,--measure", "NAME", given_.measure,
          is_match() ? "cosine (default), jaccard (also tanimoto), dice,\noverlap, containment or overlap-coefficient"
                     : "jaccard (default; also tanimoto), cosine, dice,\noverlap, containment or overlap-coefficient");
    value(
        "--weights", "KIND", given_.weights,
        is_match() ? "idf (default: rare tokens count more) or none" : "none (default) or idf: rare tokens count more");
    repeatable("--same", "NAME", given_.same, "Pair only records equal in this column; repeat for more");
    if (takes_s()) repeatable("--s-same", "NAME", given_.s_same, "--same for S, where it names them otherwise");
    if (is_match()) flag("--one-to-one", given_.one_to_one, "Use each row of S once, the best pairs first");
    if (finds_groups()) {
      value("--keep", "WHICH", given_.keep,
            "first, longest or central: each record goes with a\nkept one that it matches (default: follow chains)");
    }
    if (is_dedupe()) value("--against", "S", given_.against, "Drop only the records that one of S matches");
  }

  void declare_input() {
    group_ = "Input";
    repeatable("--column", "NAME", given_.columns, "A column or JSON field to compare; repeat for more");
    value("--id", "NAME", given_.id, "The column that names records (default: number them)");
    if (takes_s() || is_dedupe()) {
      repeatable("--s-column", "NAME", given_.s_columns, "--column for S, where it names them otherwise");
      value("--s-id", "NAME", given_.s_id, "--id for S, where it names it otherwise");
    }
    flag("--merge-rows", given_.merge_rows, "The rows of one id are one record");
    value("--tokens", "KIND", given_.tokens,
          is_match() ? "mixed (default: words and their 3-grams), words,\nsplit, grams:N, shingles:N, items, "
                       "items:SEPARATOR\nor bits"
                     : "split (default for plain files), words (default\nfor columns), grams:N, shingles:N, mixed, "
                       "items,\nitems:SEPARATOR or bits");
    flag("--ignore-accents", given_.ignore_accents, "Take accented letters for plain ones");
    repeatable("--missing", "TEXT", given_.missing, "What marks a missing value, as NA; repeat for more");

    if (compares()) flag("--skip-bad", given_.skip_bad, "A record that cannot be read matches nothing");

    group_ = "Files (given twice, a value is R's and then S's; auto is the default)";
    repeatable("--format", "NAME", given_.formats, "lines, keyed, pairs, csv, tsv, jsonl, json or fps");
    repeatable("--encoding", "NAME", given_.encodings, "As windows-1251, cp949 or sjis");
    repeatable("--separator", "CHARACTER", given_.separators, "Between a table's cells; also tab, or none");
    flag("--no-header", given_.no_header, "A table's first row is a record; columns are 1, 2, ...");
    flag("--no-quotes", given_.no_quotes, "Quotes in a table are plain text");
  }

  void declare_output() {
    group_ = "Output";
    value("-o,--output", "FILE", given_.output_path,
          is_dedupe() ? "Replace this file, if the run succeeds; for\nseveral inputs, a folder"
                      : "Replace this file, if the run succeeds");
    if (is_dedupe()) value("--dropped", "FILE", given_.dropped, "List the records that were dropped, and for which");
    if (is_match()) {
      value("--output-format", "NAME", given_.output_format, "csv, tsv or jsonl (default: by -o, or else csv)");
    } else if (finds_pairs() || asked_ == subcommand::groups) {
      value("--output-format", "NAME", given_.output_format, "tsv, csv or jsonl (default: by -o, or else tsv)");
      CLI::Option* show = flag("--show", given_.show, "Add the text of both records");
      if (finds_pairs())
        flag("--count", given_.count, "Print only the number of pairs")->excludes(show)->option_text(" ");
      if (asked_ == subcommand::join)
        flag("--unsorted", given_.unsorted, "Print pairs as they are found, holding none");
      show->option_text(" ");
    }
    if (asked_ != subcommand::tokenize) flag("--stats", given_.stats, "Add a line of JSON on standard error: what ran");
    flag("--quiet", given_.quiet, is_match() ? "No notes, no progress and no histogram" : "No notes and no progress");
  }

  void declare_index() {
    group_ = "Output";
    CLI::Option* output = value("-o,--output", "FILE", given_.output_path, "The new index, as names.sjx");
    value("--add-to", "FILE", given_.add_to, "Add to this index, by its rule and its columns")->excludes(output);
    flag("--quiet", given_.quiet, "No notes and no progress");
    value("--weights", "KIND", given_.weights, "")->group("");  // Hidden, and only there to be refused in plain words.
  }

  void declare_engine() {
    group_ = "Speed (the answer is the same)";
    value("--threads", "N", given_.threads, "Default: OMP_NUM_THREADS, or else all cores");
    if (!compares()) return;
    value("--method", "NAME", given_.method, "auto (default), fvt, lfvt, sliced, pruned or counted");
    value("--isa", "NAME", given_.isa, "auto (default), portable, avx2 or avx512");
    if (finds_groups() || asked_ == subcommand::join)
      value("--memory", "SIZE", given_.memory, "Stay within this, as 512M or 8G, by way of scratch\nfiles in TMPDIR");
    if (asked_ != subcommand::join) return;
    CLI::Option* reducers = value("--reducers", "K", given_.reducers, "Run as a MapReduce job with K reducers");
    value("--partition", "NAME", given_.partition, "For --reducers: balanced (default), load, hash\nor prefix")
        ->needs(reducers);
  }

  CLI::App& app_;
  subcommand asked_;
  arguments& given_;
  const char* group_ = "";
};

}  // namespace setjoin::command
