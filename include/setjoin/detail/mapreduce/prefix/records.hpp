// What the rounds of `prefix` send each other, in process and on a cluster alike. A word is eight bytes as the machine
// has them, and a number is a varint.
//
//   record       a word, which is its key; a number of bytes; and that many
//   invitation   a record whose key is a set's tag plus 1, and that holds a place
//   parcel       a record whose key is a set's tag, and that holds a sketch, or the set in any form
//   visit        a record whose key is a cell, and that holds a tag, a number of places, those, and what a parcel does
//   sketch       a number, which is twice the size, plus 1 for an early key; and the words of a signature, if any
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string_view>

#include "setjoin/detail/mapreduce/prefix/place.hpp"
#include "setjoin/detail/support/compiler.hpp"
#include "setjoin/detail/support/varint.hpp"

namespace setjoin::detail {

inline constexpr std::size_t word_bytes = sizeof(std::uint64_t);

/// All that one shard got in a round. Each piece has whole records.
using shard_pieces = std::span<const std::string_view>;

struct damaged_record : std::runtime_error {
  damaged_record() : std::runtime_error("a shuffled record is damaged") {}
};

/// Takes fields off the front of some bytes. Throws damaged_record if they end too soon.
struct field_reader {
  std::string_view rest;

  std::string_view take_bytes(std::uint64_t count) {
    if (count > rest.size()) throw damaged_record();
    const std::string_view taken = rest.substr(0, static_cast<std::size_t>(count));
    rest.remove_prefix(taken.size());
    return taken;
  }

  std::uint64_t take_word() {
    std::uint64_t word = 0;
    std::memcpy(&word, take_bytes(word_bytes).data(), word_bytes);
    return word;
  }

  std::uint32_t take_number() {
    std::uint32_t number = 0;
    for (unsigned shift = 0; shift < 32; shift += 7) {
      const auto byte = static_cast<unsigned char>(take_bytes(1).front());
      number |= (byte & 0x7FU) << shift;
      if (byte < 0x80) return number;
    }
    throw damaged_record();
  }
};

template <class Word>
std::string_view bytes_of(std::span<const Word> words) noexcept {
  return {reinterpret_cast<const char*>(words.data()), words.size_bytes()};
}

constexpr std::size_t varint_length(std::uint64_t number) noexcept {
  return (static_cast<std::size_t>(std::bit_width(number | 1)) + 6) / 7;
}

inline char* write_word(std::uint64_t word, char* out) noexcept {
  std::memcpy(out, &word, word_bytes);
  return out + word_bytes;
}

inline char* write_bytes(std::string_view bytes, char* out) noexcept {
  if (!bytes.empty()) std::memcpy(out, bytes.data(), bytes.size());
  return out + bytes.size();
}

struct shuffled_record {
  std::uint64_t key;
  std::string_view body;

  [[nodiscard]] bool is_invitation() const noexcept { return (key & 1) != 0; }
};

template <class Use>
void for_each_record(shard_pieces pieces, Use use) {
  constexpr std::size_t ahead = 8;
  for (std::size_t at = 0, fetched = 0; at < pieces.size(); ++at) {
    for (; fetched < std::min(at + ahead, pieces.size()); ++fetched) {
      const std::string_view later = pieces[fetched].substr(0, 16 * cache_line);  // The processor follows a longer one.
      for (std::size_t byte = 0; byte < later.size(); byte += cache_line) prefetch(&later[byte]);
    }
    for (field_reader fields{pieces[at]}; !fields.rest.empty();) {
      const std::uint64_t key = fields.take_word();
      use(shuffled_record{key, fields.take_bytes(fields.take_number())});
    }
  }
}

/// Places in their order, as a visit holds them.
struct place_list {
  std::string_view bytes;

  [[nodiscard]] std::size_t size() const noexcept { return bytes.size() / word_bytes; }
  place operator[](std::size_t at) const { return place(field_reader{bytes.substr(at * word_bytes)}.take_word()); }

  [[nodiscard]] bool meets(place_list other) const {
    for (std::size_t mine = 0, theirs = 0; mine < size() && theirs < other.size();) {
      if ((*this)[mine] == other[theirs]) return true;
      ++((*this)[mine] < other[theirs] ? mine : theirs);
    }
    return false;
  }
};

struct visit {
  set_tag set;
  place_list earlier;  ///< Places that come before this one, and to which the set was sent too.
  std::string_view content;

  static visit read(std::string_view body) {
    field_reader fields{body};
    const set_tag set{fields.take_word()};
    const place_list earlier{fields.take_bytes(std::uint64_t{fields.take_number()} * word_bytes)};
    return {set, earlier, fields.rest};
  }
};

struct sent_sketch {
  std::uint32_t size;
  bool is_early;
  std::string_view signature;  ///< It has no words, or a power of two from 2 on.

  static sent_sketch read(std::string_view content) {
    field_reader fields{content};
    const std::uint32_t number = fields.take_number();
    const std::size_t bytes = fields.rest.size();
    if (number < 2 || (bytes > 0 && (bytes < 2 * word_bytes || !std::has_single_bit(bytes)))) throw damaged_record();
    return {number / 2, number % 2 != 0, fields.rest};
  }

  [[nodiscard]] std::size_t length() const noexcept {
    return varint_length(2 * std::uint64_t{size}) + signature.size();
  }

  void write(char* out) const noexcept {
    constexpr std::size_t least = 2 * word_bytes;  // Most have no more, and a call of memcpy would take longer.
    out = write_varint(2 * std::uint64_t{size} + (is_early ? 1 : 0), out);
    for (std::size_t at = 0; at < signature.size(); at += least) std::memcpy(out + at, &signature[at], least);
  }
};

}  // namespace setjoin::detail
