// Finds the recipes that are much like a dish on the menu.
#include <iostream>
#include <setjoin/setjoin.hpp>
#include <string>
#include <vector>

int main() {
  using ingredients = std::vector<std::string>;
  const std::vector<ingredients> menu{{"flour", "egg", "milk"}, {"tomato", "basil", "mozzarella"}};
  const std::vector<ingredients> recipes{
      {"tomato", "mozzarella", "basil", "oil"}, {"rice", "egg", "soy"}, {"milk", "flour", "egg", "sugar", "butter"}};

  for (const setjoin::match& m : setjoin::join(menu, recipes, setjoin::jaccard{0.6})) {
    std::cout << "dish " << m.r << " and recipe " << m.s << " share " << m.overlap << ", score " << m.score << '\n';
  }
}
