#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "file_descriptor.hpp"

#include "output/packer.hpp"
#include "page_cache.hpp"
#include "shared.hpp"

namespace setjoin::command {

/// Where results go. Devices, pipes and open descriptors, such as /dev/fd/3, are written as they are.
///
/// A regular file is changed only by commit(), which puts a replacement_file in its place. If that would lose an
/// attribute or a hard link, the result is copied into the old file instead.
class output_file {
 public:
  /// Whether a file may be copied into. A kill in the midst of that would leave it neither old nor new.
  enum class update { keeping_all, in_one_step };

  /// "-" is standard output. Throws run_error at once if the file could not be written.
  explicit output_file(const std::string& path, packing packed = packing::none);

  /// `bytes` are cut between characters. A terminal gets no control characters but those of layout.
  void write(std::string_view bytes) { packer_->write(bytes); }
  /// Ends the writing, so that a full disk shows before another file is committed. `commit` would do it too.
  void finish();
  void commit(update how = update::keeping_all);

  /// Whether what is written may show on the terminal: at once, or through a pipe.
  bool may_reach_terminal() const { return may_reach_terminal_; }

 private:
  void write_packed(std::string_view bytes);
  void open_descriptor(int number);
  void open_path(const std::string& path);
  void overwrite_old_file();
  [[noreturn]] void fail() const;
  [[noreturn]] void fail(const std::string& cause) const;

  std::string name_;
  std::unique_ptr<packer> packer_;  ///< Until it is finished.
  std::optional<common::replacement_file> replacement_;
  cache_trail trail_;     ///< Of the replacement.
  file_descriptor file_;  ///< If there is no replacement.
  file_descriptor old_;   ///< What was at the target when the run began, if anything.
  bool is_terminal_ = false;
  bool may_reach_terminal_ = false;
};

/// Whether both name one regular file.
bool is_same_file(const std::string& first, const std::string& second);

}  // namespace setjoin::command
