#include "corpus/budget.hpp"

#include <malloc.h>

#include <algorithm>
#include <array>
#include <bit>
#include <string>
#include <utility>

#include "common/available_memory.hpp"
#include "common/memory_size.hpp"
#include "errors.hpp"
#include "inputs.hpp"
#include "output/file_status.hpp"

namespace setjoin::command {
namespace {

// These are round figures above what was measured.
constexpr std::size_t program_bytes = 12 * mebibyte;  // Its code, its libraries and its few buffers.
constexpr std::size_t bytes_per_file = 1536;
constexpr std::size_t bytes_per_thread = 20 * mebibyte;
constexpr std::size_t least_for_reading = 12 * mebibyte;  // For one chunk of very short records.
constexpr std::size_t usual_zstd_window = 8 * mebibyte;
constexpr std::size_t without_limit = 160 * mebibyte;

std::size_t minus(std::size_t from, std::size_t taken) { return from - std::min(from, taken); }

bool is_regular_file(const std::string& path) {
  const auto status = status_of(path);
  return path != "-" && status && S_ISREG(status->st_mode);
}

/// Of the file's first frame. A pipe cannot be looked into.
std::size_t zstd_window_of_file(const std::string& path) {
  if (!is_regular_file(path)) return usual_zstd_window;
  std::array<char, 64> start{};
  if (system_file file; file.open(path)) file.read(0, start);  // A shorter file fills only some of it.
  return zstd_window_of({start.data(), start.size()});
}

/// Counts a file's records and finds the longest, without parsing them. In a table, no line that ends within quotes
/// ends a record. In an array of JSON, each comma on its top level does.
class record_meter {
 public:
  std::size_t records = 1;
  std::size_t longest = 0;

  explicit record_meter(const input_spec& spec)
      : has_quotes_(spec.has_quotes && spec.format && is_table(*spec.format)),
        may_be_array_(!spec.format || is_json(*spec.format)) {}

  void add(std::string_view block) {
    if (std::exchange(may_be_array_, false)) is_array_ = trimmed(without_marks(block)).starts_with('[');
    if (is_array_ || has_quotes_ || block.find('\r') != std::string_view::npos) {
      for (const char byte : block) pass(1, is_array_ ? ends_item(byte) : ends_row(byte));
      return;
    }
    for (std::size_t end = 0; (end = block.find('\n')) != std::string_view::npos; block.remove_prefix(end + 1))
      pass(end + 1, true);
    pass(block.size(), false);
  }

 private:
  void pass(std::size_t bytes, bool ends_record) {
    longest = std::max(longest, length_ += bytes);
    if (!ends_record) return;
    ++records;
    length_ = 0;
  }

  bool ends_row(char byte) {
    is_quoted_ ^= has_quotes_ && byte == '"';
    const bool follows_cr = std::exchange(is_escaped_, byte == '\r');
    return !is_quoted_ && (byte == '\r' || (byte == '\n' && !follows_cr));
  }

  bool ends_item(char byte) {
    if (std::exchange(is_escaped_, false)) return false;
    is_quoted_ ^= byte == '"';
    is_escaped_ = byte == '\\';
    if (is_quoted_) return false;
    depth_ += byte == '[' || byte == '{' ? 1 : byte == ']' || byte == '}' ? -1 : 0;
    return (byte == ',' && depth_ == 1) || (byte == '\n' && depth_ == 0);
  }

  bool has_quotes_;
  bool may_be_array_;
  bool is_array_ = false;
  bool is_quoted_ = false;
  bool is_escaped_ = false;
  std::ptrdiff_t depth_ = 0;
  std::size_t length_ = 0;
};

}  // namespace

budget::budget(const command_call& call)
    : call_(call),
      reserved_(program_bytes + bytes_per_file * (call.r_files.files.size() + call.s_files.files.size())),
      uses_library_(call.asked != subcommand::dedupe || !call.s) {
  for (const file_list* side : {&call.r_files, &call.s_files}) {
    for (std::size_t at = 0; call.memory && at < side->files.size(); ++at)
      zstd_window_ = std::max(zstd_window_, zstd_window_of_file(side->files[at].path));
  }
  memory_ = call.memory.value_or(reserved_ + without_limit);
#ifdef __GLIBC__
  // By default these rise as large blocks are freed, and then freed memory stays with the process.
  ::mallopt(M_MMAP_THRESHOLD, 1 << 20);
  ::mallopt(M_TRIM_THRESHOLD, 4 << 20);
#endif
}

void budget::guard(console& user, const std::function<void()>& work) {
  try {
    if (is_strict() && !suffices(memory_, {}, 0)) throw over_budget();
    return work();
  } catch (const over_budget&) {
    refuse(user, 0);
  } catch (const external::too_little_memory& refusal) {
    refuse(user, refusal.needed());
  }
}

void budget::settle() {
  if (!is_strict()) return;
  const auto peak = static_cast<std::size_t>(linux_memory::number_in("/proc/self/status", "VmHWM:").value_or(0) * 1024);
  reserved_ = std::max(reserved_, peak + 4 * mebibyte);
  if (!suffices(memory_, {}, 0)) throw over_budget();
}

unsigned budget::threads() const {
  const unsigned wanted = team(call_.engine.threads).size();
  return is_strict() ? static_cast<unsigned>(std::clamp<std::size_t>(unreserved(memory_) / bytes_per_thread, 1, wanted))
                     : wanted;
}

int budget::zstd_window_bits() const {
  return is_strict() ? std::countr_zero(std::max(zstd_window_, usual_zstd_window)) : widest_zstd_window_bits;
}

external::options budget::for_library(console& user) const {
  return {threads(), call_.engine.isa, progress_to(user), for_library(memory_)};
}

unsigned budget::writers(std::size_t longest_record, std::size_t records) const {
  constexpr std::size_t for_packing = 8 * mebibyte;
  // A line that is being gathered may be moved once more.
  const std::size_t each = 2 * longest_record + zstd_window_ + for_packing;
  return static_cast<unsigned>(std::clamp<std::size_t>(minus(unreserved(memory_), records / 2) / each, 1, threads()));
}

/// A share is for what the allocator holds beyond what it gave out.
std::size_t budget::unreserved(std::size_t memory) const { return minus(memory - memory / 24, reserved_); }

/// The library's arrays for the records have room to grow, and are moved when they do.
std::size_t budget::for_reading(std::size_t memory, std::size_t records) const {
  return minus(unreserved(memory), zstd_window_ + (!is_strict() ? 0 : uses_library_ ? 16 * records : records / 2));
}

std::size_t budget::for_pairs(std::size_t memory) const {
  return call_.asked == subcommand::join && !call_.count && !call_.unsorted ? memory / 16 : 0;
}

std::size_t budget::for_library(std::size_t memory) const { return minus(unreserved(memory), for_pairs(memory)); }

bool budget::suffices(std::size_t memory, input_extent extent, std::size_t library_needs) const {
  return for_reading(memory, extent.records) >= std::max(extent.reading_bytes, least_for_reading) &&
         (!uses_library_ || for_library(memory) >= std::max(external::least_memory(extent.records), library_needs));
}

std::optional<budget::input_extent> budget::measure_inputs(console& user) const {
  input_extent extent;
  const auto measure = [&](const input_spec& first, const file_list& side) {
    byte_progress progress(side, user);
    for (const listed_file& file : side.files) {
      const input_spec spec = spec_for(first, file);
      record_meter meter(spec);
      const source bytes = unpacked(open_file(file.path, progress.counter()).bytes, zstd_window_bits());
      for (std::string_view block = bytes(); !block.empty(); block = bytes()) meter.add(block);
      extent.records += meter.records;
      const double cost = bytes_per_byte(spec, spec.format && is_json(*spec.format)) *
                          static_cast<double>(std::min(meter.longest, max_line_bytes) + block_bytes);
      extent.reading_bytes = std::max(extent.reading_bytes, static_cast<std::size_t>(cost));
    }
  };
  const auto is_regular = [](const listed_file& file) { return is_regular_file(file.path); };
  if (!std::ranges::all_of(call_.r_files.files, is_regular) || !std::ranges::all_of(call_.s_files.files, is_regular) ||
      zstd_window_ > std::max(memory_ / 2, usual_zstd_window)) {
    return std::nullopt;
  }
  user.note("--memory is too small for this input, which is now measured for the size that would do");
  user.count_passes(0);
  user.start_phase("measuring");
  try {
    measure(call_.r, call_.r_files);
    if (call_.s && uses_library_) measure(*call_.s, call_.s_files);
  } catch (const std::runtime_error&) {
    return std::nullopt;  // The run that has enough memory will name the fault.
  }
  return extent;
}

void budget::refuse(console& user, std::size_t library_needs) const {
  const std::optional<input_extent> extent = measure_inputs(user);
  std::size_t needed = memory_ / mebibyte * mebibyte;
  const bool is_explained = !suffices(memory_, extent.value_or(input_extent()), library_needs);
  while (!suffices(needed, extent.value_or(input_extent()), library_needs)) needed += mebibyte;
  const std::string start = "--memory " + memory_size_text(memory_) + " is too small";
  // What --against holds is measured, and differs a little from run to run.
  if (extent && is_explained)
    throw usage_error(start + " for this input; --memory " +
                      memory_size_text(needed + (uses_library_ ? 0 : needed / 8)) + " would do");
  throw usage_error(start + "; try --memory " +
                    memory_size_text(is_explained && library_needs == 0 ? needed : 2 * needed) +
                    ". Each million records need 42M more, and the longest one up to ten times its size");
}

}  // namespace setjoin::command
