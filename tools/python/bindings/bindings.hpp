#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "tools/python/bindings/gil.hpp"

// gridwave._core, which only the package's own modules use. Keep _core.pyi in step.
namespace gridwave::python {

namespace nb = nanobind;

/// A NumPy array that takes the values over.
template <class Number>
nb::object to_array(std::vector<Number> values) {
    auto kept = std::make_unique<std::vector<Number>>(std::move(values));
    const nb::capsule owner(kept.get(), [](void* pointer) noexcept {
        delete static_cast<std::vector<Number>*>(pointer);
    });
    std::vector<Number>& array = *kept.release();
    return nb::ndarray<nb::numpy, Number, nb::ndim<1>>(array.data(), {array.size()}, owner).cast();
}

/// A message may quote a path, which need not be UTF-8.
inline nb::str to_text(std::string_view text) {
    return nb::steal<nb::str>(
        PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "backslashreplace"));
}

inline nb::list to_texts(const std::vector<std::string>& texts) {
    nb::list list;
    for (const std::string& text : texts) list.append(to_text(text));
    return list;
}

void bind_runs(nb::module_& module);
void bind_cases(nb::module_& module);
void bind_analysis(nb::module_& module);
void bind_studies(nb::module_& module);
void bind_waveforms(nb::module_& module);

}  // namespace gridwave::python
