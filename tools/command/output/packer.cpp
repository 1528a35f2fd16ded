#include "output/packer.hpp"

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <new>
#include <string>
#include <utility>

#include "input/input_spec.hpp"

namespace setjoin::command {
namespace {

class plain_packer final : public packer {
 public:
  explicit plain_packer(byte_sink sink) : sink_(std::move(sink)) {}
  void write(std::string_view bytes) override { sink_(bytes); }
  void finish() override {}

 private:
  byte_sink sink_;
};

class gzip_packer final : public packer {
 public:
  explicit gzip_packer(byte_sink sink) : sink_(std::move(sink)) {
    constexpr int gzip_header = 16;
    constexpr int usual_memory_level = 8;
    if (deflateInit2(&stream_, Z_DEFAULT_COMPRESSION, Z_DEFLATED, MAX_WBITS + gzip_header, usual_memory_level,
                     Z_DEFAULT_STRATEGY) != Z_OK)
      throw std::bad_alloc();
  }
  ~gzip_packer() override { deflateEnd(&stream_); }

  void write(std::string_view bytes) override { pack(bytes, Z_NO_FLUSH); }
  void finish() override { pack({}, Z_FINISH); }

 private:
  void pack(std::string_view bytes, int flush) {
    stream_.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream_.avail_in = static_cast<uInt>(bytes.size());  // No write is much longer than a line may be.
    do {
      stream_.next_out = reinterpret_cast<Bytef*>(block_.data());
      stream_.avail_out = static_cast<uInt>(block_.size());
      deflate(&stream_, flush);
      sink_({block_.data(), block_.size() - stream_.avail_out});
    } while (stream_.avail_out == 0);
  }

  byte_sink sink_;
  z_stream stream_{};
  buffer<char> block_{block_bytes};
};

class zstd_packer final : public packer {
 public:
  explicit zstd_packer(byte_sink sink) : sink_(std::move(sink)) {
    if (!stream_) throw std::bad_alloc();
    ZSTD_CCtx_setParameter(stream_.get(), ZSTD_c_checksumFlag, 1);
  }

  void write(std::string_view bytes) override { pack(bytes, ZSTD_e_continue); }
  void finish() override { pack({}, ZSTD_e_end); }

 private:
  void pack(std::string_view bytes, ZSTD_EndDirective directive) {
    ZSTD_inBuffer in{bytes.data(), bytes.size(), 0};
    for (bool has_more = true; has_more;) {
      ZSTD_outBuffer out{block_.data(), block_.size(), 0};
      const std::size_t unflushed = ZSTD_compressStream2(stream_.get(), &out, &in, directive);
      if (ZSTD_isError(unflushed) != 0) throw std::bad_alloc();  // With these settings it has no other failure.
      sink_({block_.data(), out.pos});
      has_more = directive == ZSTD_e_end ? unflushed > 0 : in.pos < in.size;
    }
  }

  byte_sink sink_;
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> stream_{ZSTD_createCCtx(), ZSTD_freeCCtx};
  buffer<char> block_{block_bytes};
};

}  // namespace

packing packing_named_by(std::string_view path) {
  const std::string extension = extension_of(path);
  return extension == ".gz"                            ? packing::gzip
         : extension == ".zst" || extension == ".zstd" ? packing::zstd
                                                       : packing::none;
}

std::unique_ptr<packer> packer_for(packing wanted, byte_sink sink) {
  if (wanted == packing::gzip) return std::make_unique<gzip_packer>(std::move(sink));
  if (wanted == packing::zstd) return std::make_unique<zstd_packer>(std::move(sink));
  return std::make_unique<plain_packer>(std::move(sink));
}

}  // namespace setjoin::command
