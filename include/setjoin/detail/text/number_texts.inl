// Defines what number_texts.hpp declares.
#include <cstddef>
#include <utility>

#include "setjoin/detail/text/token_numbering.hpp"
#include "setjoin/detail/text/tokenizer.hpp"

namespace setjoin::detail {

class text_numberer {
 public:
  text_numberer(const task_runner& runner, std::span<const token_range> r, std::span<const token_range> s)
      : runner_(runner), shingle_length_(shared_shingle_length(r, s)), numbering_(runner, shingle_length_) {}

  void add(std::span<const token_range> sets) {
    constexpr std::size_t bytes_per_batch = 1 << 18;
    buffer<std::size_t> ends;
    for (std::size_t set = 0, bytes = 0; set < sets.size();) {
      bytes += text_of(sets[set++]).bytes.size() + 1;
      if (bytes < bytes_per_batch && set < sets.size()) continue;
      ends.push_back(set);
      bytes = 0;
    }
    buffer<encoded_batch> batches(ends.size());
    runner_.for_each(ends.size(), [&](std::size_t batch, unsigned worker) {
      const std::size_t first = batch == 0 ? 0 : ends[batch - 1];
      batches[batch] = encode(sets.subspan(first, ends[batch] - first), numbering_.encoder(worker));
    });
    for (const encoded_batch& batch : batches) numbering_.append(batch);
  }

  numbered_tokens finish() && { return std::move(numbering_).finish(); }

 private:
  /// 0 unless all sets but lists are of shingles, and of one length.
  static std::size_t shared_shingle_length(std::span<const token_range> r, std::span<const token_range> s) noexcept {
    std::size_t length = 0;
    for (const std::span<const token_range> side : {r, s}) {
      for (const token_range& set : side) {
        const windowed_text text = text_of(set);
        if (text.unit == window_unit::listed) continue;
        if (text.unit != window_unit::word || text.length == 1 || (length > 0 && text.length != length)) return 0;
        length = text.length;
      }
    }
    return length;
  }

  encoded_batch encode(std::span<const token_range> sets, token_encoder& out) const {
    tokenizer tokens(out, shingle_length_, nullptr);
    for (const token_range& set : sets) {
      tokens.add_all(set);
      out.end_set();
    }
    return out.end_batch();
  }

  task_runner runner_;
  std::size_t shingle_length_;
  token_numbering numbering_;
};

SETJOIN_ENGINE numbered_sets number_texts(const task_runner& runner, std::span<const token_range> r,
                                          std::span<const token_range> s) {
  text_numberer numberer(runner, r, s);
  numberer.add(r);
  numberer.add(s);
  numbered_tokens all = std::move(numberer).finish();

  numbered_sets out;
  out.universe = all.texts.size();
  out.r.sets = all.sets.span().first(r.size());
  out.s.sets = all.sets.span().last(s.size());
  for (numbered_side* side : {&out.r, &out.s}) {
    for (const set_view set : side->sets) side->tokens += set.size();
  }
  // The engine frees each side when it has read it, R first.
  numbered_side& last = s.empty() ? out.r : out.s;
  last.own_views = std::move(all.sets);
  last.own_ids = std::move(all.ids);
  return out;
}

}  // namespace setjoin::detail
