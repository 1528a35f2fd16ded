#include "input/reader.hpp"

#include <atomic>
#include <exception>
#include <map>
#include <mutex>
#include <string>
#include <utility>

#include "errors.hpp"
#include "input/foreign_formats.hpp"
#include "input/formats.hpp"
#include "input/reading_notes.hpp"
#include "input/recognition.hpp"

namespace setjoin::command {
namespace {

/// Workers take turns to fetch a chunk, parse theirs side by side, and hand in the rows in the order of the file.
class chunk_pipeline {
 public:
  chunk_pipeline(source text, const record_format& format, const input_spec& spec, reading_context& context,
                 file_records& out)
      : chunks_(std::move(text), format.header_lines() + 1, format, spec.chunk_bytes),
        format_(format),
        spec_(spec),
        context_(context),
        out_(out) {}

  void run() {
    // A small file starts no thread.
    if (chunk first; read_chunk(first, 0) && !chunks_.is_at_end() && !has_fault_) {
      context_.runner.for_each(context_.runner.size(), [&](std::size_t /*task*/, unsigned worker) {
        for (chunk next; read_chunk(next, worker);) {
        }
      });
    }
  }

 private:
  /// False if none is left.
  bool read_chunk(chunk& next, unsigned worker) {
    row_batch rows;
    std::unique_lock fetching(fetch_mutex_);
    if (chunks_.is_at_end() || has_fault_) return false;
    const std::size_t position = fetched_++;
    try {
      chunks_.next(next);
      fetching.unlock();
      parse(next, worker, rows);
      if (position == 0 && !chunks_.is_at_end() && context_.sets.starts_again(rows.sets))
        parse(next, worker, rows = {});
    } catch (...) {
      // It is thrown in its turn, since an earlier chunk may have a fault too.
      rows.fault = std::current_exception();
      has_fault_ = true;
    }
    if (fetching) fetching.unlock();
    try {
      hand_in(position, std::move(rows));
    } catch (...) {
      has_fault_ = true;
      throw;
    }
    return true;
  }

  void parse(const chunk& text, unsigned worker, row_batch& rows) {
    record_sink sink(spec_, out_.rule, context_.sets, worker, rows, text.is_first);
    format_.parse(text, sink);
    sink.end_batch();
  }

  /// Whoever has the batch that is due appends it, and any after it that are ready. No worker waits for another.
  void hand_in(std::size_t position, row_batch rows) {
    std::unique_lock lock(ready_mutex_);
    ready_.emplace(position, std::move(rows));
    while (const auto due = ready_.extract(appended_)) {
      lock.unlock();
      append(due.mapped());
      lock.lock();
      ++appended_;
    }
  }

  void append(const row_batch& rows) {
    out_.records.append(rows);
    if (rows.fault) std::rethrow_exception(rows.fault);
    context_.same.append(spec_.side == input_spec::place::s ? 1 : 0, rows.same);
    if (out_.original) out_.original->add_rows(rows.lines);
    context_.sets.append(rows.sets);
    out_.seen.append(rows.seen);
  }

  chunk_reader chunks_;
  const record_format& format_;
  const input_spec& spec_;
  reading_context& context_;
  file_records& out_;

  std::mutex fetch_mutex_;
  std::size_t fetched_ = 0;
  std::mutex ready_mutex_;
  std::map<std::size_t, row_batch> ready_;
  std::size_t appended_ = 0;
  std::atomic<bool> has_fault_ = false;
};

token_rule rule_for(input_format format, const input_spec& spec, const reading_context& context,
                    const note_taker& note) {
  const bool is_text = format == input_format::lines || (has_columns(format) && !spec.merges_rows);
  if (!spec.tokens && spec.usual_tokens && is_text) return *spec.usual_tokens;
  token_rule rule = spec.tokens.value_or(token_rule{});
  if (!spec.tokens && has_columns(format)) rule.kind = spec.merges_rows ? token_kind::whole : token_kind::words;
  if (format == input_format::keyed && rule.kind == token_kind::split) rule.kind = token_kind::split_ascii;
  // By default a table's text is folded and a plain file's is not, and then `Acme` in one would miss `Acme` in the
  // other.
  if (!spec.tokens && format == input_format::lines && context.has_folded_text) {
    note("read as one record a line, in words like the other file; if it is a table, give " + spec.with_format("csv"));
    rule.kind = token_kind::words;
  }
  return rule;
}

collection::repeated_ids id_policy(input_format format, const input_spec& spec) {
  using enum collection::repeated_ids;
  if (format == input_format::fps) return allow;  // Its ids are the molecules' names, which nobody chose for ids.
  return spec.merges_rows || format == input_format::pairs ? merge : refuse;
}

}  // namespace

file_reading file_records::reading() const {
  const bool gives_tokens = format == input_format::fps || format == input_format::pairs ||
                            rule.kind == token_kind::whole || (seen.has_given_tokens && !seen.has_folded_text);
  token_origin origin = declared;
  origin.is_folded = seen.has_folded_text;
  if (origin.bits == 0 && seen.first_bits) {
    origin.bits = seen.first_bits->bits;
    origin.is_in_bytes = format == input_format::fps;
  }
  return {format, rule, !gives_tokens, origin, seen.samples.lists};
}

run_error in_file(const input_spec& spec, const content_error& error) {
  return run_error(spec.name() + (error.line != 0 ? ", line " + std::to_string(error.line) : "") + ": " + error.what());
}

file_records read_records(input_file file, const input_spec& spec, reading_context& context) try {
  const note_taker note = [&](const std::string& remark) { context.note(spec.name() + ": " + remark); };
  std::optional<original_text> original;
  if (spec.is_copied) original.emplace(file, spec);
  lookahead text(decoded(unpacked(std::move(file.bytes), spec.zstd_window_bits), spec.encoding, note));
  const input_format kind = recognise_format(spec, file.is_stream, text, note);
  if (!spec.same_columns.empty() && !has_columns(kind)) {
    throw usage_error("--same needs columns, and " + spec.name() + " has none; if it is a table, give " +
                      spec.with_format("csv"));
  }
  if (kind == input_format::lines && !spec.is_format_given) check_for_foreign_format(spec, text, note);
  const auto format = is_table(kind)  ? table_format(kind, spec, text, note)
                      : is_json(kind) ? json_format(kind, spec, text, note)
                                      : plain_format(kind, text);
  if (original) original->set_layout(kind, format->wrapper_bytes());
  file_records out{collection(id_policy(kind, spec)),
                   kind,
                   rule_for(kind, spec, context, note),
                   {},
                   std::move(original),
                   format->origin()};
  for (const std::string& name : format->column_names()) out.records.add_column(name);
  chunk_pipeline(text.rest(format->header_lines(), spec.chunk_bytes), *format, spec, context, out).run();
  format->check(out.seen, out.records.row_count());
  note_doubts(out, spec, note);
  context.has_folded_text |= out.seen.has_folded_text;
  return out;
} catch (const content_error& error) {
  throw in_file(spec, error);
}

}  // namespace setjoin::command
