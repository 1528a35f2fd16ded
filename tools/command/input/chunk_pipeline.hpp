// Parsing the chunks of a file on all threads.
#pragma once

#include "input/formats.hpp"
#include "input/reader.hpp"

namespace setjoin::command {

/// The longest record that the context's stream has the memory for.
std::size_t affordable_record_bytes(const input_spec& spec, bool is_json_file, const reading_context& context);

/// Adds the rows of `text`, which starts after any header, to `out` and to the context.
void read_chunks(source text, const record_format& format, const input_spec& spec, reading_context& context,
                 file_records& out);

}  // namespace setjoin::command
