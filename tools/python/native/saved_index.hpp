// Opening a saved index, whatever its type of token.
#pragma once

#include <filesystem>
#include <string>

#include <setjoin/search_index.hpp>

namespace setjoin::python {

/// An integer becomes the token that its decimal digits are, as everywhere in the package. It throws as
/// search_index::open does.
search_index<std::string> open_as_text(const std::filesystem::path& file, unsigned threads);

}  // namespace setjoin::python
