#include "tools/python/bindings/bindings.hpp"

namespace gridwave::python {
namespace {

using Pairs = std::vector<std::pair<std::string, std::string>>;

std::vector<v1::Setting> to_settings(const Pairs& pairs) {
    std::vector<v1::Setting> settings;
    for (const auto& [path, yaml] : pairs) settings.emplace_back(path, yaml);
    return settings;
}

v1::Code to_code(bool allowed) { return allowed ? v1::Code::allowed : v1::Code::refused; }

void bind_case(nb::module_& module) {
    using v1::Case;
    nb::class_<Case>(module, "Case")
        .def_static("load",
                    [](const std::filesystem::path& path, const Pairs& overrides, bool allow_code) {
                        return compute([&] {
                            return Case::load(path, to_settings(overrides), to_code(allow_code));
                        });
                    })
        .def_static(
            "parse",
            [](const std::string& yaml, const std::string& name, bool allow_code) {
                return compute([&] { return Case::parse(yaml, name, to_code(allow_code)); });
            })
        .def("override",
             [](const Case& self, const Pairs& overrides) {
                 return compute([&] { return self.with(to_settings(overrides)); });
             })
        .def("allows_code", [](const Case& self) { return !!v1::Access::document(self).libraries; })
        .def("yaml", &Case::yaml)
        .def("warnings", [](const Case& self) { return to_texts(self.warnings()); })
        .def("step", &Case::step)
        .def("stop", &Case::stop);
}

nb::list event_tuples(const v1::Result& result) {
    nb::list events;
    for (const auto& [time, text, warning] : result.events()) {
        events.append(nb::make_tuple(time, to_text(text), warning));
    }
    return events;
}

nb::list finding_tuples(const v1::Result& result) {
    nb::list findings;
    for (const auto& [kind, owner, time, text] : result.findings()) {
        findings.append(nb::make_tuple(to_text(kind), to_text(owner), time, to_text(text)));
    }
    return findings;
}

void bind_result(nb::module_& module) {
    using v1::Result;
    nb::class_<Result>(module, "Result")
        .def_static("open", &Result::open)
        .def("save",
             [](const Result& self, const std::filesystem::path& path) {
                 return compute([&] { return self.save(path); });
             })
        .def("status", &Result::status)
        .def("names", [](const Result& self) { return to_texts(self.names()); })
        .def("time",
             [](const Result& self) { return to_array(compute([&] { return self.time(); })); })
        .def("values",
             [](const Result& self, const std::string& name) {
                 return to_array(compute([&] { return self.values(name); }));
             })
        .def("unit",
             [](const Result& self, const std::string& name) {
                 const Result::Unit unit = self.unit(name);
                 return nb::make_tuple(to_text(unit.symbol), to_text(unit.si_symbol), unit.to_si);
             })
        .def("events", event_tuples)
        .def("findings", finding_tuples)
        .def("failed_expectations",
             [](const Result& self) { return to_texts(self.failed_expectations()); })
        .def("source", &Result::source);
}

v1::Simulation start_heeding_signals(const v1::Case& source) {
    return compute_until_signal([&] {
        return v1::Simulation(source, [] {
            if (!no_signal_handler_raised()) throw StoppedBySignal{};
        });
    });
}

void advance_heeding_signals(v1::Simulation& simulation, double time) {
    compute_until_signal([&] {
        simulation.advance_to(time, no_signal_handler_raised);
        return simulation.time();
    });
}

void bind_simulation(nb::module_& module) {
    using v1::Simulation;
    nb::class_<Simulation>(module, "Simulation")
        .def_static("start", start_heeding_signals)
        .def("copy", [](const Simulation& self) { return self; })
        .def("time", &Simulation::time)
        .def("advance_to", advance_heeding_signals)
        .def("value", &Simulation::value)
        .def("set", [](Simulation& self, const Pairs& values,
                       double over) { self.set(to_settings(values), over); })
        .def("add_event", &Simulation::add_event)
        .def("result", &Simulation::result);
}

}  // namespace

void bind_runs(nb::module_& module) {
    bind_case(module);
    bind_result(module);
    bind_simulation(module);
}

}  // namespace gridwave::python
