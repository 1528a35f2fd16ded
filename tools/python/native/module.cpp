// The module setjoin._core, which _core.pyi describes. Only the package calls it.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include <exception>
#include <filesystem>
#include <memory>
#include <optional>
#include <setjoin/external/options.hpp>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "common/match_defaults.hpp"
#include "common/rule_spelling.hpp"

#include "array_column.hpp"
#include "arrow_export.hpp"
#include "batches.hpp"
#include "common/measure.hpp"
#include "common/memory_size.hpp"
#include "common/spelling.hpp"
#include "gil.hpp"
#include "index.hpp"
#include "inspection.hpp"
#include "object_column.hpp"
#include "packed_column.hpp"
#include "questions.hpp"

namespace setjoin::python {
namespace {

namespace nb = nanobind;
using without_gil = nb::call_guard<released_gil>;

/// The array takes the memory over.
template <class Number>
nb::object to_numpy(buffer<Number>& numbers) {
  numbers.reserve(1);  // So that even an empty one has an address.
  auto kept = std::make_unique<buffer<Number>>(std::move(numbers));
  const nb::capsule owner(kept.get(), [](void* held) noexcept { delete static_cast<buffer<Number>*>(held); });
  buffer<Number>& held = *kept.release();
  nb::object array = nb::ndarray<nb::numpy, Number>(held.data(), {held.size()}, owner).cast();
  // Integers arrive as C's long long, which to NumPy is another type than its int64.
  return std::is_integral_v<Number> ? array.attr("view")("int64") : array;
}

nb::tuple to_numpy(pair_columns& pairs) {
  return nb::make_tuple(to_numpy(pairs.r), to_numpy(pairs.s), to_numpy(pairs.overlap), to_numpy(pairs.score));
}

/// Runs a member without the GIL, and gives its result as arrays.
template <class Result, class Owner, class... Arguments>
auto giving_arrays(Result (Owner::*member)(Arguments...) const) {
  return [member](const Owner& owner, Arguments... arguments) {
    Result result = (released_gil(), (owner.*member)(arguments...));
    return to_numpy(result);
  };
}

template <class Choice>
Choice choice_named(std::string_view given, const char* keyword, std::initializer_list<Choice> choices) {
  std::string names = "auto";
  for (const Choice each : choices) {
    if (name(each) == given) return each;
    names.append(", ").append(name(each));
  }
  if (given == "auto" || given == name(Choice::automatic)) return Choice::automatic;
  throw std::invalid_argument(keyword + (" must be one of " + names + ", not '").append(given) + "'");
}

/// The number of threads is settled here, since OpenMP's default belongs to the caller's thread.
options make_engine(unsigned threads, std::string_view way, std::string_view kernels) {
  return {team(threads).size(),
          choice_named(way, "method", {method::fvt, method::lfvt, method::sliced, method::pruned, method::counted}),
          choice_named(kernels, "isa", {isa::portable, isa::avx2, isa::avx512})};
}

std::optional<token_rule> rule_named(const std::optional<std::string>& tokens) try {
  return tokens && tokens != "packed" ? std::optional(parse_token_rule(*tokens, "tokens")) : std::nullopt;
} catch (const std::invalid_argument& error) {
  std::string message = error.what();
  if (const std::size_t last = message.find(" or bits"); last != std::string::npos) message.insert(last, ", packed");
  throw std::invalid_argument(message + ", not '" + *tokens + "'");
}

void translate(const std::exception_ptr& thrown, void* /*unused*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const too_many_pairs& error) {
    PyErr_SetString(PyExc_MemoryError, error.what());
  } catch (const std::bad_alloc&) {
    PyErr_SetString(PyExc_MemoryError, "out of memory; for a smaller result, raise the threshold or lower k");
  } catch (const std::system_error& error) {
    const nb::object message = nb::steal(PyUnicode_DecodeFSDefault(error.what()));
    PyErr_SetObject(PyExc_OSError, nb::make_tuple(error.code().default_error_condition().value(), message).ptr());
  }
}

void bind_input(nb::module_& module) {
  nb::class_<column>(module, "Column").def("__len__", &column::size);
  module.def("plain_decimal", &plain_decimal);
  module.def("plain_time", &plain_time);
  module.def("column_of_objects", &column_of_objects);
  module.def("column_of_arrow", &column_of_arrow);
  module.def("column_of_offsets", &column_of_offsets);
  module.def("column_of_packed", &column_of_packed);

  nb::class_<reading>(module, "Reading")
      .def_prop_ro("tokens",
                   [](const reading& how) -> std::optional<std::string> {
                     if (how.is_packed) return "packed";
                     return how.rule ? std::optional(spelling_of(*how.rule)) : std::nullopt;
                   })
      .def_ro("ignores_accents", &reading::ignores_accents)
      .def_ro("missing", &reading::missing);
  module.def(
      "reading",
      [](const std::optional<std::string>& tokens, bool ignores_accents, std::vector<std::string> missing,
         bool takes_any_cell) {
        return reading{rule_named(tokens), ignores_accents, std::move(missing), takes_any_cell, tokens == "packed"};
      },
      nb::arg().none(), nb::arg(), nb::arg(), nb::arg());

  nb::class_<token_origin>(module, "Origin")
      .def(nb::init<>())
      .def_rw("bits", &token_origin::bits)
      .def_rw("is_in_bytes", &token_origin::is_in_bytes);
  module.def("doubt_of_sides", &doubt_of_sides);
  nb::class_<inspection>(module, "Inspection")
      .def_ro("doubt", &inspection::doubt)
      .def_ro("has_lists", &inspection::has_lists)
      .def_ro("origin", &inspection::origin);
  module.def("inspect", &inspect);
}

void bind_questions(nb::module_& module) {
  nb::class_<control>(module, "Control")
      .def(nb::init<>())
      .def_prop_ro("phase", [](const control& progress) { return progress.phase.load(); })
      .def_prop_ro("share", [](const control& progress) { return progress.share.load(); })
      .def_ro("warnings", &control::warnings)
      .def("start_writing", [](control& progress) { progress.start("writing"); })
      .def("report", &control::report)
      .def("cancel", [](control& progress) { progress.is_cancelled = true; });

  const nb::class_<any_policy> measure_class(module, "Measure");
  module.def("measure", &parse_measure, nb::arg(), nb::arg().none());
  module.def("default_threads", [] { return team(0).size(); });
  const nb::class_<options> engine_class(module, "Engine");
  module.def("engine", &make_engine);

  nb::class_<question>(module, "Question")
      .def("join", giving_arrays(&question::join))
      .def("best", giving_arrays(&question::best))
      .def("one_to_one", giving_arrays(&question::one_to_one))
      .def("groups", giving_arrays(&question::groups), nb::arg().none(), nb::arg())
      .def("matched", giving_arrays(&question::matched));
  module.def(
      "question",
      [](const std::vector<columns>& all, const reading& how, const any_policy& measure, bool idf,
         const options& engine) {
        return question{{all.at(0), all.at(1)}, {all.at(2), all.at(3)}, how, measure, idf, engine};
      },
      nb::keep_alive<0, 1>());
}

void bind_batches(nb::module_& module) {
  nb::enum_<keep> orders(module, "Keep");
  for (const auto& [spelled, order] : keep_names) orders.value(std::string(spelled).c_str(), order);
  module.def("memory_size", &parse_memory_size);
  module.def("least_memory", &external::least_memory);
  module.def(
      "dropped_within",
      [](const question& asked, nb::handle batches, std::size_t rows, std::optional<keep> order, std::size_t memory,
         control& progress) {
        pair_columns dropped = (released_gil(), dropped_within(asked, {batches, rows}, order, memory, progress));
        return to_numpy(dropped);
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
  module.def("dropped_against", [](const question& asked, nb::handle batches, std::size_t rows, control& progress) {
    pair_columns dropped = (released_gil(), dropped_against(asked, {batches, rows}, progress));
    return to_numpy(dropped);
  });
}

void bind_index(nb::module_& module) {
  nb::class_<shared_index>(module, "Index")
      .def(nb::init<const column&, const reading&, const token_origin&, unsigned, control&>(), without_gil())
      .def(nb::init<const std::filesystem::path&, unsigned>(), without_gil())
      .def("__init__",
           [](shared_index* self, const nb::bytes& saved) {
             const std::string_view bytes(saved.c_str(), saved.size());
             const released_gil released;
             new (self) shared_index(bytes);
           })
      .def("to_bytes",
           [](shared_index& index) {
             const std::string bytes = (released_gil(), index.to_bytes());
             return nb::bytes(bytes.data(), bytes.size());
           })
      .def("save", &shared_index::save, without_gil())
      .def("insert", &shared_index::insert, without_gil())
      .def("erase", &shared_index::erase, without_gil())
      .def("query", giving_arrays(&shared_index::query), nb::arg(), nb::arg(), nb::arg().none())
      .def("join", giving_arrays(&shared_index::join))
      .def("best", giving_arrays(&shared_index::best))
      .def("size", &shared_index::size, without_gil())
      .def("next_position", &shared_index::next_position, without_gil())
      .def("contains", &shared_index::contains, without_gil())
      .def("id_of", &shared_index::id_of, without_gil())
      .def("text_of", &shared_index::text_of, without_gil())
      .def_prop_ro("origin", &shared_index::origin)
      .def_prop_ro("reading", &shared_index::how);
}

}  // namespace
}  // namespace setjoin::python

NB_MODULE(_core, module) {
  using namespace setjoin;
  nanobind::set_leak_warnings(false);  // A thread or a traceback may rightly hold an index until the end.
  nanobind::register_exception_translator(python::translate);
  python::bind_input(module);
  python::bind_questions(module);
  python::bind_batches(module);
  python::bind_index(module);
  module.def("arrow_stream_of", &python::arrow_stream_of);
  module.attr("VERSION") = SETJOIN_PYTHON_VERSION;
  module.attr("MATCH_TOKENS") = common::match_defaults::tokens;
  module.attr("MATCH_MEASURE") = common::match_defaults::measure;
  module.attr("MATCH_WEIGHTS") = common::match_defaults::weights;
}
