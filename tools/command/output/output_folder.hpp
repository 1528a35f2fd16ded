// A folder of results, in which nothing appears unless all of them are whole.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "page_cache.hpp"
#include "shared.hpp"

namespace setjoin::command {

/// The files have no names until `commit`, as far as the process may keep them open, so that even a kill leaves none.
/// Those beyond that wait in a hidden folder. If the folder is there already, its files of other names stay.
///
/// Every member throws run_error. Threads may write different files at once.
class output_folder {
 public:
  /// `names` are relative to the folder, and differ.
  output_folder(std::string path, std::vector<std::string> names);
  output_folder(const output_folder&) = delete;
  output_folder& operator=(const output_folder&) = delete;
  ~output_folder();

  void open(std::size_t file);
  void write(std::size_t file, std::string_view bytes);
  void finish(std::size_t file);
  /// After all files are finished.
  void commit();

 private:
  struct member {
    system_file file;
    std::uint64_t size = 0;
    cache_trail trail;
    bool is_unnamed = false;
  };

  /// Its path in the hidden folder. It makes the folders on the way.
  std::string prepare_hidden(std::size_t file) const;
  void move_files_in() const;
  void check(bool succeeded, std::size_t file) const;

  std::string path_;
  std::vector<std::string> names_;
  bool exists_;
  std::string parent_;  ///< Of the hidden folder: the folder itself if that exists, and else its parent.
  std::string hidden_;
  std::vector<std::string> hidden_paths_;
  std::deque<member> members_;
  std::atomic<std::int64_t> spare_descriptors_;
};

}  // namespace setjoin::command
