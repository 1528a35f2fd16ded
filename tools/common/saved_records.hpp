// What the command and Python keep in an index's attachments (docs/index.md): the rule for tokens, ids and texts.
//
// An Index is a search_index, or has its members that are used here. Each part may be missing: an index that was
// made from plain sets has none.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "common/saved_strings.hpp"

namespace setjoin::common {

/// The attachments' names. They are part of the file's format, so they never change.
namespace attachment_name {

inline constexpr std::string_view tokens = "setjoin.tokens";
inline constexpr std::string_view accents = "setjoin.accents";
inline constexpr std::string_view missing = "setjoin.missing";
inline constexpr std::string_view weights = "setjoin.weights";  ///< Kept free for a later release.

// How the command read a file with columns.
inline constexpr std::string_view rows = "setjoin.rows";
inline constexpr std::string_view columns = "setjoin.columns";
inline constexpr std::string_view id_column = "setjoin.id-column";

// A list of the options that said how to read the first file, such as no-header or separator=;
inline constexpr std::string_view reading = "setjoin.reading";
// What the tokens stand for, if they are bits.
inline constexpr std::string_view bits = "setjoin.bits";
inline constexpr std::string_view fingerprint = "setjoin.fingerprint";
inline constexpr std::string_view packed = "setjoin.packed";  ///< Python reads bytes as packed bits.
// Lists by position. A record whose id is empty, or past the list's end, goes by its position plus 1.
inline constexpr std::string_view ids = "setjoin.ids";
inline constexpr std::string_view texts = "setjoin.texts";

}  // namespace attachment_name

template <class Index>
std::vector<std::string> attached_list(const Index& index, std::string_view name) {
  const saved_strings saved(index.attachment(name));
  std::vector<std::string> list(saved.size());
  for (std::size_t i = 0; i < list.size(); ++i) list[i] = saved[i];
  return list;
}

template <class Index>
void attach_list(Index& index, std::string_view name, const std::vector<std::string>& list) {
  growing_strings saved;
  for (std::size_t i = 0; i < list.size(); ++i) saved.put(i, list[i]);
  index.attach(name, saved.bytes());
}

/// How the records' texts became tokens, and so how a query's must.
struct saved_rule {
  std::string tokens;  ///< As --tokens spells it. Empty if the tokens were given as they are.
  bool ignores_accents = false;
  std::vector<std::string> missing;

  /// Throws std::runtime_error for an index with weights, whose answers would be wrong without them.
  template <class Index>
  static saved_rule of(const Index& index) {
    if (!index.attachment(attachment_name::weights).empty()) {
      throw std::runtime_error("setjoin: the saved index has weights, and needs a later version of setjoin");
    }
    return {std::string(index.attachment(attachment_name::tokens)), !index.attachment(attachment_name::accents).empty(),
            attached_list(index, attachment_name::missing)};
  }

  template <class Index>
  void attach_to(Index& index) const {
    index.attach(attachment_name::tokens, tokens);
    index.attach(attachment_name::accents, ignores_accents ? "ignored" : "");
    attach_list(index, attachment_name::missing, missing);
  }

  friend bool operator==(const saved_rule&, const saved_rule&) = default;
};

/// Views of the attachments, which last until the next `attach`.
struct saved_records {
  saved_strings ids;  ///< Empty if the records go by their numbers.
  saved_strings texts;

  template <class Index>
  static saved_records of(const Index& index) {
    return {saved_strings(index.attachment(attachment_name::ids)),
            saved_strings(index.attachment(attachment_name::texts))};
  }

  [[nodiscard]] std::string id_or_number(std::size_t position) const {
    const std::string_view id = ids[position];
    return id.empty() ? std::to_string(position + 1) : std::string(id);
  }
};

/// Ids and texts to add to: `put` those of each new set at its position, and attach them before the index is saved.
struct growing_records {
  growing_strings ids;
  growing_strings texts;

  growing_records() = default;
  explicit growing_records(const saved_records& first) : ids(first.ids), texts(first.texts) {}

  /// Leaves out what belongs to erased sets.
  template <class Index>
  void attach_to(Index& index) const {
    index.attach(attachment_name::ids, of_live_sets(ids.view(), index).bytes());
    index.attach(attachment_name::texts, of_live_sets(texts.view(), index).bytes());
  }

 private:
  template <class Index>
  static growing_strings of_live_sets(const saved_strings& all, const Index& index) {
    if (index.size() == index.next_position()) return growing_strings(all);
    growing_strings live;
    for (std::size_t position = 0; position < all.size(); ++position) {
      live.put(position, index.contains(position) ? all[position] : "");
    }
    return live;
  }
};

}  // namespace setjoin::common
