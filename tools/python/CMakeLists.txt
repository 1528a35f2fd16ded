# The module setjoin._core. scikit-build-core builds it, by pyproject.toml, and adds the package's Python files.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(
  _core NOMINSIZE NB_SUPPRESS_WARNINGS
  native/array_column.cpp
  native/array_view.cpp
  native/arrow_export.cpp
  native/batches.cpp
  native/encoders.cpp
  native/folder.cpp
  native/index.cpp
  native/index_lock.cpp
  native/inspection.cpp
  native/module.cpp
  native/read_sides.cpp
  native/object_column.cpp
  native/pair_columns.cpp
  native/questions.cpp
  native/same_keys.cpp
  native/values.cpp)
target_compile_definitions(_core PRIVATE SETJOIN_PYTHON_VERSION="${PROJECT_VERSION}")
target_link_libraries(_core PRIVATE setjoin::compiled setjoin_common)
setjoin_strict(_core)
setjoin_compile_as_one(_core)

# Another module in the same process may have its own release of the engine.
set_target_properties(setjoin_engine PROPERTIES CXX_VISIBILITY_PRESET hidden)

install(TARGETS _core LIBRARY DESTINATION setjoin)
