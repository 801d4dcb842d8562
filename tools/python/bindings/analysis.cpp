#include "networks/run/flow.hpp"
#include "tools/api/internals.hpp"
#include "tools/python/bindings/bindings.hpp"

namespace gridwave::python {
namespace {

template <class Work>
auto analyse(const Work& work) {
    return without_gil([&] { return v1::with_public_errors(work); });
}

nb::dict to_dict(const std::vector<std::pair<std::string_view, double>>& values) {
    nb::dict dict;
    for (const auto& [name, value] : values) dict[to_text(name)] = value;
    return dict;
}

nb::tuple flow_of(const v1::Case& given) {
    const Case& source = *v1::Access::checked(given);
    const Flow flow = analyse([&] { return solve_flow(source); });
    nb::dict buses;
    for (std::size_t k = 0; k < flow.buses.size(); ++k) {
        const auto& [v, angle, frequency] = flow.buses[k];
        buses[to_text(source.buses[k].name)] = nb::make_tuple(v, angle, frequency);
    }
    nb::dict units;
    for (const Flow::OfUnit& unit : flow.units) {
        units[to_text(source.components[unit.component].name)] = nb::make_tuple(
            unit.power.real(), unit.power.imag(), to_dict(unit.signals), to_dict(unit.references));
    }
    return nb::make_tuple(buses, units);
}

}  // namespace

void bind_analysis(nb::module_& module) { module.def("flow", flow_of); }

}  // namespace gridwave::python
