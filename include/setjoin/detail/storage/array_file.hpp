// The outer layer of a saved index (docs/index.md): a header, and arrays of little-endian integers with checksums.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "setjoin/detail/simd/dispatch.hpp"
#include "setjoin/detail/storage/file_types.hpp"
#include "setjoin/detail/storage/portable_hash.hpp"
#include "setjoin/detail/support/radix_sort.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

struct array_file {
  static constexpr std::uint32_t version = 1;
  static constexpr std::size_t header_bytes = 24;  ///< Then come two words for each array, and a checksum.
  static constexpr std::size_t block_bytes = 65536;
  static constexpr std::size_t stretch_bytes = xxh64::blocks_at_once * block_bytes;  ///< Few enough for the cache.

  /// What the bytes from a block's start, `at`, add to their array's checksum.
  static std::uint64_t checksum_of(std::string_view bytes, std::size_t at) noexcept {
    return xxh64::sum_of_blocks(bytes, block_bytes, at / block_bytes);
  }

  template <class T>
  static constexpr std::size_t word_bytes = std::min<std::size_t>(sizeof(T), 8);

  /// Between this CPU's order and the file's.
  static void reorder([[maybe_unused]] std::span<char> bytes, [[maybe_unused]] std::size_t word) noexcept {
    if constexpr (std::endian::native != std::endian::little) {
      for (std::size_t at = 0; at < bytes.size(); at += word) std::reverse(&bytes[at], &bytes[at] + word);
    }
  }
};

class array_writer {
 public:
  /// `array` must last until `write`.
  template <class T>
  void add(const buffer<T>& array) {
    arrays_.push_back(
        {{reinterpret_cast<const char*>(array.data()), array.size() * sizeof(T)}, array_file::word_bytes<T>});
  }

  void write(token_type type, byte_sink sink) {
    std::string header(index_magic);
    const auto put = [&](std::uint64_t value, unsigned bytes) {
      for (unsigned i = 0; i < bytes; ++i) header.push_back(static_cast<char>(value >> 8 * i));
    };
    put(array_file::version, 4);
    put(type.kind, 2);
    put(type.bits, 2);
    put(arrays_.size(), 8);
    for (const stored_array& array : arrays_) {
      std::uint64_t checksum = 0;
      std::size_t at = 0;
      for_each_piece(array, array_file::stretch_bytes, [&](std::string_view bytes) {
        checksum += array_file::checksum_of(bytes, at);
        at += bytes.size();
      });
      put(array.bytes.size(), 8);
      put(checksum, 8);
    }
    put(xxh64::of(header), 8);
    sink(header);
    for (const stored_array& array : arrays_) for_each_piece(array, 256 * array_file::block_bytes, sink);
  }

 private:
  struct stored_array {
    std::string_view bytes;
    std::size_t word;
  };

  static void for_each_piece(const stored_array& array, std::size_t most, byte_sink visit) {
    for (std::size_t at = 0; at < array.bytes.size(); at += most) {
      if constexpr (std::endian::native == std::endian::little) {
        visit(array.bytes.substr(at, most));
      } else {
        std::string copy(array.bytes.substr(at, most));
        array_file::reorder(copy, array.word);
        visit(copy);
      }
    }
  }

  buffer<stored_array> arrays_;
};

/// Allocates no more than the source holds, whatever its header says.
class array_reader {
 public:
  /// Reads and checks the header.
  explicit array_reader(const byte_source& source) : source_(source) {
    std::string header(static_cast<std::size_t>(std::min<std::uint64_t>(source.size, array_file::header_bytes)), '\0');
    read(0, header);
    if (header.empty()) refuse("is empty: it was cut short, or is not a saved index");
    if (!index_magic.starts_with(header.substr(0, index_magic.size()))) {
      refuse("is not a saved index, or its start is damaged");
    }
    if (header.size() < array_file::header_bytes) refuse("is cut short");
    const auto version = read_little_endian<std::uint32_t>(&header[8]);
    if (version > array_file::version) {
      refuse("is of format version " + std::to_string(version) +
             ", and needs a later version of setjoin, or is damaged");
    }
    const auto type = read_little_endian<std::uint32_t>(&header[12]);
    type_ = {static_cast<std::uint16_t>(type), static_cast<std::uint16_t>(type >> 16)};
    const auto count = read_little_endian<std::uint64_t>(&header[16]);
    require(version > 0 && count <= most_arrays, "its header is not valid");
    header.resize(array_file::header_bytes + 16 * static_cast<std::size_t>(count) + 8);
    if (!source.read(0, header)) refuse("is cut short, or its header is damaged");
    list_arrays(header);
  }

  [[nodiscard]] token_type type() const noexcept { return type_; }
  [[nodiscard]] std::size_t array_count() const noexcept { return arrays_.size(); }

  /// Makes `array` the next of the file's arrays. It has its size at once, and its values after `fill`.
  template <class T>
  void add(buffer<T>& array) {
    stored_array& stored = arrays_[added_++];
    require(stored.bytes % sizeof(T) == 0, "an array has a wrong length");
    array.reset(stored.bytes / sizeof(T));
    stored.start = reinterpret_cast<char*>(array.data());
    stored.word = array_file::word_bytes<T>;
  }

  /// Has `fill` check that every value of the array that was added last, of 32-bit words, is below `end`.
  void bound_last(std::uint64_t end) noexcept { arrays_[added_ - 1].end = end; }

  /// Reads and checks all arrays. A task fills one huge page, and checks each stretch while it is in the cache.
  void fill(const task_runner& runner) {
    constexpr std::size_t task_bytes = 32 * array_file::block_bytes;
    buffer<piece> pieces;
    for (stored_array& array : arrays_) {
      for (std::size_t at = 0; at < array.bytes; at += task_bytes) {
        pieces.push_back({&array, at, std::min(array.bytes, at + task_bytes), 0, true});
      }
    }
    radix_sort(pieces.data(), pieces.size(), [](const piece& each) { return task_bytes - (each.end - each.first); });
    const task_runner readers = source_.size < 4 * array_file::block_bytes ? task_runner() : runner;
    readers.for_each(pieces.size(), [&](std::size_t index, unsigned /*worker*/) { fill(pieces[index]); });
    for (const piece& each : pieces) each.array->checksum -= each.checksum;
    for (const stored_array& array : arrays_) require(array.checksum == 0, "a checksum does not match");
    for (const piece& each : pieces) require(each.is_in_range, "a number is out of range");
  }

  [[noreturn]] void refuse(const std::string& why) const {
    throw std::runtime_error("setjoin: " + std::string(source_.name) + ' ' + why);
  }

  void require(bool holds, const char* otherwise) const {
    if (!holds) refuse(std::string("is damaged: ") + otherwise);
  }

 private:
  static constexpr std::uint64_t most_arrays = 4096;
  static constexpr std::uint64_t unbounded = ~std::uint64_t{0};

  struct stored_array {
    std::uint64_t offset;
    std::size_t bytes;
    std::uint64_t checksum;
    char* start;
    std::size_t word;
    std::uint64_t end;
  };

  struct piece {
    stored_array* array;
    std::size_t first;
    std::size_t end;
    std::uint64_t checksum;
    bool is_in_range;
  };

  void read(std::uint64_t offset, std::span<char> out) const {
    if (!source_.read(offset, out)) refuse("is cut short");
  }

  void list_arrays(std::string_view header) {
    const std::size_t end = header.size() - 8;
    require(xxh64::of(header.substr(0, end)) == read_little_endian<std::uint64_t>(&header[end]),
            "its header's checksum does not match");
    std::uint64_t offset = header.size();
    for (std::size_t at = array_file::header_bytes; at < end; at += 16) {
      const auto bytes = read_little_endian<std::uint64_t>(&header[at]);
      if (offset > source_.size || bytes > source_.size - offset) refuse("is cut short");
      if (bytes > ~std::size_t{0} / 2) refuse("is too large for this computer");
      arrays_.push_back({offset, static_cast<std::size_t>(bytes), read_little_endian<std::uint64_t>(&header[at + 8]),
                         nullptr, 1, unbounded});
      offset += bytes;
    }
    require(offset == source_.size, "it goes on past its end");
  }

  void fill(piece& part) const {
    const stored_array& array = *part.array;
    const kernel_table& kernels = kernels_for(isa::automatic);
    for (std::size_t at = part.first; at < part.end; at += array_file::stretch_bytes) {
      const std::span<char> bytes(array.start + at, std::min(array_file::stretch_bytes, part.end - at));
      read(array.offset + at, bytes);
      part.checksum += array_file::checksum_of({bytes.data(), bytes.size()}, at);
      array_file::reorder(bytes, array.word);
      if (array.end == unbounded) continue;
      part.is_in_range &=
          kernels.largest({reinterpret_cast<std::uint32_t*>(bytes.data()), bytes.size() / 4}) < array.end;
    }
  }

  const byte_source& source_;
  token_type type_;
  buffer<stored_array> arrays_;
  std::size_t added_ = 0;
};

}  // namespace setjoin::detail
