#include "tools/results/plot/analysis.hpp"

#include <nlohmann/json.hpp>

#include "engine/error.hpp"

namespace gridwave {
namespace {

using nlohmann::json;
using Test = bool (json::*)() const noexcept;

/// The member of an object, which must be there and pass the test.
const json& member(const json& object, const std::string& key, Test test, const char* kind) {
    const auto found = object.find(key);
    if (found == object.end() || !((*found).*test)()) {
        throw InputError("'" + key + "' is missing or is not " + kind);
    }
    return *found;
}

const json& list_member(const json& object, const std::string& key) {
    return member(object, key, &json::is_array, "a list");
}

void require_numbers(const json& object, std::initializer_list<const char*> keys) {
    for (const char* key : keys) member(object, key, &json::is_number, "a number");
}

void check_modes(const json& holder) {
    for (const json& mode : list_member(holder, "modes")) {
        require_numbers(mode, {"real", "imag"});
        if (mode.contains("participation"))
            member(mode, "participation", &json::is_object, "a map");
    }
}

void check_locus(const json& document) {
    list_member(document, "parameters");
    if (list_member(document, "locus").empty()) throw InputError("'locus' is empty");
    for (const json& point : list_member(document, "locus")) {
        require_numbers(point, {"value"});
        check_modes(point);
    }
    if (!document.contains("limits")) return;
    for (const json& limit : list_member(document, "limits")) {
        require_numbers(limit, {"value", "real", "imag"});
    }
}

void check_responses(const json& document) {
    const std::size_t size = list_member(document, "frequencies").size();
    for (const json& response : list_member(document, "responses")) {
        for (const char* key : {"input", "output"}) member(response, key, &json::is_string, "text");
        if (list_member(response, "real").size() != size ||
            list_member(response, "imag").size() != size) {
            throw InputError("'real' and 'imag' must have a value for each of the 'frequencies'");
        }
    }
}

const char* checked_kind(const json& document) {
    if (document.contains("locus")) {
        check_locus(document);
        return "locus";
    }
    if (document.contains("responses")) {
        check_responses(document);
        return "response";
    }
    check_modes(document);
    return "modes";
}

json parse_shallow(std::string_view text) {
    const auto limit_depth = [](int depth, json::parse_event_t, const json&) {
        if (depth > 32) throw InputError("it is nested too deeply");
        return true;
    };
    try {
        return json::parse(text, limit_depth);
    } catch (const json::exception& error) {
        const std::string message = error.what();
        throw InputError(message.substr(message.find(' ') + 1));  // after the library's own code
    }
}

}  // namespace

json analysis_section(const std::string& file, std::string_view text) {
    try {
        json section;
        section["data"] = parse_shallow(text);
        section["kind"] = checked_kind(section["data"]);
        section["title"] = file;
        return section;
    } catch (const InputError& error) {
        throw InputError(file +
                         ": this is not what 'gridwave modes --json' or 'gridwave response "
                         "--json' writes: " +
                         error.what());
    }
}

}  // namespace gridwave
