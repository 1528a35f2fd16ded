// setjoin-worker: the program that Hadoop Streaming and Spark run on their nodes.
#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <new>
#include <system_error>

#include "common/command_line.hpp"
#include "steps.hpp"
#include "task.hpp"

namespace setjoin::worker {
namespace {

constexpr int wrong_call_status = 2;

constexpr const char* examples = R"(setjoin-hadoop and setjoin_spark run these steps for you. By hand, a self-join is:
  setjoin-worker sizes < sets | setjoin-worker plan --self -t 0.8 --reducers 4 > plan
  setjoin-worker map plan < sets | LC_ALL=C sort | setjoin-worker reduce plan
The partition prefix needs `sizes --sample`, and takes five rounds. Each reduces what the one before wrote, sorted
together with what `map --round N` writes for it.)";

input read_stream(std::istream& stream, const std::string& name) {
  const auto blocks = [&stream, name, block = std::string(common::block_bytes, '\0')]() mutable {
    stream.read(block.data(), static_cast<std::streamsize>(block.size()));
    if (!stream && !stream.eof())
      throw run_error("cannot read " + name + ": " + std::generic_category().message(errno));
    return std::string_view(block.data(), static_cast<std::size_t>(stream.gcount()));
  };
  return {blocks, name};
}

input standard_input() {
  const std::string start = hadoop_setting("mapreduce_map_input_start").value_or("0");
  return read_stream(std::cin, hadoop_file().value_or("standard input") + (start == "0" ? "" : " from byte " + start));
}

cluster_plan load_plan(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return read_plan(read_stream(file, percent_encoded(path)));
}

sides roles_of_input(const cluster_plan& plan, const std::string& given) {
  if (plan.settings().self_join) return {true, true};
  if (!given.empty()) return {given == "r", given == "s"};
  const auto file = hadoop_file();
  if (!file) throw usage_error("say with --side whether these records are r or s");
  const auto found = plan.files.find(*file);
  if (found == plan.files.end()) throw run_error(*file + " was not there when the input's sizes were counted");
  return found->second;
}

/// What the command line says.
struct request {
  job_settings settings;
  std::string side;
  std::string plan_path;
  std::string held_path;
  bool draws_sample = false;
  std::size_t task = 0;
  std::size_t round = 0;
  std::string relayed;
};

void add_steps(CLI::App& app, request& asked) {
  const auto add_side = [&](CLI::App* step) {
    step->add_option("--side", asked.side, "Whether the records are R or S")->check(CLI::IsMember({"r", "s"}));
  };
  const auto add_plan = [&](CLI::App* step) { step->add_option("PLAN", asked.plan_path, "The plan")->required(); };

  CLI::App* sizes = app.add_subcommand("sizes", "Count the sizes of id<TAB>tokens records");
  add_side(sizes);
  sizes->add_flag("--sample", asked.draws_sample, "Draw a sample too, for the partitions prefix and auto");
  sizes->add_option("--task", asked.task, "This task's number, from 0. Later ones draw fewer sets")
      ->envname("mapreduce_task_partition");
  sizes->callback([&] {
    count_sizes(standard_input(), asked.side == "s" ? side::s : side::r, hadoop_file(), std::cout,
                asked.draws_sample ? std::optional(asked.task) : std::nullopt);
  });

  CLI::App* plan = app.add_subcommand("plan", "Make a plan from all that `sizes` wrote");
  plan->add_option("-t,--threshold", asked.settings.threshold, "The least similarity")->required();
  plan->add_option("-m,--measure", asked.settings.measure, "As for `setjoin join`")->capture_default_str();
  plan->add_option("--reducers", asked.settings.reducers, "How many")->required()->check(CLI::PositiveNumber);
  plan->add_option("--partition", asked.settings.partition, "load, balanced, hash, prefix or auto")
      ->capture_default_str();
  plan->add_option("--method", asked.settings.method, "As for `setjoin join`")->capture_default_str();
  plan->add_flag("--self", asked.settings.self_join, "Join R with itself");
  plan->add_flag("--groups", asked.settings.groups, "Write only enough pairs to link the same groups, with no scores");
  plan->callback([&settings = asked.settings] {
    for (std::string* value : {&settings.threshold, &settings.measure, &settings.partition, &settings.method})
      *value = common::as_typed(*value);
    std::cerr << "setjoin-worker: " + make_plan(standard_input(), settings, std::cout) + '\n';
  });

  CLI::App* map = app.add_subcommand("map", "Address each record to its reducers");
  add_plan(map);
  add_side(map);
  map->add_option("--round", asked.round, "With the partition prefix, write only this round's lines")
      ->check(CLI::Range(std::size_t{1}, detail::prefix_rounds));
  map->add_option("--relay", asked.relayed,
                  "On Hadoop, copy a file whose path has this text: an earlier round's output");
  map->callback([&] {
    if (!asked.relayed.empty() && hadoop_file().value_or("").find(common::as_typed(asked.relayed)) != std::string::npos)
      return for_each_line(standard_input(), [](std::string_view line) { std::cout << line << '\n'; });
    const cluster_plan loaded = load_plan(common::as_typed(asked.plan_path));
    map_records(standard_input(), loaded, roles_of_input(loaded, asked.side), std::cout, asked.round);
  });

  CLI::App* reduce = app.add_subcommand("reduce", "Join what `map` wrote, once sorted, into r<TAB>s<TAB>score lines");
  add_plan(reduce);
  reduce->callback([&] {
    const reduce_options options{.at_work = heartbeat(), .has_joined = count_join};
    reduce_records(standard_input(), load_plan(common::as_typed(asked.plan_path)), options, std::cout);
  });

  CLI::App* join = app.add_subcommand("join", "Join records with all of a small other side, with no shuffle");
  add_plan(join);
  join->add_option("OTHER", asked.held_path, "The other side's records; in a self-join, all records")->required();
  add_side(join);
  join->callback([&] {
    const cluster_plan loaded = load_plan(common::as_typed(asked.plan_path));
    const side held_side = roles_of_input(loaded, asked.side).r ? side::s : side::r;
    const std::string path = common::as_typed(asked.held_path);
    std::ifstream held(path, std::ios::binary);
    const reduce_options options{.at_work = heartbeat(), .has_joined = count_join};
    join_records(read_stream(held, percent_encoded(path)), held_side, standard_input(), loaded, options, std::cout);
  });
}

int run(int argc, char** argv) {
  CLI::App app("The steps of a set similarity join on a cluster, from standard input to standard output.",
               "setjoin-worker");
  app.require_subcommand(1);
  request asked;
  add_steps(app, asked);
  try {
    common::parse_command_line(app, argc, argv);
  } catch (const CLI::ParseError& error) {
    return common::answer_with_footer(app, error, examples) == 0 ? EXIT_SUCCESS : wrong_call_status;
  }
  std::cout.flush();
  return EXIT_SUCCESS;
}

int fail(const std::string& message, int status = EXIT_FAILURE) {
  std::cout.exceptions(std::ios::goodbit);  // Writing to std::cerr flushes it.
  tell_hadoop(message);
  std::cerr << "setjoin-worker: " + message + '\n';
  return status;
}

}  // namespace
}  // namespace setjoin::worker

int main(int argc, char** argv) {
  using namespace setjoin::worker;
  try {
    std::ios::sync_with_stdio(false);
    std::cout.exceptions(std::ios::badbit);
    std::cin.tie(nullptr);
    return run(argc, argv);
  } catch (const usage_error& error) {
    return fail(error.what(), wrong_call_status);
  } catch (const std::bad_alloc&) {
    return fail("out of memory; use more reducers, or give each task more memory");
  } catch (const std::exception& error) {
    return fail(std::cout.bad() ? "cannot write: " + std::generic_category().message(errno) : error.what());
  }
}
