#include "networks/case/load.hpp"

#include <fmt/format.h>

#include "networks/case/faults.hpp"
#include "networks/case/libraries.hpp"
#include "networks/case/limits.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/overrides.hpp"
#include "networks/case/plants.hpp"
#include "networks/case/sections.hpp"
#include "networks/case/traces.hpp"
#include "networks/case/units.hpp"
#include "networks/equations/models.hpp"

namespace gridwave {
namespace {

Base read_base(const YamlNode& section) {
    const MapReader keys(section, "base", {"power", "voltage", "frequency"});
    Base base;
    if (const YamlNode* power = keys.find("power")) {
        base.power = read_base_quantity(*power, "base", Kind::rating);
    }
    if (const YamlNode* voltage = keys.find("voltage")) {
        base.voltage = read_base_quantity(*voltage, "base", Kind::voltage);
    }
    if (const YamlNode* frequency = keys.find("frequency")) {
        base.frequency = read_quantity(*frequency, "base",
                                       {.kind = Kind::frequency, .range = {1e-3, 1e6}}, base);
    }
    return base;
}

Settings read_settings(const YamlNode& section, const Base& base) {
    constexpr std::string_view owner = "simulation";
    const MapReader keys(section, owner, {"step", "stop", "start", "run_up", "solver", "threads"});
    Settings settings;
    const YamlNode* step = keys.find("step");
    const YamlNode* stop = keys.find("stop");
    if (step) settings.step = read_time(*step, owner, base, {limits::shortest_step});
    if (stop) settings.stop = read_time(*stop, owner, base, positive);
    if (const YamlNode* start = keys.find("start")) {
        settings.start =
            read_choice(*start, owner, "steady zero") == 0 ? Start::steady : Start::zero;
    }
    if (const YamlNode* run_up = keys.find("run_up")) {
        settings.run_up = read_time(*run_up, owner, base, {0, limits::steps * settings.step});
    }
    if (const YamlNode* solver = keys.find("solver")) {
        settings.general_solver = read_choice(*solver, owner, "fast general") == 1;
    }
    if (const YamlNode* threads = keys.find("threads")) {
        settings.threads = static_cast<int>(read_integer(*threads, owner, 0, limits::threads));
    }

    if (settings.step * base.frequency >= 0.5) {
        reject((step ? *step : section).where, owner,
               fmt::format(
                   "a step of {:g} s cannot resolve a waveform of {:g} Hz; use one such as 50 us",
                   settings.step, base.frequency));
    }
    const double steps = settings.stop / settings.step;
    if (steps < 1 - 1e-6) {
        reject((stop ? *stop : section).where, owner,
               fmt::format("'stop' is less than one step of {:g} s; make it later", settings.step));
    }
    if (steps > limits::steps) {
        reject(
            (stop ? *stop : section).where, owner,
            fmt::format("the run would take {:.3g} steps, and the limit is {:g}; lengthen 'step' "
                        "or shorten 'stop'",
                        steps, limits::steps));
    }
    return settings;
}

/// The steady state leaves out a source's distortion, so by default a run-up brings it in.
void allow_for_distortion(const YamlNode& simulation, Case& result) {
    constexpr double cycles = 15;
    const YamlNode* stated = simulation.find("run_up");
    if ((stated && !stated->is_null()) || result.settings.start != Start::steady) return;
    if (std::ranges::any_of(result.components, is_distorted))
        result.settings.run_up = cycles / result.base.frequency;
}

/// The stop that the file states, unless an override has made it later.
double latest_stop(const Document& document, const Case& source) {
    if (!document.written_simulation) return source.settings.stop;
    const YamlNode* written = document.written_simulation->find("stop");
    const bool stated = written && written->has_value();
    return std::max(source.settings.stop,
                    stated ? read_time(*written, "simulation", source.base) : Settings{}.stop);
}

Case check_overridden(Document document, const std::vector<std::string>& overrides,
                      bool allow_code) {
    if (allow_code) document.libraries = std::make_shared<Libraries>();
    for (const std::string& assignment : overrides) apply_override(document, assignment);
    return check_case(document);
}

/// Gives a section by its key, or a blank for one that is left out.
struct Sections {
    const YamlNode& root;
    YamlNode left_out{.where = root.where};

    const YamlNode& operator()(std::string_view key) const {
        const YamlNode* found = root.find(key);
        return found && !found->is_null() ? *found : left_out;
    }
};

/// The sections that components and all else are read against.
Case read_head(const Document& document) {
    const YamlNode& root = document.root;
    if (const YamlNode* measures = root.find("measures")) {
        reject(measures->key_where(), "",
               "'measures' belongs in a study, which 'gridwave sweep' runs");
    }
    std::vector<std::string_view> known(case_keys.begin(), case_keys.end());
    known.emplace_back("plant");
    const MapReader keys(root, "", known);
    const YamlNode* format = keys.find("format");
    if (!format)
        reject(root.where, "", "the key 'format' is missing; start the case with 'format: 1'");
    read_integer(*format, "", 1, 1);
    const Sections section{root};
    Case result;
    result.file = document.file;
    result.included = document.included;
    result.libraries = document.libraries;
    if (section("title").has_value()) result.title = read_word(section("title"), "");
    result.base = read_base(section("base"));
    result.settings = read_settings(section("simulation"), result.base);
    return result;
}

}  // namespace

Case check_case(const Document& document, const YamlNode* later_events) {
    Case result = read_head(document);
    if (places_plants(document.root)) {
        return check_case(with_plants_placed(document, result.base, result.settings), later_events);
    }
    const Sections section{document.root};
    read_models(section("models"), section("components"), result);
    CaseNames names(result);
    read_buses(section("buses"), names, result);
    read_components(section("components"), names, result);
    allow_for_distortion(section("simulation"), result);
    add_fault_sites(later_events ? *later_events : section("events"), names, result);
    read_plant_section(section("plant"), names, result);
    read_events(section("events"), names, result);
    const YamlNode* step = section("simulation").find("step");
    read_record(section("record"), step ? step->where : Location{}, names, result);
    read_expectations(section("expect"), latest_stop(document, result), names, result);
    return result;
}

Case load_case(const std::filesystem::path& path, const std::vector<std::string>& overrides,
               bool allow_code) {
    return check_overridden(read_document(path), overrides, allow_code);
}

std::vector<UserModel> models_in(const Document& document) {
    Case head = read_head(document);
    const Sections section{document.root};
    read_models(section("models"), section("components"), head);
    return head.models;
}

Case parse_case(std::string_view text, const std::string& name,
                const std::vector<std::string>& overrides, bool allow_code) {
    return check_overridden(parse_document(text, name), overrides, allow_code);
}

}  // namespace gridwave
