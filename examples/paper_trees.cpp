// The paper's running example, step by step: the sequences, the two trees, and one probe.
//
// `paper_trees fvt` and `paper_trees lfvt` print that tree for Graphviz instead; pipe it into `dot -Tsvg`.
#include <cstddef>
#include <iostream>
#include <setjoin/dot.hpp>
#include <setjoin/setjoin.hpp>
#include <string_view>
#include <vector>

namespace {

constexpr int last_element = 5;

void print_sets(const std::vector<std::size_t>& sets) {
  for (const std::size_t set : sets) std::cout << " s" << set;
}

template <class Tree>
void print_tree(const Tree& tree) {
  for (std::size_t index = 1; index < tree.node_count(); ++index) {  // Node 0 is the root.
    const setjoin::tree_node node = tree.nodes()[static_cast<std::ptrdiff_t>(index)];
    std::cout << "  node " << index << ", under " << node.parent << ':';
    print_sets(node.sets);
    for (int a = 1; a <= last_element; ++a) {
      if (tree.node_of(a) == index) std::cout << "  <- a" << a;
    }
    std::cout << '\n';
  }
}

}  // namespace

int main(int argc, char** argv) {
  // The paper counts from 1, so position 0 is left empty.
  const std::vector<std::vector<int>> s{{}, {1, 2, 3, 4, 5}, {1, 2, 3, 4, 5}, {1, 2, 3}, {1, 4}, {1, 3, 5}, {5}};
  const setjoin::fvt<int> fvt(s);
  const setjoin::lfvt<int> lfvt(s, {.accelerate = false});
  if (argc > 1) {
    std::cout << (std::string_view(argv[1]) == "fvt" ? setjoin::to_dot(fvt) : setjoin::to_dot(lfvt));
    return 0;
  }

  std::cout << "Each element has the sequence of the sets that hold it, the largest first:\n";
  for (int a = 1; a <= last_element; ++a) {
    std::cout << "  a" << a << ':';
    print_sets(fvt.sequence(a));
    std::cout << '\n';
  }

  std::cout << "The FVT shares their beginnings, in " << fvt.node_count() << " nodes. An arrow marks where one ends:\n";
  print_tree(fvt);
  std::cout << "The LFVT merges each unbranched stretch, which leaves " << lfvt.node_count() << ":\n";
  print_tree(lfvt);

  std::cout << "r4 = {a1, a3} walks from those two ends to the root, and at Jaccard 0.6 matches:\n";
  lfvt.probe({1, 3}, setjoin::jaccard{0.6}, [](const setjoin::neighbor& found) {
    std::cout << "  s" << found.s << ", met " << found.overlap << " times, with the score " << found.score << '\n';
  });
}
