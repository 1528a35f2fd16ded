#include "input/reader.hpp"

#include <string>
#include <utility>

#include "errors.hpp"
#include "input/chunk_pipeline.hpp"
#include "input/foreign_formats.hpp"
#include "input/formats.hpp"
#include "input/reading_notes.hpp"
#include "input/recognition.hpp"

namespace setjoin::command {
namespace {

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
  return spec.merges_rows || format == input_format::pairs ? merge : spec.allows_repeated_ids ? allow : refuse;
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

file_records read_records(input_file file, const input_spec& spec, reading_context& context,
                          std::optional<collection> earlier) try {
  const note_taker note = [&](const std::string& remark) { context.note(spec.name() + ": " + remark); };
  std::optional<original_text> original;
  if (spec.is_copied) original.emplace(file, spec, *context.row_lines, context.stream != nullptr);
  std::optional<packing> packed;
  const source watched = [&] {
    const std::string_view block = file.bytes();
    if (!packed) packed = packing_of(block);
    return block;
  };
  lookahead text(decoded(unpacked(watched, spec.zstd_window_bits), spec.encoding, note,
                         spec.skips_bad ? bad_bytes::made_nul : bad_bytes::refused),
                 affordable_record_bytes(spec, spec.format && is_json(*spec.format), context));
  const input_format kind = recognise_format(spec, file.is_stream, text, note);
  if (!spec.same_columns.empty() && !has_columns(kind)) {
    throw usage_error("--same needs columns, and " + spec.name() + " has none; if it is a table, give " +
                      spec.with_format("csv"));
  }
  if (kind == input_format::lines && !spec.is_format_given) check_for_foreign_format(spec, text, note);
  const auto format = is_table(kind)  ? table_format(kind, spec, text, note)
                      : is_json(kind) ? json_format(kind, spec, text, note)
                                      : plain_format(kind, text);
  if (kind == input_format::pairs && context.stream != nullptr) {
    throw usage_error(spec.name() + " has the format pairs, whose records must be in memory to be gathered");
  }
  if (earlier) earlier->start_file();
  file_records out{earlier ? std::move(*earlier) : collection(id_policy(kind, spec)),
                   kind,
                   rule_for(kind, spec, context, note),
                   {},
                   std::move(original),
                   format->origin()};
  for (const std::string& name : format->column_names()) out.records.add_column(name);
  text.start();  // This makes the packing known.
  if (out.original) out.original->set_layout(*packed, kind, format->wrapper_bytes());
  read_chunks(text.rest(format->header_lines(), spec.chunk_bytes), *format, spec, context, out);
  format->check(out.seen, out.row_count - out.seen.bad_records);
  note_doubts(out, spec, note);
  context.has_folded_text |= out.seen.has_folded_text;
  return out;
} catch (const content_error& error) {
  throw in_file(spec, error);
}

}  // namespace setjoin::command
