// The questions, and parsing a call of one. Values stay text here; command_call.cpp gives them their meaning.
#include "arguments.hpp"

#include <algorithm>
#include <array>

#include "common/command_line.hpp"
#include "errors.hpp"
#include "question_options.hpp"

namespace setjoin::command {
namespace {

struct question_help {
  subcommand asked;
  const char* name;
  const char* summary;
  const char* examples;
};

constexpr std::array questions{
    question_help{subcommand::match, "match", "Print each row of R beside its best row of S, with all their columns",
                  "  setjoin match a.csv b.csv --column name -o matched.csv\n"
                  "  setjoin match a.csv b.csv --column name --same country --one-to-one -t 0.5\n"},
    question_help{
        subcommand::dedupe, "dedupe", "Print R without its near-duplicates, in its own format",
        "  setjoin dedupe corpus.jsonl --column text --tokens shingles:5 -t 0.7 -o clean.jsonl\n"
        "  setjoin dedupe shards --column text --tokens shingles:5 -t 0.8 --keep first --memory 4G -o clean\n"},
    question_help{subcommand::join, "join", "Print the pairs of records at or above a threshold",
                  "  setjoin join r.txt s.txt -t 0.8\n"
                  "  setjoin join a.csv b.csv --column name --id id --tokens grams:3 -t 0.6 --show\n"},
    question_help{subcommand::best, "best", "Print the most similar records for each record of R",
                  "  setjoin best a.csv b.csv --column name --s-column payee -k 3 -o best.csv\n"},
    question_help{subcommand::groups, "groups", "Print each record with the first of its group of near-duplicates",
                  "  setjoin groups corpus.jsonl.gz --column text --tokens shingles:5 -t 0.7\n"},
    question_help{subcommand::index, "index",
                  "Save the records of S as an index, which join and best take in its place",
                  "  setjoin index names.csv --column name --id id --tokens grams:3 -o names.sjx\n"
                  "  setjoin index more.csv --add-to names.sjx\n"
                  "  echo \"blue heron\" | setjoin best - names.sjx -k 3 --show\n"},
    question_help{subcommand::tokenize, "tokenize", "Print each record as id<TAB>tokens, as cluster jobs read it",
                  "  setjoin tokenize a.csv --column name --id id -o a.keyed\n"},
};

/// The examples of the question that was asked, or else of all.
std::string footer_of(const CLI::App& app) {
  std::string all;
  for (const question_help& help : questions) {
    if (app.got_subcommand(help.name)) return std::string("Examples:\n") + help.examples;
    all += help.examples;
  }
  return "Examples:\n" + all + "\n`setjoin join --help` lists the options of join, and so for the others.";
}

}  // namespace

std::optional<arguments> parse_arguments(int count, const char* const* words) {
  arguments given;
  CLI::App app("Finds similar records, exactly: in files of sets, in tables and in JSON.", "setjoin");
  app.set_version_flag("--version", "setjoin " SETJOIN_COMMAND_VERSION);
  app.require_subcommand(1);
  constexpr std::size_t help_column = 26;
  app.get_formatter()->column_width(help_column);

  for (const question_help& help : questions) {
    CLI::App& parser = *app.add_subcommand(help.name, help.summary);
    parser.callback([&] { given.asked = help.asked; });
    question_options(parser, help.asked, given).declare();
  }

  try {
    parse_command_line(app, count, words);
  } catch (const CLI::Success& answered) {
    answer_with_footer(app, answered, footer_of(app));
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    if (app.get_subcommands().empty())
      throw usage_error("start with match, dedupe, index, join, best, groups or tokenize; see `setjoin --help`");
    std::vector<std::string> unknown = app.remaining(true);
    std::ranges::transform(unknown, unknown.begin(), as_typed);
    const std::string fault = unknown.empty() ? error.what() : "unexpected " + listed(unknown);
    throw usage_error(fault + "; see `setjoin " + app.get_subcommands().front()->get_name() + " --help`");
  }
  return given;
}

}  // namespace setjoin::command
