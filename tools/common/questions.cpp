#include "common/questions.hpp"

#include <array>
#include <setjoin/representatives.hpp>
#include <setjoin/setjoin.hpp>

#include "common/same_values.hpp"

namespace setjoin::common {
namespace {

/// Returns `ask(r, s, policy)`, with the sets and the policy as their own types.
template <class Ask>
auto with_types(const record_question& asked, Ask ask) {
  return std::visit(
      [&]<class Sets>(const Sets& r) {
        const Sets s = asked.self ? Sets() : std::get<Sets>(asked.s.sets);
        return asked.idf ? ask(r, s, weighted{asked.measure, idf}) : ask(r, s, asked.measure);
      },
      asked.r.sets);
}

/// The same, with the sets `blocked` if they have keys. A record without a value gets a key that no other has.
template <class Ask>
auto with_blocks(const record_question& asked, Ask ask) {
  if (asked.r.keys.empty() && asked.s.keys.empty()) return with_types(asked, ask);
  std::array<std::vector<std::uint64_t>, 2> keys;
  std::uint64_t fresh = no_key;
  for (const std::uint32_t key : asked.r.keys) keys[0].push_back(key == no_key ? fresh++ : key);
  for (const std::uint32_t key : asked.s.keys) keys[1].push_back(key == no_key ? fresh++ : key);
  return with_types(asked, [&](const auto& r, const auto& s, const auto& policy) {
    return ask(blocked{r, keys[0]}, blocked{s, keys[1]}, policy);
  });
}

/// Returns `ask(sink)`.
template <class Ask>
auto with_sink(const match_taker& take, Ask ask) {
  return take ? ask(take) : ask(discard);
}

/// A job knows no blocks, so with keys it finds all pairs, and those of unequal keys are left out here.
mapreduce::stats join_as_job(const record_question& asked, const match_taker& take) {
  std::uint64_t pairs = 0;
  const match_taker take_equal = [&, s_keys = asked.self ? asked.r.keys : asked.s.keys](const match& pair) {
    if (asked.r.keys[pair.r] == no_key || asked.r.keys[pair.r] != s_keys[pair.s]) return true;
    ++pairs;
    return !take || take(pair);
  };
  mapreduce::stats ran = with_types(asked, [&](const auto& r, const auto& s, const auto& policy) {
    return with_sink(asked.r.keys.empty() ? take : take_equal, [&](const auto& sink) {
      return asked.self ? mapreduce::self_join(r, policy, sink, asked.engine)
                        : mapreduce::join(r, s, policy, sink, asked.engine);
    });
  });
  if (!asked.r.keys.empty()) ran.pairs = pairs;
  return ran;
}

}  // namespace

mapreduce::stats record_question::join(const match_taker& take) const {
  if (engine.reducers > 0) return join_as_job(*this, take);
  const options how = plain_options(engine);
  const stats ran = with_blocks(*this, [&](const auto& left, const auto& right, const auto& policy) {
    return with_sink(take, [&](const auto& sink) {
      return self ? self_join(left, policy, sink, how) : setjoin::join(left, right, policy, sink, how);
    });
  });
  return {ran, {}, 0};
}

std::vector<match> record_question::best(std::size_t k, stats& ran) const {
  const options how = plain_options(engine);
  return with_blocks(*this, [&](const auto& left, const auto& right, const auto& policy) {
    return self ? best_matches(left, policy, k, how, &ran) : best_matches(left, right, policy, k, how, &ran);
  });
}

std::vector<match> record_question::one_to_one(stats& ran) const {
  return with_blocks(*this, [&](const auto& left, const auto& right, const auto& policy) {
    return setjoin::one_to_one(left, right, policy, plain_options(engine), &ran);
  });
}

stats record_question::dropped(keep order, const match_taker& take) const {
  return with_blocks(*this, [&](const auto& sets, const auto& /*none*/, const auto& policy) {
    return representatives(sets, policy, order, take, plain_options(engine));
  });
}

std::vector<std::size_t> record_question::groups(std::optional<keep> order, stats& ran) const {
  return with_blocks(*this, [&](const auto& sets, const auto& /*none*/, const auto& policy) {
    return order ? representatives(sets, policy, *order, plain_options(engine), &ran)
                 : setjoin::groups(sets, policy, plain_options(engine), &ran);
  });
}

}  // namespace setjoin::common
