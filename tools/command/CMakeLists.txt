find_package(CLI11 2.1 REQUIRED)
find_package(ICU 61 REQUIRED COMPONENTS uc i18n)
find_package(Iconv REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
# Not every system's package of zstd has files for find_package.
find_path(SETJOIN_ZSTD_INCLUDE_DIR zstd.h REQUIRED)
find_library(SETJOIN_ZSTD_LIBRARY zstd REQUIRED)

# All that parses or escapes, apart from the program so that fuzzers can link it.
add_library(
  setjoin_command_core STATIC
  errors.cpp
  input/cell_table.cpp
  input/chunk_pipeline.cpp
  input/chunks.cpp
  input/collection.cpp
  input/converter.cpp
  input/decoder.cpp
  input/file_list.cpp
  input/foreign_formats.cpp
  input/formats.cpp
  input/header_candidates.cpp
  input/json_cells.cpp
  input/json_formats.cpp
  input/json_records.cpp
  input/json_scanner.cpp
  input/json_wrapper.cpp
  input/lookahead.cpp
  input/observations.cpp
  input/original_text.cpp
  input/plain_formats.cpp
  input/reader.cpp
  input/reading_notes.cpp
  input/recognition.cpp
  input/record_sink.cpp
  input/row_parser.cpp
  input/sniffing.cpp
  input/source.cpp
  input/table_format.cpp
  input/table_header.cpp
  input/unpacker.cpp
  input_options.cpp
  output/escaping.cpp
  output/packer.cpp
  output/terminal_text.cpp
  page_cache.cpp
  command_call.cpp
  text/accents.cpp
  text/folding.cpp
  text/unicode.cpp)
target_include_directories(setjoin_command_core PUBLIC .)
target_include_directories(setjoin_command_core SYSTEM PRIVATE "${SETJOIN_ZSTD_INCLUDE_DIR}")
target_link_libraries(setjoin_command_core PUBLIC setjoin_common ICU::uc)
target_link_libraries(setjoin_command_core PRIVATE ICU::i18n Iconv::Iconv ZLIB::ZLIB "${SETJOIN_ZSTD_LIBRARY}")
setjoin_strict(setjoin_command_core)
setjoin_compile_as_one(setjoin_command_core)

add_executable(
  setjoin_command
  answer.cpp
  arguments.cpp
  console.cpp
  corpus/bounded_answer.cpp
  corpus/budget.cpp
  corpus/dedupe.cpp
  corpus/kept_output.cpp
  corpus/streamed_side.cpp
  index/file_lock.cpp
  index/index_rule.cpp
  index/indexed_partners.cpp
  index/indexing.cpp
  inputs.cpp
  main.cpp
  output/file_copying.cpp
  output/group_summary.cpp
  output/match_table.cpp
  output/output_file.cpp
  output/output_folder.cpp
  output/score_histogram.cpp
  output/stats_line.cpp
  output/token_rows.cpp
  side_reader.cpp
  signals.cpp)
target_compile_definitions(setjoin_command PRIVATE SETJOIN_COMMAND_VERSION="${PROJECT_VERSION}")
target_link_libraries(setjoin_command PRIVATE setjoin_command_core setjoin::compiled CLI11::CLI11 Threads::Threads)
set_target_properties(setjoin_command PROPERTIES OUTPUT_NAME setjoin RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
setjoin_strict(setjoin_command)
setjoin_compile_as_one(setjoin_command)

if(SETJOIN_INSTALL)
  install(TARGETS setjoin_command)
endif()
