#include "side_reader.hpp"

#include <algorithm>
#include <set>
#include <string>

#include "common/quoting.hpp"
#include "input_options.hpp"
#include "output/file_status.hpp"
#include "page_cache.hpp"

namespace setjoin::command {
namespace {

/// Shards are alike, so a remark is passed on for the first file only, and no more than a few in all.
class note_filter {
 public:
  explicit note_filter(note_taker pass_on) : pass_on_(std::move(pass_on)) {}

  void take(const std::string& note, const input_spec& spec, bool is_first_file) {
    constexpr std::size_t most_remarks = 10;
    if (!is_first_file && remarks_.size() >= most_remarks) return;
    if (remarks_.insert(note.substr(spec.name().size())).second) pass_on_(note);
  }

  const note_taker& unfiltered() const { return pass_on_; }

 private:
  note_taker pass_on_;
  std::set<std::string> remarks_;
};

}  // namespace

byte_progress::byte_progress(const file_list& files, console& user) : user_(user) {
  for (const listed_file& file : files.files) {
    const auto status = file.path == "-" ? status_of(0) : status_of(file.path);
    if (status && S_ISREG(status->st_mode)) total_ += static_cast<std::uint64_t>(status->st_size);
  }
}

byte_counter byte_progress::counter() {
  return [this](std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    done_ += static_cast<double>(bytes);
    user_.progress(total_ > 0 ? done_ / static_cast<double>(total_) : 0);
  };
}

std::pair<std::size_t, std::size_t> file_ends::place_of(std::size_t record) const {
  const auto file = static_cast<std::size_t>(std::ranges::upper_bound(ends, record) - ends.begin());
  return {file, record - (file == 0 ? 0 : ends[file - 1])};
}

input_spec spec_for(input_spec spec, const listed_file& file) {
  if (file.path == spec.path) return spec;
  spec.path = file.path;
  if (!spec.is_format_given) spec.format = format_of(file.path);
  return spec;
}

void read_side(const input_spec& spec, const file_list& files, reading_context& context, console& user,
               side_records& out) {
  user.start_phase(spec.side == input_spec::place::s ? "reading S" : "reading R");
  byte_progress progress(files, user);
  expect_input(progress.total());
  note_filter notes(context.note);
  observations all;
  std::size_t rows = 0;
  for (const listed_file& file : files.files) {
    const input_spec own = spec_for(spec, file);
    context.note = [&](const std::string& note) { notes.take(note, own, !out.last); };
    std::optional<collection> earlier;
    if (out.last) earlier.emplace(std::move(out.last->records));
    out.last.emplace(read_records(open_file(file.path, progress.counter(), files.files.size() == 1), own, context,
                                  std::move(earlier)));
    context.note = notes.unfiltered();
    rows += out.last->row_count;
    out.files.ends.push_back(context.stream != nullptr ? rows : out.last->records.records_so_far());
    out.longest_chunk = std::max(out.longest_chunk, out.last->longest_chunk);
    if (out.last->original) out.originals.push_back(std::move(*out.last->original));
    all.append(out.last->seen);
  }
  if (all.bad_records == 0) return;
  user.note(counted(all.bad_records, "record") +
            (all.bad_records == 1 ? " could not be read, and matches" : " could not be read, and match") +
            " nothing. The first is in " + all.first_bad);
}

void note_empty_records(std::size_t empty, std::size_t records, const file_list& files, const console& user) {
  if (records == 0) return user.note(files.name + ": no records");
  if (empty == 0) return;
  user.note(files.name + ": " + std::to_string(empty) + " of " + counted(records, "record") +
            (empty == 1 ? " is empty and matches nothing" : " are empty and match nothing"));
}

}  // namespace setjoin::command
