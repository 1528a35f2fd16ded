#include "input/unpacker.hpp"
#include "input/row_stream.hpp"

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <memory>
#include <new>
#include <string>
#include <utility>

namespace setjoin::command {
namespace {

[[noreturn]] void refuse_packed(const std::string& format, bool is_cut_off) {
  throw content_error("the " + format + " data is " + (is_cut_off ? "cut off (truncated)" : "damaged") +
                      "; copy or download the file again");
}

/// Reads a gzip file of one member or of several in a row. Zeros may follow, as tapes and `tar` pad files with them.
class gzip_reader {
 public:
  gzip_reader(std::string_view first_block, source& rest) : rest_(rest) {
    constexpr int gzip_header = 16;
    if (inflateInit2(&stream_, MAX_WBITS + gzip_header) != Z_OK) throw std::bad_alloc();
    take(first_block);
  }
  gzip_reader(const gzip_reader&) = delete;
  gzip_reader& operator=(const gzip_reader&) = delete;
  ~gzip_reader() { inflateEnd(&stream_); }

  std::string_view next() {
    stream_.next_out = reinterpret_cast<Bytef*>(block_.data());
    stream_.avail_out = static_cast<uInt>(block_.size());
    while (stream_.avail_out > 0 && (status_ == Z_OK || status_ == Z_STREAM_END)) {
      if (stream_.avail_in == 0) take(rest_());
      if (status_ == Z_STREAM_END && stream_.avail_in == 0) break;
      if (status_ == Z_STREAM_END && *stream_.next_in == 0) {
        ++stream_.next_in;
        --stream_.avail_in;
        continue;
      }
      if (status_ == Z_STREAM_END) inflateReset(&stream_);
      status_ = inflate(&stream_, Z_NO_FLUSH);
    }
    const std::size_t filled = block_.size() - stream_.avail_out;
    if (filled == 0 && status_ != Z_STREAM_END) fail();
    return {block_.data(), filled};
  }

 private:
  void take(std::string_view packed) {
    stream_.next_in = reinterpret_cast<const Bytef*>(packed.data());
    stream_.avail_in = static_cast<uInt>(packed.size());
  }

  [[noreturn]] void fail() const {
    if (status_ == Z_MEM_ERROR) throw std::bad_alloc();
    refuse_packed("gzip", status_ == Z_BUF_ERROR);
  }

  source& rest_;
  z_stream stream_{};
  int status_ = Z_OK;
  std::string block_ = std::string(block_bytes, '\0');
};

/// Reads a zstd file of one frame or of several in a row. Zeros may follow here too.
class zstd_reader {
 public:
  zstd_reader(std::string_view first_block, source& rest, int most_window_bits)
      : rest_(rest), is_narrowed_(most_window_bits < widest_zstd_window_bits) {
    if (!stream_) throw std::bad_alloc();
    ZSTD_DCtx_setParameter(stream_.get(), ZSTD_d_windowLogMax, most_window_bits);
    take(first_block);
  }

  std::string_view next() {
    ZSTD_outBuffer out{block_.data(), block_.size(), 0};
    while (out.pos < out.size && ZSTD_isError(status_) == 0) {
      if (in_.pos == in_.size) take(rest_());
      if (status_ == 0 && in_.size > 0 && static_cast<const char*>(in_.src)[in_.pos] == '\0') {
        ++in_.pos;
        continue;
      }
      const std::size_t before = out.pos;
      if (status_ != 0 || in_.size > 0) status_ = ZSTD_decompressStream(stream_.get(), &out, &in_);
      if (in_.size == 0 && out.pos == before) break;
    }
    if (out.pos == 0 && status_ != 0) fail();
    return {block_.data(), out.pos};
  }

 private:
  void take(std::string_view packed) { in_ = {packed.data(), packed.size(), 0}; }

  [[noreturn]] void fail() const {
    const ZSTD_ErrorCode error = ZSTD_getErrorCode(status_);
    if (error == ZSTD_error_memory_allocation) throw std::bad_alloc();
    if (error == ZSTD_error_frameParameter_windowTooLarge && is_narrowed_) throw over_budget();
    if (error == ZSTD_error_dictionary_wrong) {
      throw content_error("the zstd data needs a dictionary; unpack it first, with `zstd -d -D DICTIONARY FILE`");
    }
    refuse_packed("zstd", error == ZSTD_error_no_error);
  }

  source& rest_;
  bool is_narrowed_;
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> stream_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  ZSTD_inBuffer in_{};
  std::size_t status_ = 0;  ///< 0 between frames.
  std::string block_ = std::string(block_bytes, '\0');
};

/// A frame of data, or one to be skipped, with which pzstd starts.
bool starts_zstd(std::string_view block) {
  return block.starts_with("\x28\xB5\x2F\xFD") ||
         (block.size() >= 4 && (block.front() & 0xF0) == 0x50 && block.substr(1, 3) == "\x2A\x4D\x18");
}

class unpacker {
 public:
  unpacker(source bytes, int most_window_bits) : bytes_(std::move(bytes)), most_window_bits_(most_window_bits) {}

  std::string_view next() {
    if (!gzip_ && !zstd_) {
      const std::string_view block = bytes_();
      if (std::exchange(started_, true)) return block;
      if (packing_of(block) == packing::gzip) gzip_ = std::make_unique<gzip_reader>(block, bytes_);
      if (starts_zstd(block)) zstd_ = std::make_unique<zstd_reader>(block, bytes_, most_window_bits_);
      if (!gzip_ && !zstd_) return block;
    }
    return gzip_ ? gzip_->next() : zstd_->next();
  }

 private:
  source bytes_;
  int most_window_bits_;
  std::unique_ptr<gzip_reader> gzip_;
  std::unique_ptr<zstd_reader> zstd_;
  bool started_ = false;
};

}  // namespace

packing packing_of(std::string_view first_block) {
  return first_block.starts_with("\x1F\x8B") ? packing::gzip : starts_zstd(first_block) ? packing::zstd : packing::none;
}

/// The stable interface of zstd shows no frame's header, so this tries ever wider limits.
std::size_t zstd_window_of(std::string_view first_block) {
  constexpr int usual_bits = 23;
  constexpr std::size_t header_bytes = 64;
  if (!starts_zstd(first_block)) return 0;
  for (int bits = usual_bits;; ++bits) {
    try {
      source nothing = [] { return std::string_view(); };
      zstd_reader(first_block.substr(0, header_bytes), nothing, bits).next();
    } catch (const over_budget&) {
      continue;
    } catch (const content_error&) {  // NOLINT(bugprone-empty-catch): the frame is cut off, but its window fits
    }
    return std::size_t{1} << bits;
  }
}

source unpacked(source bytes, int most_window_bits) {
  return [reader = std::make_shared<unpacker>(std::move(bytes), most_window_bits)] { return reader->next(); };
}

}  // namespace setjoin::command
