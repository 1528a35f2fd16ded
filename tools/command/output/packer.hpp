// Compressing output as gzip or zstd, at the level that each one's own program takes by default.
#pragma once

#include <memory>
#include <string_view>

#include "input/unpacker.hpp"
#include "output/row_writer.hpp"

namespace setjoin::command {

/// What the extension asks for.
packing packing_named_by(std::string_view path);

class packer {
 public:
  packer() = default;
  packer(const packer&) = delete;
  packer& operator=(const packer&) = delete;
  virtual ~packer() = default;

  virtual void write(std::string_view bytes) = 0;
  /// After the last bytes.
  virtual void finish() = 0;
};

/// With no packing, the bytes go to `sink` as they are.
std::unique_ptr<packer> packer_for(packing wanted, byte_sink sink);

}  // namespace setjoin::command
