// Saving to the file system, and what a failure leaves there.
#include <catch2/catch.hpp>
#include <cstddef>
#include <filesystem>
#include <iterator>
#include <random>
#include <string>
#include <system_error>

#include "model.hpp"

#ifndef _WIN32
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#endif

namespace {

namespace fs = std::filesystem;

// A folder with a saved index of 3 sets, and an index of 1000 to save over it.
struct saved_folder {
  fs::path folder = fs::temp_directory_path() / ("setjoin-test-" + std::to_string(std::random_device()()));
  fs::path file = folder / u8"näme 名.sjx";
  testing::number_index larger{testing::draw(0, 1000, {}, 1).s};

  saved_folder() {
    fs::create_directory(folder);
    testing::number_index(testing::draw(0, 3, {}, 1).s).save(file);
  }
  saved_folder(const saved_folder&) = delete;
  saved_folder& operator=(const saved_folder&) = delete;
  ~saved_folder() {
    std::error_code ignored;
    fs::remove_all(folder, ignored);
  }

  [[nodiscard]] std::size_t saved_sets() const { return testing::number_index::open(file).size(); }
  [[nodiscard]] std::ptrdiff_t file_count() const { return std::distance(fs::directory_iterator(folder), {}); }
};

}  // namespace

TEST_CASE_METHOD(saved_folder, "a save replaces the file, which an opened index needs no longer", "[index]") {
  const auto opened = testing::number_index::open(file);
  larger.save(file);
  CHECK(saved_sets() == 1000);
  CHECK(file_count() == 1);
  fs::resize_file(file, 100);
  CHECK_THROWS_WITH(saved_sets(), Catch::Matchers::Contains(".sjx is cut short"));
  CHECK(opened.probe(testing::run_of(0, 40), setjoin::jaccard{}).size() == 3);
}

TEST_CASE_METHOD(saved_folder, "a path that cannot be used gets an error that names it", "[index]") {
  CHECK_THROWS_AS(testing::number_index::open((folder / "absent.sjx").string()), std::system_error);
  CHECK_THROWS_WITH(larger.save(folder / "absent" / "new.sjx"), Catch::Matchers::Contains("new.sjx"));
  CHECK_THROWS_AS(larger.save(folder), std::system_error);
  CHECK_THROWS_AS(testing::number_index::open(folder), std::system_error);
  CHECK(file_count() == 1);
}

#ifndef _WIN32

TEST_CASE_METHOD(saved_folder, "a kill or a full disk during a save leaves the old file whole", "[index][fork]") {
  const bool is_killed = GENERATE(false, true);
  const std::size_t whole = testing::bytes_of(larger).size();
  for (const std::size_t room : {std::size_t{0}, std::size_t{100}, whole / 2, whole - 1}) {
    const pid_t child = ::fork();
    if (child == 0) {
      const rlimit limit{room, room};
      ::setrlimit(RLIMIT_FSIZE, &limit);
      const auto die = [](int /*signal*/) { static_cast<void>(std::raise(SIGKILL)); };
      static_cast<void>(std::signal(SIGXFSZ, is_killed ? +die : SIG_IGN));
      try {
        larger.save(file);
      } catch (const std::system_error&) {
        ::_exit(0);
      }
      ::_exit(1);
    }
    int status = 0;
    REQUIRE(::waitpid(child, &status, 0) == child);
    CHECK((is_killed ? WIFSIGNALED(status) : status == 0 && file_count() == 1));
    CHECK(saved_sets() == 3);
  }
  larger.save(file);
  CHECK(saved_sets() == 1000);
}

TEST_CASE_METHOD(saved_folder, "a save keeps a file's permissions and links, and spares what is no file", "[index]") {
  const auto permissions = fs::perms::owner_read | fs::perms::owner_write | fs::perms::group_read;
  fs::permissions(file, permissions);
  fs::create_symlink(file, folder / "link");
  larger.save(folder / "link");
  CHECK(saved_sets() == 1000);
  CHECK(fs::status(file).permissions() == permissions);

  fs::create_symlink("later.sjx", folder / "dangling");
  larger.save(folder / "dangling");
  CHECK((fs::is_symlink(folder / "dangling") && fs::exists(folder / "later.sjx")));

  REQUIRE(::mkfifo((folder / "pipe").c_str(), 0600) == 0);
  CHECK_THROWS_WITH(larger.save(folder / "pipe"), Catch::Matchers::Contains("not a regular file"));
  CHECK_THROWS_WITH(testing::number_index::open(folder / "pipe"), Catch::Matchers::Contains("not a regular file"));
}

#endif
