// Adding bit rows into bit planes with carry-save adders (the Harley-Seal scheme), a vector of counters at a time.

/// `ranks` can be read for `column_width` past its end.
SETJOIN_TARGET inline void number_rows(row_rule rule, std::span<const std::uint32_t> ranks, std::uint16_t* rows) {
  std::array<std::uint16_t, lanes> last{};
  for (std::size_t at = 0; at < ranks.size(); at += lanes) {
    const vec rank = load(ranks.data() + at);
    const vec if_rare = rank < rule.first_rare ? broadcast(rule.no_set_row) : (rank & (rule.shared_rows - 1)) + 1;
    const vec if_frequent = rank + (rule.shared_rows + 1 - rule.first_frequent);
    store_halves(at + lanes <= ranks.size() ? rows + at : last.data(),
                 rank < rule.first_frequent ? if_rare : if_frequent);
  }
  std::copy_n(last.begin(), ranks.size() % lanes, rows + ranks.size() / lanes * lanes);
}

/// Adds two rows to a plane, and returns the carries.
SETJOIN_INLINE vec add_two(vec& plane, vec a, vec b) {
  const vec carries = majority(plane, a, b);
  plane = parity(plane, a, b);
  return carries;
}

/// No more planes than this are kept in registers.
inline constexpr std::size_t most_low_planes = plane_counters::least_wide_planes;

/// Where one vector of a plane lies among a tile's counters, in bytes from the start of its strip.
constexpr std::size_t offset_of(std::size_t plane, std::size_t vector) {
  return plane * sizeof(bit_row) + vector * sizeof(vec);
}

/// The counters of one strip of a tile. Any planes above the `Planes` low ones are updated where the sum is to lie.
template <std::size_t Planes>
struct strip_counters {
  vecs<Planes> low[strip_vectors];
  vecs<strip_vectors> overflowed;
  char* sum;
  std::size_t planes;
};

/// Adds 2^`Level` rows to the planes below that one, and returns the carries into it. `rows` points to one vector of
/// row 0.
template <std::size_t Level>
SETJOIN_INLINE vec add_below(vec* plane, const char* rows, const std::uint16_t* numbers) {
  if constexpr (Level == 0) {
    return load(rows + *numbers * sizeof(bit_row));
  } else {
    const vec first = add_below<Level - 1>(plane, rows, numbers);
    const vec second = add_below<Level - 1>(plane, rows, numbers + (1U << (Level - 1)));
    return add_two(plane[Level - 1], first, second);
  }
}

/// Adds `Rows` rows, a power of two.
template <std::size_t Planes, std::size_t Rows>
SETJOIN_INLINE void add_round(strip_counters<Planes>& strip, const char* rows, const std::uint16_t* numbers) {
  constexpr auto level = static_cast<std::size_t>(std::countr_zero(Rows));
  SETJOIN_UNROLL(2)
  for (std::size_t v = 0; v < strip_vectors; ++v, rows += sizeof(vec)) {
    vec* const plane = strip.low[v];
    vec carries = add_below<level>(plane, rows, numbers);
    SETJOIN_UNROLL(8)
    for (std::size_t p = level; p < Planes; ++p) {
      const vec before = plane[p];
      plane[p] ^= carries;
      carries &= before;
    }
    for (std::size_t p = Planes; p < strip.planes; ++p) {
      const vec before = load(strip.sum + offset_of(p, v));
      store(strip.sum + offset_of(p, v), before ^ carries);
      carries &= before;
    }
    strip.overflowed[v] |= carries;
  }
}

template <std::size_t Planes>
SETJOIN_INLINE bool has_overflowed(const strip_counters<Planes>& strip) {
  return is_full(strip.overflowed[0] & strip.overflowed[strip_vectors - 1]);
}

/// Adds the last rows of a probe, up to four at a time and padded with row 0.
template <std::size_t Planes>
SETJOIN_INLINE void add_rest(strip_counters<Planes>& strip, const char* rows, const std::uint16_t* numbers,
                             std::size_t count) {
  constexpr std::size_t half_round = rows_per_round / 2;
  static constexpr std::array<std::uint16_t, rows_per_round> keep{0xffff, 0xffff, 0xffff, 0xffff};
  for (std::size_t done = 0; done < count; done += half_round) {
    const std::uint16_t* const mask = &keep[half_round - std::min(half_round, count - done)];
    std::array<std::uint16_t, half_round> padded;
    SETJOIN_UNROLL(4)
    for (std::size_t i = 0; i < half_round; ++i) padded[i] = numbers[done + i] & mask[i];
    add_round<Planes, half_round>(strip, rows, padded.data());
  }
}

/// Adds a probe's rows for as long as any counter has not overflowed, and says whether one is left.
template <std::size_t Planes>
SETJOIN_INLINE bool add_probe(strip_counters<Planes>& strip, const char* rows, std::span<const std::uint16_t> numbers,
                              std::size_t prefilter, bool& passed) {
  // Longer rounds carry less often through many planes.
  constexpr std::size_t round = Planes < most_low_planes ? rows_per_round : 2 * rows_per_round;
  for (std::size_t done = 0; done < numbers.size(); done += round) {
    if (done >= prefilter) {
      if (has_overflowed<Planes>(strip)) return false;
      passed = true;
    }
    if (numbers.size() - done < round) {
      add_rest<Planes>(strip, rows, numbers.data() + done, numbers.size() - done);
      break;
    }
    add_round<Planes, round>(strip, rows, numbers.data() + done);
  }
  return !has_overflowed<Planes>(strip);
}

/// The larger a budget, the less sure is the row at which its last counter overflows. To look there in vain is a
/// mispredicted branch, which takes as long as a dozen rows.
constexpr std::size_t prefilter_for(std::size_t budget) { return budget + std::min<std::size_t>(budget, 10) + 2; }

/// A listed probe's counters start with its own budget.
SETJOIN_INLINE vec first_plane(const char* start, const listed_probe* listed, std::size_t p, std::size_t v) {
  return listed != nullptr ? broadcast(budget_planes[listed->budget >> p / 4 * 4 & 15][p % 4])
                           : load(start + offset_of(p, v));
}

template <std::size_t Planes>
SETJOIN_INLINE void load_strip(strip_counters<Planes>& strip, const char* start, const listed_probe* listed) {
  SETJOIN_UNROLL(2)
  for (std::size_t v = 0; v < strip_vectors; ++v) {
    SETJOIN_UNROLL(8)
    for (std::size_t p = 0; p < Planes; ++p) strip.low[v][p] = first_plane(start, listed, p, v);
    for (std::size_t p = Planes; p < strip.planes; ++p) {
      store(strip.sum + offset_of(p, v), first_plane(start, listed, p, v));
    }
    strip.overflowed[v] = load(start + offset_of(strip.planes, v));
  }
}

/// Of counters that have all overflowed, only that has to be stored.
template <std::size_t Planes>
SETJOIN_INLINE void store_strip(const strip_counters<Planes>& strip, bool any_left) {
  SETJOIN_UNROLL(2)
  for (std::size_t v = 0; v < strip_vectors; ++v) {
    store(strip.sum + offset_of(strip.planes, v), strip.overflowed[v]);
    if (!any_left) continue;
    SETJOIN_UNROLL(8)
    for (std::size_t p = 0; p < Planes; ++p) store(strip.sum + offset_of(p, v), strip.low[v][p]);
  }
}

template <std::size_t Planes>
SETJOIN_TARGET inline bool next_survivor_in(row_scan& progress, const plane_counters& start, plane_counters& sum) {
  constexpr std::size_t strip_bytes = strip_vectors * sizeof(vec);
  const std::size_t planes = Planes < most_low_planes ? Planes : start.planes;
  row_scan scan = progress;
  bool survives = false;
  for (; !survives && scan.next < scan.count; ++scan.next) {
    const listed_probe* const listed = scan.listed != nullptr ? scan.listed + scan.next : nullptr;
    const std::span numbers(scan.numbers + (listed != nullptr ? listed->index : scan.next) * scan.size, scan.size);
    const std::size_t prefilter = listed != nullptr ? prefilter_for(listed->budget) : scan.prefilter;
    bool passed = false;
    for (std::size_t byte = 0; byte < sizeof(bit_row); byte += strip_bytes) {
      strip_counters<Planes> strip;
      strip.sum = reinterpret_cast<char*>(sum.bits.data()) + byte;
      strip.planes = planes;
      load_strip<Planes>(strip, reinterpret_cast<const char*>(start.bits.data()) + byte, listed);
      if (add_probe<Planes>(strip, reinterpret_cast<const char*>(scan.rows) + byte, numbers, prefilter, passed)) {
        survives = true;
        store_strip<Planes>(strip, true);
      } else if (strip_bytes < sizeof(bit_row)) {
        store_strip<Planes>(strip, false);
      }
    }
    scan.passed_in_vain += passed && !survives ? 1U : 0U;
  }
  progress.next = scan.next;
  progress.passed_in_vain = scan.passed_in_vain;
  return survives;
}

SETJOIN_TARGET inline bool next_survivor(row_scan& scan, const plane_counters& start, plane_counters& sum) {
  sum.planes = start.planes;
  switch (start.planes) {
    case 3:
      return next_survivor_in<3>(scan, start, sum);
    case 4:
      return next_survivor_in<4>(scan, start, sum);
    case 5:
      return next_survivor_in<5>(scan, start, sum);
    default:
      return next_survivor_in<most_low_planes>(scan, start, sum);
  }
}
