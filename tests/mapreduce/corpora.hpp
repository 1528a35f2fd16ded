// Collections that lead the partition `prefix` down each of its paths.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <random>

#include "oracle.hpp"

namespace testing {

struct corpus_shape {
  std::size_t sets;
  std::size_t size;
  std::size_t family_every = 0;  // One set in so many is a near-copy of the same one.
  std::uint32_t universe = 100'000;
};

// Mostly unrelated sets, of which every tenth is a near-copy of the one before. Sizes vary by up to a third.
inline oracle::collection draw_corpus(corpus_shape form) {
  std::minstd_rand random(7);
  const auto token = [&] { return static_cast<std::uint32_t>(random() % form.universe); };
  const auto fresh = [&] {
    oracle::set set(form.size - random() % (form.size / 3 + 1));
    std::ranges::generate(set, token);
    return set;
  };
  const auto edited = [&](oracle::set set) {
    for (std::uint32_t& each : set) each = random() % 20 == 0 ? token() : each;
    return set;
  };
  const oracle::set ancestor = fresh();
  oracle::collection sets;
  for (std::size_t i = 0; i < form.sets; ++i) {
    const bool is_of_family = form.family_every > 0 && i % form.family_every == 0;
    oracle::set set = is_of_family ? edited(ancestor) : i % 10 == 5 ? edited(sets.back()) : fresh();
    std::ranges::sort(set);
    set.erase(std::unique(set.begin(), set.end()), set.end());
    sets.push_back(set);
  }
  return sets;
}

// Every third set, so that both sides have some of the family and of the near-copies.
inline oracle::collection take_third(oracle::collection& sets) {
  oracle::collection taken, left;
  for (std::size_t i = 0; i < sets.size(); ++i) (i % 3 == 0 ? taken : left).push_back(sets[i]);
  sets = left;
  return taken;
}

}  // namespace testing
