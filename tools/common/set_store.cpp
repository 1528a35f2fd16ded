#include "common/set_store.hpp"

#include <algorithm>
#include <setjoin/detail/support/bucket_layout.hpp>
#include <span>
#include <utility>

namespace setjoin::common {

set_store::set_store(const task_runner& runner, set_form form, std::size_t shingle_length)
    : shingle_length_(shingle_length),
      texts_(runner),
      is_packed_(form == set_form::packed),
      is_spelled_(form == set_form::spelled || (form == set_form::either && shingle_length > 1)),
      may_start_again_(form == set_form::either) {
  if (!is_spelled_ && !is_packed_) numbering_.emplace(runner, shingle_length);
}

bool set_store::starts_again(const set_batch& first) {
  constexpr std::size_t least_mean_size = 32;
  if (!std::exchange(may_start_again_, false) || is_spelled_ || size_ > 0) return false;
  const detail::encoded_batch& batch = first.numbered;
  // Numerals do not count. They are numbered about as fast as they would be screened as text.
  const std::size_t fresh = numbering_->encoder(batch.worker).strings.size();
  if (batch.codes.size() < least_mean_size * batch.sizes.size() || 2 * fresh <= batch.codes.size()) return false;
  numbering_.reset();
  return is_spelled_ = true;
}

void set_store::append(const set_batch& batch) {
  size_ += batch.size();
  if (numbering_) numbering_->append(batch.numbered);
  spelled_.insert(spelled_.end(), batch.spelled.begin(), batch.spelled.end());
  packed_.insert(packed_.end(), batch.packed.begin(), batch.packed.end());
}

void set_store::finish() {
  if (numbering_) numbered_ = std::move(*numbering_).finish();
  numbering_.reset();
}

record_sets set_store::sets(std::size_t first, std::size_t count) const {
  if (is_packed_) return std::span<const packed_set>(packed_).subspan(first, count);
  if (is_spelled_) return text_sets(spelled_).subspan(first, count);
  return numbered_.sets.span().subspan(first, count);
}

record_sets set_store::merged(const record_sets& rows, std::span<const std::uint32_t> record_of_row,
                              std::size_t records) {
  detail::bucket_layout by_record({}, 1, records, [&](std::size_t /*chunk*/, std::size_t* counts) {
    for (const std::uint32_t record : record_of_row) ++counts[record];
  });
  buffer<std::size_t> order(record_of_row.size());
  by_record.fill([&](std::size_t /*chunk*/, std::size_t* next) {
    for (std::size_t row = 0; row < order.size(); ++row) order[next[record_of_row[row]]++] = row;
  });

  buffer<id_set> numbered;
  buffer<token_range> spelled;
  buffer<std::uint32_t> ids;
  detail::text_joiner joiner(nullptr);
  for (std::size_t record = 0; record < records; ++record) {
    for (std::size_t at = by_record.start(record); at < by_record.start(record + 1); ++at) {
      if (is_spelled_) {
        for (const std::string_view token : std::get<text_sets>(rows)[order[at]]) joiner.add_token(token);
      } else {
        for (const std::uint32_t id : std::get<std::span<const id_set>>(rows)[order[at]]) ids.push_back(id);
      }
    }
    is_spelled_ ? spelled.push_back(joiner.end_set(texts_.get(0))) : numbered.push_back(merged_ids_.keep(ids.span()));
    ids.clear();
  }
  if (is_spelled_) return merged_spelled_.keep(spelled.span());
  return merged_numbered_.keep(numbered.span());
}

std::vector<std::string> set_store::first_tokens(const record_sets& sets, std::size_t record, std::size_t most) const {
  std::vector<std::string> distinct;
  const auto take = [&](const auto& set, auto spell) {
    for (auto token = set.begin(); token != set.end() && distinct.size() < most; ++token) {
      if (std::string text = spell(*token); std::ranges::find(distinct, text) == distinct.end())
        distinct.push_back(std::move(text));
    }
  };
  if (is_packed_) {
    take(std::get<std::span<const packed_set>>(sets)[record], [](std::uint32_t bit) { return std::to_string(bit); });
  } else if (is_spelled_) {
    take(std::get<text_sets>(sets)[record], [](std::string_view token) { return std::string(token); });
  } else {
    take(std::get<std::span<const id_set>>(sets)[record], [&](std::uint32_t id) { return text_of(id); });
  }
  return distinct;
}

set_writer::set_writer(set_store& store, unsigned worker, const detail::fold_function& fold)
    : joiner_(fold), kept_(store.texts_.get(worker)), is_packed_(store.is_packed_) {
  if (!store.numbering_) return;
  encoder_ = &store.numbering_->encoder(worker);
  numbers_.emplace(*encoder_, store.shingle_length_, fold);
}

void set_writer::add_bits(std::span<const std::uint8_t> bytes) {
  if (is_packed_) {
    const char* const copy = kept_.keep({reinterpret_cast<const char*>(bytes.data()), bytes.size()}).data();
    bits_ = {{reinterpret_cast<const std::uint8_t*>(copy), bytes.size()}};
  } else {
    for (const std::uint32_t position : packed_set{bytes}) add_number(position);
  }
}

void set_writer::end_set() {
  if (is_packed_) return packed_.push_back(std::exchange(bits_, {}));
  if (numbers_) return encoder_->end_set();
  spelled_bytes_ += text_of(spelled_.emplace_back(joiner_.end_set(kept_))).bytes.size();
}

set_batch set_writer::end_batch() {
  spelled_bytes_ = 0;
  return {numbers_ ? encoder_->end_batch() : detail::encoded_batch(), std::exchange(spelled_, {}),
          std::exchange(packed_, {})};
}

}  // namespace setjoin::common
