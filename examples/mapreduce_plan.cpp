// The paper's running example as a MapReduce job on two reducers, and the plan that it ran by.
#include <iostream>
#include <setjoin/mapreduce.hpp>
#include <vector>

namespace {

using collection = std::vector<std::vector<int>>;

void run_job(const collection& r, const collection& s) {
  const setjoin::mapreduce::stats job = setjoin::mapreduce::join(
      r, s, setjoin::jaccard{0.7}, setjoin::discard, {.reducers = 2, .partition = setjoin::mapreduce::partition::load});
  for (const setjoin::mapreduce::reducer& reducer : job.reducers) {
    std::cout << "  sizes " << reducer.min_size << " to " << reducer.max_size << ": " << reducer.s_sets
              << " sets of S, " << reducer.r_sets << " of R, load " << reducer.estimated_load << '\n';
  }
  std::cout << "  " << job.pairs << " pairs, " << job.shuffled_bytes << " bytes shuffled\n";
}

}  // namespace

int main() {
  // The paper's text gives r4, and the size of r3. The rest of R is chosen to fit it.
  const collection r{{1, 2, 3, 4, 5}, {1, 4}, {1, 2, 3}, {1, 3}};
  collection s{{1, 2, 3, 4, 5}, {1, 2, 3, 4, 5}, {1, 2, 3}, {1, 4}, {1, 3, 5}, {5}};

  // r3 can match the sizes 3 and 4. The paper cuts S into the sizes 1 to 3 and 4 to 5, so r3 is the one set that it
  // sends to both reducers. This plan has the same cut, but leaves out a size that no set has, and so saves that copy.
  std::cout << "The paper's S:\n";
  run_job(r, s);

  std::cout << "With a set of size 4, r3 goes to both reducers:\n";
  s.push_back({1, 2, 3, 4});
  run_job(r, s);
}
