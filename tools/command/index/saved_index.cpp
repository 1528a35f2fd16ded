#include "index/saved_index.hpp"

#include <algorithm>
#include <array>
#include <fstream>
#include <limits>
#include <optional>
#include <utility>

#include <setjoin/detail/support/team.hpp>

#include "errors.hpp"
#include "input_options.hpp"
#include "output/file_status.hpp"

namespace setjoin::command {
namespace {

using detail::no_id;
using detail::set_view;

/// `Widest` has the sign of the index's integers. Digits such as 007 are text, and no integer's.
template <class Widest>
std::optional<std::uint64_t> key_within(std::string_view token, unsigned bits) {
  const std::optional<Widest> value = parse_number<Widest>(token);
  const unsigned spare_bits = 64 - std::clamp(bits, 1U, 64U);
  const bool fits = value && *value >= std::numeric_limits<Widest>::min() >> spare_bits &&
                    *value <= std::numeric_limits<Widest>::max() >> spare_bits && std::to_string(*value) == token;
  return fits ? std::optional(static_cast<std::uint64_t>(*value)) : std::nullopt;
}

std::optional<std::uint64_t> integer_key(std::string_view token, detail::token_type type) {
  return type.kind == detail::token_type::signed_integer ? key_within<std::int64_t>(token, type.bits)
                                                         : key_within<std::uint64_t>(token, type.bits);
}

/// `write(set, out)` writes no more ids than the set has tokens, and returns their end.
template <class Write>
detail::numbered_side renumbered(std::span<const set_view> sets, Write write) {
  detail::numbered_side side;
  for (const set_view set : sets) side.tokens += set.size();
  side.own_ids.reset(side.tokens);
  side.own_views.reserve(sets.size());
  std::uint32_t* next = side.own_ids.data();
  for (const set_view set : sets) {
    side.own_views.push_back({next, write(set, next)});
    next += side.own_views.back().size();
  }
  side.sets = side.own_views.span();
  return side;
}

}  // namespace

template <bool IsConst, class Self>
detail::saved_front<IsConst> saved_index::front_of(Self& self) {
  const auto with = [&](auto& table) -> detail::saved_front<IsConst> {
    return {self.type_, table.keys, table.text, table.slots, self.attachments_};
  };
  return self.holds_text() ? with(self.strings_) : with(self.integers_);
}

saved_index::saved_index(const std::string& path, const detail::task_runner& runner) {
  detail::read_file(path.c_str(), [&](const detail::byte_source& file) {
    type_ = detail::read_token_type(file);
    core_ = detail::read_index(runner, file, front_of<false>(*this));
  });
}

void saved_index::write(detail::byte_sink sink) const { detail::write_index(*core_, front_of<true>(*this), sink); }

/// Tokens get their ids as they first come, so that the file does not depend on the threads that read them.
void saved_index::add(const detail::task_runner& runner, text_sets more) {
  detail::buffer<std::uint32_t> ids(more.texts.size(), no_id);
  detail::numbered_side side = renumbered(more.sets, [&](set_view set, std::uint32_t* out) {
    for (const std::uint32_t token : set) {
      if (ids[token] == no_id) ids[token] = intern(more.texts.text_of(token));
      *out++ = ids[token];
    }
    return out;
  });
  if (next_position() == 0) {
    core_ = detail::build_core(runner, std::move(side), universe(), detail::path_form::lists);
  } else {
    for (const set_view set : side.sets) detail::insert_into(*core_, runner, set, universe());
  }
}

detail::numbered_side saved_index::look_up(const detail::task_runner& runner, text_sets r) const {
  constexpr std::size_t tokens_per_task = 4096;
  detail::buffer<std::uint32_t> ids(r.texts.size());
  runner.for_each_stretch(ids.size(), tokens_per_task, [&](std::size_t first, std::size_t end) {
    for (std::size_t token = first; token < end; ++token) {
      ids[token] = find(r.texts.text_of(static_cast<std::uint32_t>(token)));
    }
  });
  detail::buffer<std::uint32_t> last_holder(ids.size(), 0);  // To drop the repeats of tokens that the index lacks.
  std::uint32_t holder = 0;
  return renumbered(r.sets, [&](set_view set, std::uint32_t* out) {
    auto next_unknown = static_cast<std::uint32_t>(universe());
    ++holder;
    for (const std::uint32_t token : set) {
      if (ids[token] != no_id) {
        *out++ = ids[token];
      } else if (std::exchange(last_holder[token], holder) != holder) {
        *out++ = next_unknown++;
      }
    }
    return out;
  });
}

stats saved_index::answer(std::span<const set_view> r, const detail::query_goal& asked, const options& given,
                          detail::pair_output output) const {
  detail::index_request call{{}, detail::team(given.threads), given, r, universe()};
  return detail::answer_queries(*core_, call, asked, output);
}

std::uint32_t saved_index::find(std::string_view token) const {
  if (holds_text()) return strings_.find(token);
  const std::optional<std::uint64_t> key = integer_key(token, type_);
  return key ? integers_.find(*key) : no_id;
}

std::uint32_t saved_index::intern(std::string_view token) {
  if (holds_text()) return strings_.intern(token, decltype(strings_)::hash_of(token));
  const std::optional<std::uint64_t> key = integer_key(token, type_);
  if (!key) throw run_error("the index holds " + type_.name() + ", and the token " + in_quotes(token) + " is none");
  return integers_.intern(*key, decltype(integers_)::hash_of(*key));
}

bool is_saved_index(const std::string& path) {
  if (extension_of(path) == ".sjx") return true;
  const std::optional<file_status> status = status_of(path);
  if (path == "-" || !status || !S_ISREG(status->st_mode)) return false;
  std::array<char, detail::index_magic.size()> start{};
  std::ifstream(path, std::ios::binary).read(start.data(), start.size());
  return std::string_view(start.data(), start.size()) == detail::index_magic;
}

}  // namespace setjoin::command
