#include "tools/results/plot/page.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <nlohmann/json.hpp>

#include "tools/results/markup.hpp"
#include "tools/results/plot/analysis.hpp"
#include "tools/results/plot/assets.hpp"

namespace gridwave {
namespace {

using nlohmann::json;

std::string base64(std::span<const std::byte> bytes) {
    constexpr std::string_view letters =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    unsigned bits = 0;
    int count = 0;
    for (const std::byte byte : bytes) {
        bits = bits << 8 | std::to_integer<unsigned>(byte);
        for (count += 8; count >= 6; count -= 6) text += letters[bits >> (count - 6) & 63];
    }
    if (count > 0) text += letters[bits << (6 - count) & 63];
    return text;
}

/// Single precision is enough for the distance from the first value, also for 60.00001 Hz.
json packed_curve(const Curve& curve) {
    static_assert(std::endian::native == std::endian::little, "as browsers read typed arrays");
    const auto first =
        std::ranges::find_if(curve.values, [](double x) { return std::isfinite(x); });
    const double offset = first == curve.values.end() ? 0 : *first;
    std::vector<float> distances;
    distances.reserve(curve.values.size());
    for (const double value : curve.values) distances.push_back(static_cast<float>(value - offset));
    json packed;
    packed["name"] = curve.name;
    packed["run"] = curve.run;
    packed["axis"] = curve.axis;
    packed["offset"] = offset;
    packed["si"] = {{"factor", curve.si.factor}, {"unit", curve.si.unit}};
    packed["xSi"] = {{"factor", curve.x_si.factor}, {"unit", curve.x_si.unit}};
    packed["values"] = base64(std::as_bytes(std::span(distances)));
    return packed;
}

json table_section(const char* kind, const std::string& title, const Table& table) {
    json section;
    section["kind"] = kind;
    section["title"] = title;
    section["columns"] = table.columns;
    section["rows"] = table.rows;
    section["failed"] = table.failed;
    return section;
}

/// With no `<`, so that no name can end the script element that holds it.
std::string inert_text(const json& section) {
    std::string text;
    for (const char letter : section.dump(-1, ' ', false, json::error_handler_t::replace)) {
        if (letter == '<') {
            text += "\\u003c";
        } else {
            text += letter;
        }
    }
    return text;
}

}  // namespace

void Page::add_figure(const Figure& figure) {
    json section;
    section["kind"] = figure.x_label.empty() ? "waveforms" : "trajectories";
    section["xLabel"] = figure.x_label;
    section["xUnit"] = figure.x_unit;
    section["notes"] = figure.notes;
    section["thinned"] = figure.thinned;
    section["comparison"] = figure.comparison;
    section["axes"] = section["panels"] = section["events"] = json::array();
    for (const auto& axis : figure.axes) {
        section["axes"].push_back(base64(std::as_bytes(std::span(axis))));
    }
    for (const Panel& panel : figure.panels) {
        json& packed = section["panels"].emplace_back();
        packed["title"] = panel.title;
        packed["unit"] = panel.unit;
        packed["bases"] = base_remark(panel);
        for (const Curve& curve : panel.curves) packed["curves"].push_back(packed_curve(curve));
    }
    for (const LoggedEvent& event : figure.events) {
        json& packed = section["events"].emplace_back();
        packed["time"] = event.time;
        packed["text"] = event.text;
        packed["warning"] = event.warning;
    }
    sections_.push_back(inert_text(section));
}

void Page::add_table(const std::string& title, const Table& table,
                     const std::vector<std::string>& failures) {
    json section = table_section("table", title, table);
    section["notes"] = failures;
    sections_.push_back(inert_text(section));
}

void Page::add_sweep(const std::string& file, const Table& table) {
    sections_.push_back(inert_text(table_section("sweep", file, table)));
}

void Page::add_diagram(const std::string& svg) {
    sections_.push_back(inert_text({{"kind", "diagram"}, {"svg", svg}}));
}

void Page::add_analysis(const std::string& file, std::string_view text) {
    sections_.push_back(inert_text(analysis_section(file, text)));
}

std::string Page::html(const std::string& title) const {
    std::string text =
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n";
    text += "<title>" + escape_markup(title) + "</title>\n<style>\n" + assets::style + "</style>\n";
    text += "</head>\n<body>\n<h1>" + escape_markup(title) + "</h1>\n";
    text += "<noscript>The charts need JavaScript.</noscript>\n<main></main>\n";
    for (const std::string& section : sections_) {
        text += "<script type=\"application/json\">" + section + "</script>\n";
    }
    return text + "<script>\n" + assets::script + "</script>\n</body>\n</html>\n";
}

}  // namespace gridwave
