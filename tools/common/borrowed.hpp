// All that the tools take from the library beyond its public headers: plain utilities, and the cutting of text.
#pragma once

#include <setjoin/detail/support/buffer.hpp>
#include <setjoin/detail/support/check_limit.hpp>
#include <setjoin/detail/support/function_ref.hpp>
#include <setjoin/detail/support/replacement_file.hpp>
#include <setjoin/detail/support/scratch_file.hpp>
#include <setjoin/detail/support/team.hpp>
#include <setjoin/detail/text/arena.hpp>
#include <setjoin/detail/text/bytes.hpp>
#include <setjoin/detail/text/spaces.hpp>
#include <setjoin/detail/text/string_dictionary.hpp>
#include <setjoin/detail/text/token_range.hpp>
#include <setjoin/detail/text/token_rule.hpp>

namespace setjoin::common {

using detail::arena, detail::buffer, detail::check_limit, detail::function_ref;
using detail::ascii_length, detail::bytes_where, detail::is_between, detail::load_bytes, detail::padding_bytes;
using detail::ascii_lower, detail::is_ascii, detail::is_ascii_space, detail::is_continuation, detail::is_digit;
using detail::chunking, detail::divide_up, detail::per_worker, detail::steps_per_task, detail::task_runner,
    detail::team;
using detail::dictionary, detail::hash_token, detail::no_id, detail::packed_string, detail::string_dictionary;
using detail::leading_space_size, detail::without_spaces, detail::trimmed;
using detail::max_gram_length, detail::token_kind, detail::token_range, detail::token_rule;
using detail::replacement_file, detail::scratch_file, detail::scratch_folder, detail::system_file;

}  // namespace setjoin::common
