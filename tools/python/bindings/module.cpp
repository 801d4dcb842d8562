#include "tools/python/bindings/bindings.hpp"

namespace gridwave::python {
namespace {

void raise_as(const char* name, const std::exception& error) {
    const nb::object type = nb::module_::import_("gridwave._errors").attr(name);
    PyErr_SetObject(type.ptr(), to_text(error.what()).ptr());
}

void translate_error(const std::exception_ptr& thrown, void* /*payload*/) {
    try {
        std::rethrow_exception(thrown);
    } catch (const v1::InputError& error) {
        raise_as("InputError", error);
    } catch (const v1::SolveError& error) {
        raise_as("SolveError", error);
    } catch (const v1::FileError& error) {
        raise_as("FileError", error);
    } catch (const std::bad_alloc&) {
        PyErr_SetString(PyExc_MemoryError, out_of_memory);
    }
}

}  // namespace
}  // namespace gridwave::python

NB_MODULE(_core, module) {
    using namespace gridwave::python;
    // Daemon threads and notebooks may rightly hold objects when the interpreter ends.
    nb::set_leak_warnings(false);
    nb::register_exception_translator(translate_error);
    module.attr("version") = gridwave::v1::version();
    bind_runs(module);
    bind_cases(module);
    bind_analysis(module);
    bind_studies(module);
    bind_waveforms(module);
}
