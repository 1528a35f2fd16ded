#include "corpus/kept_output.hpp"

#include <array>
#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <utility>

#include "errors.hpp"
#include "input_options.hpp"
#include "output/file_status.hpp"

namespace setjoin::command {
namespace {

bool writes_folder(const command_call& call) {
  const std::string& path = call.output_path;
  const auto old = path == "-" ? std::nullopt : status_of(path);
  const bool names_folder = old ? S_ISDIR(old->st_mode) : path.ends_with('/');
  if (call.r_files.is_one_file()) return names_folder && call.r.path != "-";
  if (!names_folder && (path == "-" || old || format_of(path) || packing_named_by(path) != packing::none)) {
    throw usage_error("with several inputs or a folder, dedupe writes a file for each; name a folder for them with -o" +
                      (path == "-" ? "" : ", not the file " + path));
  }
  return true;
}

/// `names` are those of the inputs, and perhaps one more.
void check_names(const command_call& call, const std::vector<std::string>& names) {
  std::set<std::pair<dev_t, ino_t>> inputs;
  for (const file_list* side : {&call.r_files, &call.s_files}) {
    for (const listed_file& file : side->files) {
      if (const auto status = status_of(file.path)) inputs.emplace(status->st_dev, status->st_ino);
    }
  }
  const auto source_of = [&](std::size_t at) {
    return at < call.r_files.files.size() ? call.r_files.files[at].path : "--dropped";
  };
  std::map<std::string_view, std::size_t> taken;
  for (std::size_t at = 0; at < names.size(); ++at) {
    const std::string target = std::filesystem::path(call.output_path) / names[at];
    if (const auto [other, is_new] = taken.emplace(names[at], at); !is_new) {
      throw usage_error(source_of(other->second) + " and " + source_of(at) + " would both be written to " + target +
                        "; rename one, or name a folder that holds both");
    }
    if (const auto old = status_of(target); old && inputs.contains({old->st_dev, old->st_ino}))
      throw usage_error("-o would replace the input " + target + "; name another folder");
  }
}

}  // namespace

kept_output::kept_output(const command_call& call)
    : call_(call), lists_places_(!call.r_files.is_one_file() || (call.s && !call.s_files.is_one_file())) {
  const std::string& list = call.dropped_path;
  if (!list.empty() &&
      (list == call.output_path || is_same_file(list, call.output_path) || is_within(call.output_path, list)))
    throw usage_error("--dropped and -o name the same place; give each its own");
  writes_folder(call) ? open_folder()
                      : static_cast<void>(file_.emplace(call.output_path, packing_named_by(call.output_path)));
  if (!list.empty()) open_list();
}

void kept_output::open_folder() {
  std::vector<std::string> names;
  names.reserve(call_.r_files.files.size() + 1);
  for (const listed_file& file : call_.r_files.files) names.push_back(file.relative);
  const std::string& list = call_.dropped_path;
  const bool holds_list = !list.empty() && list != "-" && is_within(list, call_.output_path);
  if (holds_list)
    names.push_back(
        std::filesystem::relative(std::filesystem::absolute(list), std::filesystem::absolute(call_.output_path)));
  check_names(call_, names);
  folder_.emplace(call_.output_path, std::move(names));
  if (!holds_list) return;
  const std::size_t last = call_.r_files.files.size();
  folder_->open(last);
  list_in_folder_ =
      packer_for(packing_named_by(list), [this, last](std::string_view bytes) { folder_->write(last, bytes); });
}

void kept_output::open_list() {
  static constexpr std::array<std::string_view, 7> columns{"id",     "kept",      "score",      "file",
                                                           "number", "kept_file", "kept_number"};
  if (!list_in_folder_) list_file_.emplace(call_.dropped_path, packing_named_by(call_.dropped_path));
  list_.emplace(
      call_.dropped_format, std::span(columns).first(lists_places_ ? columns.size() : 3),
      [this](std::string_view bytes) { list_file_ ? list_file_->write(bytes) : list_in_folder_->write(bytes); });
}

void kept_output::name_records(record_names dropped, record_names kept) {
  dropped_names_ = std::move(dropped);
  kept_names_ = std::move(kept);
}

void kept_output::drop(std::size_t record, std::size_t kept, std::optional<double> score) {
  is_dropped_.resize(record + 1);
  is_dropped_.back() = true;
  ++dropped_count_;
  if (!list_) return;
  dropped_names_.write_id(record, *list_);
  kept_names_.write_id(kept, *list_);
  score ? list_->add_score(*score) : list_->add_nothing();
  if (lists_places_) {
    write_place(dropped_names_, record);
    write_place(kept_names_, kept);
  }
  list_->end_row();
}

void kept_output::write_place(const record_names& names, std::size_t record) {
  const auto [file, position] = names.ends->place_of(record);
  list_->add_text(names.files->files[file].path);
  list_->add_number(position + 1);
}

void kept_output::commit(std::span<const original_text> originals,
                         const std::function<std::size_t(std::size_t)>& record_of, unsigned threads, console& user) {
  if (list_) list_->flush();
  if (list_file_) list_file_->finish();
  if (list_in_folder_) {
    list_in_folder_->finish();
    folder_->finish(originals.size());
  }
  if (file_ && file_->may_reach_terminal()) user.end_progress();
  user.start_phase("writing");
  byte_progress progress(call_.r_files, user);
  std::vector<std::size_t> first_rows{0};
  for (const original_text& original : originals) first_rows.push_back(first_rows.back() + original.row_count());
  team(threads).for_each(originals.size(), [&](std::size_t file, unsigned /*worker*/) {
    const auto is_kept = [&](std::size_t row) {
      const std::size_t record = record_of(first_rows[file] + row);
      return record >= is_dropped_.size() || !is_dropped_[record];
    };
    if (file_)
      return originals[file].copy(is_kept, [&](std::string_view bytes) { file_->write(bytes); }, progress.counter());
    folder_->open(file);
    const auto packed =
        packer_for(originals[file].packed(), [&](std::string_view bytes) { folder_->write(file, bytes); });
    originals[file].copy(is_kept, [&](std::string_view bytes) { packed->write(bytes); }, progress.counter());
    packed->finish();
    folder_->finish(file);
  });
  file_ ? file_->commit() : folder_->commit();
  if (list_file_) list_file_->commit();
}

}  // namespace setjoin::command
