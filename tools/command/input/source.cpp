#include "input/source.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <memory>
#include <tuple>
#include <utility>

#include "errors.hpp"
#include "file_descriptor.hpp"
#include "page_cache.hpp"

namespace setjoin::command {
namespace {

auto version_of(const struct stat& file) {
  return std::tuple(file.st_dev, file.st_ino, file.st_size, file.st_mtim.tv_sec, file.st_mtim.tv_nsec);
}

class file_reader {
 public:
  file_reader(const std::string& path, byte_counter progress)
      : path_(path),
        file_(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY)),
        progress_(std::move(progress)) {
    if (!file_.is_open() || ::fstat(file_.number(), &opened_) != 0) fail();
    start_ = ::lseek(file_.number(), 0, SEEK_CUR);
  }

  bool is_regular() const { return S_ISREG(opened_.st_mode); }
  auto first_version() const { return version_of(opened_); }

  void rewind(byte_counter progress) {
    if (::lseek(file_.number(), start_, SEEK_SET) < 0) fail();
    progress_ = std::move(progress);
    trail_ = {};
    at_end_ = false;
  }

  void check_version(const auto& first) const {
    struct stat now{};
    if (::fstat(file_.number(), &now) != 0) fail();
    if (version_of(now) != first) throw run_error(path_ + " changed during the run; work on a copy of it");
  }

  std::string_view next() {
    std::size_t filled = 0;
    while (!at_end_ && filled < block_.size()) {
      const ssize_t count = ::read(file_.number(), &block_[filled], block_.size() - filled);
      if (count < 0 && errno != EINTR) fail();
      if (count < 0) continue;
      filled += static_cast<std::size_t>(count);
      trail_.follow_read(file_.number(), static_cast<std::size_t>(count));
      at_end_ = count == 0;
    }
    progress_(filled);
    return {block_.data(), filled};
  }

 private:
  [[noreturn]] void fail() const { throw run_error("cannot read " + path_ + ": " + system_message()); }

  std::string path_;
  file_descriptor file_;
  byte_counter progress_;
  buffer<char> block_{block_bytes};
  cache_trail trail_;
  struct stat opened_{};
  off_t start_ = 0;  ///< Standard input need not be at its file's.
  bool at_end_ = false;
};

}  // namespace

input_file open_file(const std::string& path, byte_counter progress, bool stays_open) {
  auto reader = std::make_shared<file_reader>(path, std::move(progress));
  input_file file{[reader] { return reader->next(); }, path == "-" || path == "/dev/stdin" || !reader->is_regular()};
  if (!reader->is_regular()) return file;
  file.again = [path, open = stays_open ? reader : nullptr, version = reader->first_version()](byte_counter counter) {
    if (open) open->rewind(counter);
    return [version, again = open ? open : std::make_shared<file_reader>(path, counter)] {
      const std::string_view block = again->next();
      again->check_version(version);
      return block;
    };
  };
  return file;
}

}  // namespace setjoin::command
