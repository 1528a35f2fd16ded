// The loop of a look-up service: it adds, removes and finds names, and keeps its index in a file between runs.
#include <filesystem>
#include <iostream>
#include <setjoin/search_index.hpp>
#include <setjoin/text.hpp>
#include <sstream>
#include <string>
#include <vector>

namespace {

using name_index = setjoin::search_index<std::string>;

setjoin::text::token_set trigrams(const std::string& name) { return setjoin::text::grams(name, 3); }

// One run of the service. The names are saved in the index's own file, a line each, so the two never disagree.
void serve(const std::filesystem::path& file, std::istream& requests) {
  name_index index = std::filesystem::exists(file) ? name_index::open(file) : name_index();
  std::vector<std::string> names;  // By position.
  std::istringstream saved{std::string(index.attachment("names"))};
  for (std::string name; std::getline(saved, name);) names.push_back(name);

  for (std::string verb, name; requests >> verb >> std::ws && std::getline(requests, name);) {
    if (verb == "add") {
      index.insert(trigrams(name));
      names.push_back(name);
    } else if (verb == "remove") {
      for (const setjoin::neighbor& same : index.probe(trigrams(name), setjoin::jaccard{1})) {
        if (names[same.s] == name) index.erase(same.s);
      }
    } else {
      std::cout << name << ':';
      for (const setjoin::neighbor& found : index.top_k(trigrams(name), setjoin::cosine{0.4}, 2)) {
        std::cout << " [" << names[found.s] << ']';
      }
      std::cout << '\n';
    }
  }

  std::string lines;
  for (const std::string& name : names) lines += name + '\n';
  index.attach("names", lines);
  index.save(file);
}

}  // namespace

int main() {
  const std::filesystem::path file = "lookup_service.sjx";
  std::istringstream monday("add blue heron bakery\nadd blue heron books\nadd red fox garage\nfind blue herron bakers");
  serve(file, monday);
  std::istringstream tuesday("remove blue heron bakery\nfind blue herron bakers\nfind fox garage");
  serve(file, tuesday);
  std::filesystem::remove(file);
}
