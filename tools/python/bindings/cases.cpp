#include <nanobind/stl/optional.h>

#include "networks/case/parameters.hpp"
#include "networks/import/import.hpp"
#include "networks/text/text_file.hpp"
#include "tools/python/bindings/bindings.hpp"
#include "tools/results/diagram/diagram.hpp"
#include "tools/results/file_kind.hpp"

namespace gridwave::python {
namespace {

/// Null for a key without a value.
nb::object value_of(const Case& source, const Component& component, int row, bool si) {
    const Parameter& parameter = component.type->parameters[row];
    const double value = component.values[row];
    if (!given(value) || missing_group(component, parameter.key) >= 0) return {};
    switch (parameter.kind) {
        case Kind::group:
            return {};
        case Kind::flag:
            return nb::bool_(value != 0);
        case Kind::choice:
            return to_text(value_text(parameter, value));
        case Kind::text:
            return to_text(parameter.choices);
        case Kind::bus:
            return to_text(source.buses[static_cast<std::size_t>(value)].name);
        case Kind::component:
            return to_text(source.components[static_cast<std::size_t>(value)].name);
        case Kind::components: {
            std::vector<std::string> names;
            for (const int member : component.members)
                names.push_back(source.components[member].name);
            return to_texts(names);
        }
        case Kind::list:
            return component.lists.contains(row) ? nb::cast(*component.lists.at(row))
                                                 : nb::object();
        default:
            return nb::float_(si ? value * parameter_unit(source, component, row).to_si : value);
    }
}

nb::dict values_of(const v1::Case& loaded, bool si) {
    const Case& source = *v1::Access::checked(loaded);
    nb::dict values;
    values["base.power"] = source.base.power;
    values["base.voltage"] = source.base.voltage;
    values["base.frequency"] = source.base.frequency;
    values["simulation.step"] = source.settings.step;
    values["simulation.stop"] = source.settings.stop;
    for (const Bus& bus : source.buses)
        values[to_text("buses." + bus.name + ".voltage")] = bus.voltage;
    for (const Component& component : source.components) {
        values[to_text(component.name + ".type")] = to_text(component.type->name);
        for (int row = 0; row < std::ssize(component.values); ++row) {
            const std::string path =
                component.name + "." + std::string(component.type->parameters[row].key);
            if (const nb::object value = value_of(source, component, row, si); value.is_valid())
                values[to_text(path)] = value;
        }
    }
    return values;
}

/// The case's text, the warnings, and the other lines of the report.
nb::tuple import_files(const std::filesystem::path& file, const std::filesystem::path& dyr,
                       const std::filesystem::path& output, const importing::Options& options) {
    importing::Imported made = compute([&] {
        if (!output.empty()) {
            auto inputs = options.models;
            inputs.insert(inputs.end(), {file, dyr, options.sequence_data});
            for (const auto& input : inputs) refuse_to_overwrite(input, output);
            check_replaceable(output, FileKind::case_file);
        }
        return importing::import_files(file, dyr, options);
    });
    if (!made.verdict.empty())
        (made.verdict_warns ? made.notes : made.table).push_back(made.verdict);
    return nb::make_tuple(to_text(made.yaml), to_texts(made.notes), to_texts(made.table));
}

}  // namespace

void bind_cases(nb::module_& module) {
    using importing::Options;
    using Path = std::filesystem::path;
    module.def("case_values", values_of);
    module.def(
        "diagram", [](const v1::Case& loaded, const Path& output,
                      const std::vector<std::string>& around, int depth, const std::string& title) {
            return to_texts(compute([&] {
                return write_diagram(*v1::Access::checked(loaded), output, {around, depth, title});
            }));
        });
    module.def("unit_types", importing::unit_types);
    module.def("write_text", [](const Path& path, const std::string& text) {
        compute([&] { write_text(path, text); });
    });
    module.def(
        "import_files",
        [](const Path& file, const Path& dyr, const Path& output, const Path& sequence,
           const std::vector<Path>& models, const std::string& units, const std::string& loads,
           const std::string& lines, std::optional<double> frequency, std::optional<double> max_xr,
           std::optional<bool> limits, bool stored_voltages, bool checks_stability) {
            return import_files(file, dyr, output,
                                Options{.units = units.empty() ? Options{}.units : units,
                                        .loads = loads,
                                        .frequency = frequency,
                                        .stored_voltages = stored_voltages,
                                        .limits = limits,
                                        .sequence_data = sequence,
                                        .max_x_over_r = max_xr,
                                        .models = models,
                                        .checks_stability = checks_stability,
                                        .lines = lines});
        },
        nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
        nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg(), nb::arg());
}

}  // namespace gridwave::python
