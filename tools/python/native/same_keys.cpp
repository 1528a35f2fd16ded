#include "same_keys.hpp"

#include <algorithm>
#include <string>
#include <string_view>
#include <variant>

#include "common/same_values.hpp"
#include "folder.hpp"
#include "values.hpp"

namespace setjoin::python {
namespace {

class same_reader final : public cell_visitor {
 public:
  explicit same_reader(const reading& how)
      : how_(how), names_(how.ignores_accents ? "UNACCENTED_NAMES" : "NAMES", gil_) {}
  same_reader(const same_reader&) = delete;
  same_reader& operator=(const same_reader&) = delete;
  ~same_reader() { gil_.let_go(); }

  same_cells read(const columns& side, std::size_t first, std::size_t end) {
    same_cells cells;
    for (std::size_t row = first; row < end; ++row) {
      for (std::size_t at = 0; at < side.size(); ++at) {
        try {
          cell_ = {};
          side[at]->visit(row, *this);
          std::string_view text = spelled(cell_, scratch_);
          if (how_.marks_missing(trimmed(text))) text = "";
          if (!is_ascii(text)) text = scratch_ = names_.fold(text);
          cells.add(text, at, std::holds_alternative<double>(cell_) && !is_missing(cell_));
        } catch (const cell_error& error) {
          error.throw_at(row, side[at]->name());
        }
      }
    }
    gil_.let_go();
    return cells;
  }

  void single(const value& cell) override { cell_ = cell; }

  void item(const value& /*each*/) override {
    throw cell_error(cell_error::kind::bad_type,
                     "is a list, but same= compares single values; join its items into a string");
  }

 private:
  const reading& how_;
  lazy_gil gil_;
  folder names_;
  value cell_;
  std::string scratch_;
};

}  // namespace

std::array<std::vector<std::uint32_t>, 2> same_keys(const sides& given, const reading& how, control& progress) {
  constexpr std::size_t rows_at_once = 4096;
  same_values values(given.r.size());
  same_reader reader(how);
  for (const columns* side : {&given.r, &given.s}) {
    for (std::size_t first = 0, rows = row_count(*side); first < rows; first += rows_at_once) {
      progress.check();
      values.append(side == &given.s ? 1 : 0, reader.read(*side, first, std::min(first + rows_at_once, rows)));
    }
  }
  auto keys = values.keys();
  std::vector<std::string> names;
  for (const column* each : given.r) names.push_back(each->name());
  progress.warnings = values.doubts("", names);
  return keys;
}

}  // namespace setjoin::python
