#include <fcntl.h>
#include <unistd.h>

#include <cstdio>
#include <exception>
#include <new>
#include <string_view>

#include "answer.hpp"
#include "arguments.hpp"
#include "errors.hpp"
#include "output/terminal_text.hpp"
#include "signals.hpp"

namespace {

enum exit_status { success = 0, failure = 1, wrong_call = 2 };

/// Allocates nothing, since memory may have run out.
exit_status report(const char* message, exit_status status) {
  constexpr std::string_view name = "setjoin: ";  // The library's messages have it already.
  if (std::string_view(message).starts_with(name)) message += name.size();
  setjoin::command::wipe_status();
  std::fprintf(stderr, "setjoin: %s\n", message);
  return status;
}

/// If standard error were closed, the output file could get its number, and with it the notes. Writing to a stream
/// that is filled here fails as it would have.
void fill_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(stream, F_GETFD) < 0) ::open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

}  // namespace

int main(int count, char** words) {
  namespace command = setjoin::command;
  fill_closed_streams();
  try {
    command::tidy_up_on_signals();
    if (auto given = command::parse_arguments(count, words)) {
      command::list_inputs(*given);
      command::answer(command::make_call(*given));
    }
    return success;
  } catch (const command::usage_error& error) {
    return report(command::safe_for_terminal(error.what()).c_str(), wrong_call);
  } catch (const std::bad_alloc&) {
    return report(
        "out of memory; use smaller files or a machine with more memory, or give dedupe, groups or join --memory",
        failure);
  } catch (const std::exception& error) {
    return report(command::safe_for_terminal(error.what()).c_str(), failure);
  }
}
