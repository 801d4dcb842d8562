#include "components/machines/saturation.hpp"

// GENROU, GENROE, GENSAL and GENSAE. Their rotors are those of `synchronous_machine` with the
// classical conversion, so each is that type with other defaults.

namespace gridwave {

ComponentType synchronous_machine_type();

namespace {

ComponentType standard_machine(std::string_view name, SaturationModel model,
                               std::string_view summary) {
    const bool salient = model == SaturationModel::gensal || model == SaturationModel::gensae;
    ComponentType type = synchronous_machine_type();
    type.name = name;
    type.summary = summary;
    type.dyr = salient ? "td0p td0pp tq0pp inertia damping xd xq xdp xdpp xl s10 s12"
                       : "td0p td0pp tq0p tq0pp inertia damping xd xq xdp xqp xdpp xl s10 s12";
    type.parameters[type.find("saturation")].fallback = static_cast<double>(model);
    type.parameters[type.find("xqpp")].meaning = "X″q; by default X″d";
    auto& typical = std::ranges::find(type.presets, "windings", &Preset::key)->values;
    std::erase_if(typical, [&](const auto& value) {
        return value.first == "xqpp" ||
               (salient && (value.first == "xqp" || value.first == "tq0p"));
    });
    if (salient) typical.emplace_back("tq0p", 0);
    return type;
}

}  // namespace

ComponentType genrou_type() {
    return standard_machine("genrou", SaturationModel::genrou,
                            "GENROU: a round rotor with quadratic saturation");
}

ComponentType genroe_type() {
    return standard_machine("genroe", SaturationModel::genroe,
                            "GENROE: a round rotor with exponential saturation");
}

ComponentType gensal_type() {
    return standard_machine("gensal", SaturationModel::gensal,
                            "GENSAL: salient poles with quadratic saturation of the d axis");
}

ComponentType gensae_type() {
    return standard_machine("gensae", SaturationModel::gensae,
                            "GENSAE: salient poles with exponential saturation of both axes");
}

}  // namespace gridwave
