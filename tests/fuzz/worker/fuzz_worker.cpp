// All that the worker parses. The first byte picks the parser. Each must refuse its input with a message, or do right.
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

#include "mapreduce/pipeline.hpp"

namespace {

namespace worker = setjoin::worker;
using testing::input_of;

constexpr std::string_view some_records = "a\tx y\nb\tx y\nc\tx y z\nd\tx\n";

void require(bool holds) {
  if (!holds) std::abort();
}

worker::cluster_plan read_own_plan(const std::string& text) {
  try {
    return worker::read_plan(input_of(text));
  } catch (const worker::run_error&) {
    std::abort();
  }
}

// However the records are divided, the pairs are the same.
void fuzz_records(std::string_view text) {
  const auto pairs = [&](const char* partition, std::size_t reducers) {
    return testing::run_pipeline({"jaccard", "0.4", partition, reducers, true}, text, "");
  };
  const auto expected = pairs("hash", 1);
  require(pairs("balanced", 5) == expected);
  require(pairs("prefix", 9) == expected);
}

// The worker can read any plan that it writes.
void fuzz_sizes(std::string_view text) {
  for (const char* partition : {"load", "balanced", "auto"}) {
    const bool has_sample = text.starts_with("r\tsample\t");
    if (!has_sample && partition == std::string_view("auto")) continue;
    std::ostringstream plan;
    worker::make_plan(input_of(text), {"dice", "0.7", partition, 9, text.size() % 2 == 0}, plan);
    read_own_plan(plan.str());
  }
}

// A plan that is accepted gives the right pairs.
void fuzz_plan(std::string_view text) {
  const worker::cluster_plan plan = worker::read_plan(input_of(text));
  if (plan.routes.reducers > 100 || plan.settings().groups) return;
  const auto pairs = testing::run_plan(plan, some_records, some_records);
  require(pairs == testing::run_pipeline(plan.settings(), some_records, some_records));
}

void fuzz_shuffled(std::string_view text) {
  static const auto plan = read_own_plan(testing::plan_text({"cosine", "0.5", "load", 2, true}, some_records, ""));
  testing::reduced_lines(plan, text);
}

void fuzz_round(std::string_view text) {
  static const auto plan = read_own_plan(testing::plan_text({"cosine", "0.5", "prefix", 1, true}, some_records, ""));
  testing::reduced_lines(plan, text);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::array parsers{fuzz_records, fuzz_sizes, fuzz_plan,  fuzz_shuffled,
                               fuzz_round,   fuzz_round, fuzz_round, fuzz_round};
  if (size == 0) return 0;
  try {
    parsers[data[0] % parsers.size()]({reinterpret_cast<const char*>(data) + 1, size - 1});
  } catch (const worker::run_error& refusal) {
    require(std::string_view(refusal.what()).starts_with("text"));
  } catch (const std::length_error& refusal) {
    require(std::string_view(refusal.what()).find("tokens") != std::string_view::npos);
  }
  return 0;
}
