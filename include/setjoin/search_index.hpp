// An index that grows and shrinks, can be saved, and can stand for S in a join.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <new>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "setjoin/detail/index/entry_points.hpp"
#include "setjoin/detail/index/typed_queries.hpp"
#include "setjoin/detail/storage/entry_points.hpp"
#include "setjoin/index_joins.hpp"

namespace setjoin {

/// After any insertions and erasures, every answer is that of a new index of the live sets at their positions.
///
/// Any number of threads may call the const members at once. No other call may run beside `insert`, `erase` or
/// `attach`. A copy is independent, and shares most of its memory. An index that was moved from is empty.
///
/// Leave each parameter `Team` alone: it lets the linker keep the builds with and without OpenMP apart.
template <class Token>
class search_index {
 public:
  search_index() = default;

  /// The sets get the positions from 0. Their tokens are copied. `threads` is as in `options`, and also serves the
  /// insertions and erasures that rebuild a large part of the index.
  template <class Sets, class Team = detail::team>
    requires(!std::derived_from<std::remove_cvref_t<Sets>, search_index>)
  explicit search_index(Sets&& sets, unsigned threads = 0) : threads_(threads) {
    const Team runner(threads);
    const detail::numbered_side numbered = detail::take_in(runner, tokens_, sets);
    core_ = detail::build_core(runner, numbered.sets, tokens_.size());
  }

  search_index(const search_index& other)
      : tokens_(other.tokens_),
        core_(other.core().copy()),
        attachments_(other.attachments_),
        threads_(other.threads_) {}
  search_index(search_index&&) noexcept = default;
  search_index& operator=(const search_index& other) {
    *this = search_index(other);
    return *this;
  }
  search_index& operator=(search_index&&) noexcept = default;
  ~search_index() = default;

  /// Returns the set's position, which is `next_position()`. If it throws, no answer has changed.
  template <class Set = std::initializer_list<Token>, class Team = detail::team>
  std::size_t insert(Set&& set) {
    if constexpr (detail::check_token<Token>() && detail::check_set<std::remove_reference_t<Set>, Token>()) {
      if (!core_) core_ = core().copy();
      ids_.clear();
      tokens_.add_set(set, ids_);
    }
    return core_->insert(Team(threads_), ids_.span(), tokens_.size());
  }

  /// Says whether there was a live set at `position`. No position is ever used again.
  template <class Team = detail::team>
  bool erase(std::size_t position) {
    if (!core_ || !core_->erase(position)) return false;
    try {
      detail::buffer<std::uint32_t> kept_ids;
      if (auto smaller = core_->compacted(Team(threads_), tokens_.size(), kept_ids)) {
        tokens_.table = tokens_.table.subset(kept_ids.span());
        core_ = std::move(smaller);
        ids_ = {};
      }
    } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): the set is erased, and the next call tries again
    }
    return true;
  }

  /// The live sets that `policy` accepts with `set` as r, by position.
  template <class Set = std::initializer_list<Token>, class Policy>
  [[nodiscard]] std::vector<neighbor> probe(Set&& set, const Policy& policy) const {
    return queries().list(set, policy);
  }

  /// Calls `visit(neighbor)` for each of those, and allocates no result. If it returns a `bool`, false stops it.
  template <class Set = std::initializer_list<Token>, class Policy, class Visit>
  void probe(Set&& set, const Policy& policy, Visit&& visit) const {
    queries().visit(set, policy, visit);
  }

  /// The best `k` of those, best first. Ties go to the lower position.
  template <class Set = std::initializer_list<Token>, class Policy>
  [[nodiscard]] std::vector<neighbor> top_k(Set&& set, const Policy& policy, std::size_t k) const {
    return queries().list(set, policy, k);
  }

  /// The number of live sets, empty ones included.
  [[nodiscard]] std::size_t size() const noexcept { return core_ ? core_->facts().live_sets : 0; }
  [[nodiscard]] std::size_t next_position() const noexcept { return core_ ? core_->facts().next_position : 0; }
  [[nodiscard]] bool contains(std::size_t position) const noexcept { return core_ && core_->contains(position); }

  /// The dictionary and the attachments included, but not what probes use, nor what tokens other than text own.
  [[nodiscard]] std::size_t size_in_bytes() const noexcept {
    return (core_ ? core_->facts().bytes : 0) + tokens_.size_in_bytes() + attachments_.bytes.size_in_bytes();
  }

  /// A copy with `convert(token)` in place of each token, which builds nothing again but the dictionary. Text is given
  /// as a std::string_view. Throws std::invalid_argument if two tokens become one.
  template <class Other, class Convert>
  [[nodiscard]] search_index<Other> with_tokens(Convert convert) const {
    search_index<Other> other;
    other.tokens_.add_converted(tokens_, convert);
    other.core_ = core().copy();
    other.attachments_ = attachments_;
    other.threads_ = threads_;
    return other;
  }

  /// Keeps a copy of `bytes` under `name`, to be saved and opened with the index. No bytes remove the name.
  void attach(std::string_view name, std::string_view bytes) { attachments_.set(name, bytes); }

  /// Empty if there is none. The view lasts until the next `attach`.
  [[nodiscard]] std::string_view attachment(std::string_view name) const noexcept { return attachments_.get(name); }

  /// Replaces the file in one step, or throws std::system_error and leaves it as it was. `path` is text or a
  /// std::filesystem::path. Tokens must be integers or text.
  template <class Path>
  void save(const Path& path) const {
    detail::replace_file(detail::native_path(path).c_str(), [&](detail::byte_sink sink) { write(sink); });
  }

  /// Calls `take(std::string_view)` with the bytes that `save` would write, piece by piece.
  template <class Take>
  void write(Take&& take) const {
    if constexpr (detail::check_savable<Token>()) {
      detail::write_index(core(), saved_parts<true>(*this), [&](std::string_view piece) { take(piece); });
    }
  }

  /// Reads the whole file, and needs it no longer. Throws std::system_error if it cannot be read, and otherwise
  /// std::runtime_error if it is cut short, damaged, of a later version or of another token type.
  template <class Path, class Team = detail::team>
  [[nodiscard]] static search_index open(const Path& path, unsigned threads = 0) {
    search_index opened;
    detail::read_file(detail::native_path(path).c_str(),
                      [&](const detail::byte_source& file) { opened = read(file, Team(threads), threads); });
    return opened;
  }

  /// As `open`, for the bytes of a file.
  template <class Team = detail::team>
  [[nodiscard]] static search_index from_bytes(std::string_view bytes, unsigned threads = 0) {
    const auto copy = [&](std::uint64_t offset, std::span<char> out) {
      return offset + out.size() <= bytes.size() &&
             bytes.copy(out.data(), out.size(), static_cast<std::size_t>(offset)) == out.size();
    };
    return read({"the saved index", bytes.size(), copy}, Team(threads), threads);
  }

 private:
  friend struct detail::index_access;
  template <class Other>
  friend class search_index;

  [[nodiscard]] const detail::index_core& core() const { return core_ ? *core_ : detail::empty_core(); }
  [[nodiscard]] auto queries() const { return detail::typed_queries<Token>{tokens_, core()}; }

  template <bool IsConst, class Self>
  static detail::saved_front<IsConst> saved_parts(Self& self) noexcept {
    auto& table = self.tokens_.table;
    return {detail::token_type::of<Token>(), table.keys, table.text, table.slots, self.attachments_};
  }

  static search_index read(const detail::byte_source& source, const detail::task_runner& runner, unsigned threads) {
    search_index index;
    index.threads_ = threads;
    if constexpr (detail::check_savable<Token>())
      index.core_ = detail::read_index(runner, source, saved_parts<false>(index));
    return index;
  }

  detail::vocabulary<Token> tokens_;
  std::unique_ptr<detail::index_core> core_;  // Null for an index that has never had a set.
  detail::attachment_list attachments_;
  detail::buffer<std::uint32_t> ids_;  // Of the set that is being inserted.
  unsigned threads_ = 0;
};

template <detail::collection Sets>
search_index(Sets&&, unsigned = 0) -> search_index<detail::token_of<Sets>>;

template <class Token>
inline constexpr bool detail::is_index<search_index<Token>> = true;

}  // namespace setjoin

#include "setjoin/detail/support/restore_macros.inl"
