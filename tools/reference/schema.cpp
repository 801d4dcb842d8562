#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "networks/case/map_reader.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/slot_parts.hpp"
#include "tools/reference/reference.hpp"

namespace gridwave {
namespace {

using Schema = nlohmann::json;

// Few keys are required and null is allowed, since any file may be part of another by `include`.
constexpr const char* schema_frame = R"json({
"$schema": "http://json-schema.org/draft-07/schema#",
"title": "gridwave case, format 1",
"type": "object", "additionalProperties": false,
"properties": {
  "format": {"const": 1},
  "title": {"type": ["string", "number", "null"]},
  "include": {"description": "files to build on; this file's keys win",
    "type": ["string", "array"], "items": {"type": "string"}},
  "base": {"type": ["object", "null"], "additionalProperties": false, "properties": {
    "power": {"type": "string", "description": "three-phase, with a unit", "default": "1 MVA"},
    "voltage": {"type": "string", "description": "line-to-line RMS, with a unit", "default": "10 kV"},
    "frequency": {"$ref": "#/definitions/quantity"}}},
  "simulation": {"type": ["object", "null"], "additionalProperties": false, "properties": {
    "step": {"$ref": "#/definitions/time"}, "stop": {"$ref": "#/definitions/time"},
    "run_up": {"$ref": "#/definitions/time"},
    "start": {"enum": ["steady", "zero", null]}, "solver": {"enum": ["fast", "general", null]},
    "threads": {"type": ["integer", "null"], "minimum": 0}}},
  "plant": {"description": "makes this case a plant, which others can place", "type": ["object", "null"],
    "additionalProperties": false, "properties": {
    "bus": {"$ref": "#/definitions/name"}, "rating": {"$ref": "#/definitions/quantity"}}},
  "models": {"description": "types of controller, given by their equations", "type": ["object", "null"],
    "additionalProperties": {"$ref": "#/definitions/model"}},
  "buses": {"description": "base voltages that differ from the case's", "type": ["object", "null"],
    "additionalProperties": {"type": ["string", "object", "null"], "additionalProperties": false,
      "properties": {"voltage": {"type": "string"}}}},
  "components": {"type": ["object", "null"], "propertyNames": {"pattern": "^[^.*]+$"},
    "additionalProperties": {"$ref": "#/definitions/component"}},
  "events": {"type": ["array", "null"], "items": {"$ref": "#/definitions/event"}},
  "record": {"type": ["object", "null"], "additionalProperties": false, "properties": {
    "every": {"$ref": "#/definitions/time"},
    "signals": {"description": "names such as inv.p, or patterns such as inv.*",
      "type": ["array", "string", "null"], "items": {"type": "string"}}}},
  "expect": {"type": ["array", "null"], "items": {"$ref": "#/definitions/expectation"}}},
"definitions": {
  "name": {"type": ["string", "integer", "null"], "pattern": "^[^.*]+$"},
  "quantity": {"type": ["number", "string", "null"], "pattern": "^[-+−]?[.0-9]"},
  "time": {"description": "seconds, or with a unit: 50 us, 3 cycles",
    "allOf": [{"$ref": "#/definitions/quantity"}], "minimum": 0},
  "wire": {"description": "a signal, perhaps with a factor; for an input also a number",
    "type": ["string", "number", "object", "null"], "additionalProperties": false, "required": ["signal"],
    "properties": {"signal": {"type": "string"}, "scale": {"$ref": "#/definitions/quantity"}}},
  "wires": {"type": ["object", "null"], "additionalProperties": {"$ref": "#/definitions/wire"}},
  "commands": {"description": "components, each with the output that works its breaker or the share to shed",
    "type": ["string", "integer", "array", "object", "null"]},
  "phases": {"type": ["string", "array"], "pattern": "^[abcABC]{1,3}$", "items": {"enum": ["a", "b", "c"]}},
  "switching": {"type": ["string", "integer", "object", "array"],
    "items": {"$ref": "#/definitions/switching"}, "additionalProperties": false, "required": ["component"],
    "properties": {"component": {"$ref": "#/definitions/name"}, "phases": {"$ref": "#/definitions/phases"}}},
  "fault": {"type": ["object", "array"], "items": {"$ref": "#/definitions/fault"},
    "additionalProperties": false, "anyOf": [{"required": ["bus"]}, {"required": ["line", "position"]}], "properties": {
    "name": {"$ref": "#/definitions/name"}, "line": {"$ref": "#/definitions/name"},
    "position": {"$ref": "#/definitions/quantity"}, "trip": {"$ref": "#/definitions/time"},
    "x": {"$ref": "#/definitions/quantity"}, "x_ground": {"$ref": "#/definitions/quantity"},
    "bus": {"$ref": "#/definitions/name"}, "phases": {"$ref": "#/definitions/phases"},
    "ground": {"type": "boolean", "default": true}, "r": {"$ref": "#/definitions/quantity"},
    "r_ground": {"$ref": "#/definitions/quantity"}, "duration": {"$ref": "#/definitions/time"}}},
  "event": {"type": "object", "additionalProperties": false, "required": ["at"], "properties": {
    "at": {"$ref": "#/definitions/time"}, "over": {"$ref": "#/definitions/time"},
    "set": {"description": "component.key: value; a ramp if `over` is given", "type": "object"},
    "open": {"$ref": "#/definitions/switching"}, "close": {"$ref": "#/definitions/switching"},
    "fault": {"$ref": "#/definitions/fault"}}},
  "expectation": {"type": "object", "additionalProperties": false, "required": ["signal"],
    "dependencies": {"equals": ["within"], "within": ["equals"]}, "properties": {
    "signal": {"type": "string"}, "at": {"$ref": "#/definitions/time"},
    "from": {"$ref": "#/definitions/time"}, "to": {"$ref": "#/definitions/time"},
    "equals": {"$ref": "#/definitions/quantity"}, "within": {"$ref": "#/definitions/quantity"},
    "min": {"$ref": "#/definitions/quantity"}, "max": {"$ref": "#/definitions/quantity"}}},
  "model": {"type": ["object", "null"], "additionalProperties": false, "properties": {
    "summary": {"type": ["string", "null"]},
    "inputs": {"description": "names; in a map, each with `phasor` or a default",
      "type": ["array", "object", "string", "null"]},
    "parameters": {"description": "defaults, with their units", "type": ["object", "null"],
      "additionalProperties": {"additionalProperties": false, "properties": {
        "default": {}, "unit": {}, "min": {}, "max": {}, "meaning": {}}}},
    "period": {"$ref": "#/definitions/time"},
    "references": {"description": "the parameters that a dispatch adjusts", "type": ["object", "null"],
      "additionalProperties": false, "properties": {"active": {"type": "string"}, "reactive": {"type": "string"}}},
    "rotating": {"description": "states that turn with the grid", "type": ["array", "string", "null"]},
    "accumulating": {"description": "states with no equilibrium", "type": ["array", "string", "null"]},
    "dyr": {"description": "its parameters in the order of a DYR record", "type": ["array", "string", "null"]},
    "equations": {"type": "string"}}},
  "component": {"type": ["object", "null"]}}
})json";

Schema reference_to(std::string_view definition) {
    Schema schema;
    schema["$ref"] = fmt::format("#/definitions/{}", definition);
    return schema;
}

Schema value_schema(const Parameter& row) {
    Schema schema;
    schema["description"] = std::string(row.meaning);
    if (row.kind == Kind::flag) {
        schema["type"] = Schema::parse(R"(["boolean", "null"])");
        if (given(row.fallback)) schema["default"] = row.fallback != 0;
    } else if (row.kind == Kind::choice) {
        for (const std::string& word : split_choices(row.choices)) {
            schema["enum"].push_back(word);
            if (Schema::accept(word)) schema["enum"].push_back(Schema::parse(word));
        }
        schema["enum"].push_back(nullptr);
        if (given(row.fallback)) schema["default"] = value_text(row, row.fallback);
    } else if (row.kind == Kind::list) {
        schema["type"] = Schema::parse(R"(["array", "number", "string", "null"])");
        schema["items"] = reference_to("quantity");
    } else if (row.kind == Kind::components) {
        schema["type"] = Schema::parse(R"(["array", "string", "null"])");
    } else if (row.kind == Kind::text) {
        schema["type"] = Schema::parse(R"(["string", "null"])");
    } else if (is_numeric(row.kind)) {
        schema["description"] = fmt::format("{} ({})", row.meaning, accepted_units(row));
        schema["allOf"].push_back(reference_to("quantity"));
        const Range& range = row.range;
        if (range.low > -unbounded)
            schema[range.excludes_low ? "exclusiveMinimum" : "minimum"] = range.low;
        if (range.high < unbounded) schema["maximum"] = range.high;
        if (std::isfinite(row.fallback)) schema["default"] = row.fallback;
    } else {
        schema["allOf"].push_back(reference_to("name"));
    }
    return schema;
}

/// The keys in `group`, or those of the component itself if that is empty.
Schema group_schema(const ComponentType& type, const std::string& group) {
    Schema schema = Schema::parse(R"({"type": ["object", "null"], "additionalProperties": false})");
    for (const std::string& key : keys_in(type, group)) {
        const std::string path = group.empty() ? key : fmt::format("{}.{}", group, key);
        const int row = type.find(path);
        const bool is_value = row >= 0 && type.parameters[row].kind != Kind::group;
        schema["properties"][key] =
            is_value ? value_schema(type.parameters[row]) : group_schema(type, path);
        if (is_value && type.find(path + "_b") >= 0 && type.find(path + "_c") >= 0) {
            Schema phases = Schema::parse(R"({"type": "array", "minItems": 3, "maxItems": 3})");
            phases["items"] = value_schema(type.parameters[row]);
            Schema either;
            either["description"] = std::string(type.parameters[row].meaning);
            either["anyOf"].push_back(value_schema(type.parameters[row]));
            either["anyOf"].push_back(phases);
            schema["properties"][key] = either;
        }
    }
    if (const int row = type.find(group); row >= 0) {
        schema["description"] = std::string(type.parameters[row].meaning);
        schema["type"].push_back("boolean");
    }
    if (type.find(group + ".type") >= 0) {
        schema["type"].push_back("string");
        schema["if"]["type"] = "string";
        schema["then"]["enum"] = schema["properties"]["type"]["enum"];
    }
    return schema;
}

/// With a type it is a controller's entry, and without one the machine's own group of keys.
Schema slot_schema(const Slot& slot, Schema own_keys) {
    Schema schema = Schema::parse(R"({"type": ["object", "string", "boolean", "null"],
        "if": {"type": "object", "required": ["type"]}})");
    schema["description"] = fmt::format("a controller with an output `{}`", slot.output);
    schema["then"] = reference_to("component");
    Schema others = Schema::array();
    for (const ComponentType& type : component_types()) {
        if (!fits(type, slot) && type.find("library") < 0) others.push_back(std::string(type.name));
    }
    schema["properties"]["type"]["not"]["enum"] = others;
    schema["properties"]["type"]["examples"] = types_for(slot);
    if (own_keys.is_null()) return schema;
    own_keys["type"].push_back("string");
    schema["else"] = std::move(own_keys);
    return schema;
}

}  // namespace

std::string case_schema() {
    Schema schema = Schema::parse(schema_frame);
    Schema& definitions = schema["definitions"];
    Schema built_in;
    for (const ComponentType& type : component_types()) {
        const std::string name(type.name);
        definitions[name] = group_schema(type, "");
        definitions[name]["description"] = std::string(type.summary);
        definitions[name]["properties"]["type"]["const"] = name;
        Schema& keys = definitions[name]["properties"];
        for (const auto& [alias, key] : type.aliases)
            keys[std::string(alias)] = Schema(keys[std::string(key)]);
        for (const std::string_view key : type.slots)
            keys[std::string(key)] = slot_schema(*find_slot(type, key), keys[std::string(key)]);
        const bool has_library = type.find("library") >= 0;
        if (has_library) definitions[name]["properties"]["parameters"]["type"] = {"object", "null"};
        for (const char* key : {"inputs", "adds", "sets"}) {
            if (type.block || has_library)
                definitions[name]["properties"][key] = reference_to("wires");
        }
        for (const char* key : {"opens", "closes", "sheds"}) {
            if (type.block || has_library)
                definitions[name]["properties"][key] = reference_to("commands");
        }

        Schema rule = Schema::parse(R"({"if": {"type": "object", "required": ["type"]}})");
        rule["if"]["properties"]["type"]["const"] = name;
        rule["then"] = reference_to(name);
        definitions["component"]["allOf"].push_back(rule);
        built_in["enum"].push_back(name);
    }
    definitions["component"]["properties"]["plant"] = Schema::parse(
        R"({"description": "the file of a plant to place here", "type": ["string", "object", "null"]})");
    // Any other word may name a model, which an included file can hold.
    definitions["component"]["properties"]["type"]["anyOf"] = {built_in, {{"type", "string"}}};
    return schema.dump(1) + "\n";
}

}  // namespace gridwave
