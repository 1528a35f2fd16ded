// Each macro turns on one mistake, which must give a short error with the words after its "needs:".
#include <cstddef>
#include <setjoin/external.hpp>
#include <setjoin/setjoin.hpp>
#include <string>
#include <vector>

struct unhashable {
  bool operator==(const unhashable&) const = default;
};

struct policy_without_score {
  bool accepts(std::size_t overlap, std::size_t /*r_size*/, std::size_t /*s_size*/) const { return overlap > 1; }
};

void misuse([[maybe_unused]] const std::vector<std::vector<int>>& sets) {
#if defined(NUMBER_AS_POLICY)  // needs: accepts
  (void)setjoin::join(sets, sets, 0.8);
#elif defined(POLICY_WITHOUT_SCORE)       // needs: score
  (void)setjoin::self_join(sets, policy_without_score{});
#elif defined(WRONG_POLICY_IN_PROBE)      // needs: accepts
  (void)setjoin::lfvt<int>(sets).probe(sets[0], 0.8);
#elif defined(WRONG_POLICY_IN_BEST)       // needs: accepts
  (void)setjoin::best_matches(sets, sets, 0.8, 1);
#elif defined(WRONG_POLICY_IN_GROUPS)     // needs: accepts
  (void)setjoin::groups(sets, 0.8);
#elif defined(WRONG_POLICY_IN_MAPREDUCE)  // needs: accepts
  (void)setjoin::mapreduce::join(sets, sets, 0.8);
#elif defined(UNHASHABLE_TOKEN)           // needs: hash
  (void)setjoin::self_join(std::vector<std::vector<unhashable>>{}, setjoin::jaccard{0.8});
#elif defined(UNHASHABLE_TOKEN_IN_TREE)   // needs: hash
  setjoin::fvt<unhashable>(std::vector<std::vector<unhashable>>{});
#elif defined(FLAT_COLLECTION)            // needs: range
  (void)setjoin::self_join(std::vector<int>{}, setjoin::jaccard{0.8});
#elif defined(UNRELATED_TOKENS)           // needs: token
  (void)setjoin::join(sets, std::vector<std::vector<std::string>>{}, setjoin::jaccard{0.8});
#elif defined(WEIGHTS_ON_AN_INDEX)        // needs: weights are not supported
  (void)setjoin::lfvt<int>(sets).probe(sets[0], setjoin::weighted{setjoin::jaccard{0.8}, setjoin::idf});
#elif defined(WEIGHTS_IN_AN_INDEX_JOIN)   // needs: weights are not supported
  (void)setjoin::join(sets, setjoin::search_index<int>(sets), setjoin::weighted{setjoin::jaccard{0.8}, setjoin::idf});
#elif defined(NUMBER_AS_WEIGHTS)          // needs: function
  (void)setjoin::self_join(sets, setjoin::weighted{setjoin::jaccard{0.8}, 3});
#elif defined(BARE_TEXT_AS_QUERY)         // needs: setjoin::text
  (void)setjoin::search_index<std::string>().probe("blue heron", setjoin::jaccard{0.8});
#elif defined(BARE_STRING_AS_QUERY)       // needs: setjoin::text
  (void)setjoin::lfvt(setjoin::text::words(std::vector<std::string>{})).top_k(std::string("a"), setjoin::jaccard{}, 1);
#elif defined(BLOCKED_ON_ONE_SIDE)        // needs: blocked serves only
  (void)setjoin::join(setjoin::blocked{sets, sets[0]}, sets, setjoin::jaccard{0.8});
#elif defined(BLOCKED_IN_MAPREDUCE)       // needs: blocked serves only
  (void)setjoin::mapreduce::self_join(setjoin::blocked{sets, sets[0]}, setjoin::jaccard{0.8});
#elif defined(BLOCKED_IN_A_TREE)          // needs: blocked serves only
  setjoin::lfvt<int>(setjoin::blocked{sets, sets[0]});
#elif defined(BLOCKED_IN_EXTERNAL)        // needs: blocked serves only
  (void)setjoin::external::groups(setjoin::blocked{sets, sets[0]}, setjoin::jaccard{0.8});
#elif defined(OTHER_TOKENS_IN_EXTERNAL)   // needs: integers or all be text
  (void)setjoin::external::groups(std::vector<std::vector<double>>{}, setjoin::jaccard{0.8});
#elif defined(WRONG_SINK)                 // needs: match
  (void)setjoin::join(sets, sets, setjoin::jaccard{0.8}, [](int, int) {});
#endif
}
