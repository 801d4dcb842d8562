#include <doctest/doctest.h>

#include <algorithm>
#include <cstring>
#include <numbers>

#include "networks/case/changes.hpp"
#include "networks/case/events.hpp"
#include "networks/case/load.hpp"
#include "networks/case/overrides.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/signals.hpp"
#include "networks/case/yaml_parser.hpp"

using namespace gridwave;

namespace {

constexpr auto pair_text = R"(
format: 1
components:
  grid: {type: source, bus: pcc, x: 0.1}
  inv: {type: unified_inverter, bus: pcc, rating: 4 MVA, mu: 7}
)";

}  // namespace

TEST_CASE("a change given as text is in per unit of the component's rating") {
    const Case pair = parse_case(pair_text, "pair");
    const auto changes = resolve_change(pair, "inv.p_ref", "1 MW", 0.5);
    REQUIRE(changes.size() == 1);
    CHECK(changes[0].component == 1);
    CHECK(changes[0].parameter == pair.components[1].type->find("p_ref"));
    CHECK(changes[0].value == 0.25);
    CHECK(changes[0].over == 0.5);
    CHECK_THROWS_AS(resolve_change(pair, "inv.bus", "pcc"), InputError);
}

TEST_CASE("a parameter's factor to SI follows its rating") {
    const Case pair = parse_case(pair_text, "pair");
    const Component& inverter = pair.components[1];
    const StoredUnit ohm = parameter_unit(pair, inverter, inverter.type->find("filter.r"));
    CHECK(ohm.to_si == 10e3 * 10e3 / 4e6);
    CHECK(ohm.si_unit == "ohm");
    CHECK(parameter_unit(pair, inverter, inverter.type->find("rating")).to_si == 1e6);
}

TEST_CASE("signals and events resolve against a finished case") {
    const Case pair = parse_case(pair_text, "pair");
    const CaseNames names(pair);
    CHECK(resolve_signals(names, "*.v").size() == 3);
    CHECK(resolve_signal(names, "pcc.f").of_bus);
    const auto events = read_event(names, parse_yaml_value("{at: 6 cycles, open: inv}", "event"));
    CHECK(events.at(0).at == 0.1);
    CHECK(std::get<Switching>(events.at(0).action).component == 1);
}

TEST_CASE("an override leaves the document that it was copied from alone") {
    const Document original = parse_document(pair_text, "pair");
    Document copy = original;
    apply_override(copy, "inv.mu=30");
    const int mu = component_type("unified_inverter").find("mu");
    CHECK(check_case(copy).components[1].values[mu] == 30);
    CHECK(check_case(original).components[1].values[mu] == 7);
}

TEST_CASE("an option's time or frequency may carry a unit") {
    CHECK(parse_time("3 cycles", "--at") == 0.05);
    CHECK(parse_frequency("2 rad/s", "--from") == doctest::Approx(1 / std::numbers::pi));
    CHECK_THROWS_AS(parse_time("3 Hz", "--at"), InputError);
}

TEST_CASE("the resolved text of every type of component reloads to the same bits") {
    const Case first = load_case(GRIDWAVE_SOURCE_DIR "/tests/fuzz/seeds/case/every-type.yaml");
    const Case second = parse_case(resolved_yaml(first), "resolved");
    REQUIRE(first.components.size() == second.components.size());
    // A load's feeders are written out, so they come back ahead of the controllers in slots.
    for (const Component& written : first.components) {
        CAPTURE(written.name);
        const auto read = std::ranges::find(second.components, written.name, &Component::name);
        REQUIRE(read != second.components.end());
        REQUIRE(read->values.size() == written.values.size());
        CHECK(std::memcmp(written.values.data(), read->values.data(),
                          written.values.size() * sizeof(double)) == 0);
    }
}
