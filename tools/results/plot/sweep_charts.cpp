#include <algorithm>
#include <cmath>
#include <map>

#include "networks/case/units.hpp"
#include "networks/text/words.hpp"
#include "tools/results/plot/charts.hpp"

namespace gridwave {
namespace {

std::string sweep_cell(const std::vector<std::string>& row, std::size_t column) {
    return column < row.size() ? row[column] : "";
}

double cell_number(std::string cell) {
    std::ranges::replace(cell, ',', '.');
    return parse_number(trim(cell)).value_or(NAN);
}

/// Numbers that share a unit, like "50 ms", lie along an axis. Any other values are names.
struct VariedColumn {
    VariedColumn(const Table& table, std::size_t place)
        : column(place), axis{table.columns[place]} {
        std::string unit;
        bool numeric = true;
        for (const auto& row : table.rows) {
            const std::string cell = sweep_cell(row, column);
            const auto [number, symbol] = split_quantity(cell);
            if (places.empty()) unit = symbol;
            const double value = cell_number(std::string(number));
            numeric = numeric && std::isfinite(value) && symbol == unit;
            if (places.emplace(cell, value).second) axis.names.push_back(cell);
        }
        if (numeric) {
            axis = {axis.label + (unit.empty() ? "" : " (" + unit + ")")};
            return;
        }
        for (std::size_t k = 0; k < axis.names.size(); ++k)
            places[axis.names[k]] = static_cast<double>(k);
    }

    std::size_t column;
    ChartAxis axis;
    std::map<std::string, double> places;
};

}  // namespace

std::vector<Chart> sweep_charts(const Table& table) {
    constexpr std::size_t most_groups = 12;
    const auto status = static_cast<std::size_t>(std::ranges::find(table.columns, "status") -
                                                 table.columns.begin());
    std::vector<VariedColumn> varied;
    for (std::size_t k = status > 1 ? 1 : 0; k < status; ++k) varied.emplace_back(table, k);
    std::ranges::stable_sort(varied, std::greater{},
                             [](const auto& each) { return each.places.size(); });
    const VariedColumn& along = varied[0];
    const VariedColumn* by =
        varied.size() > 1 && varied[1].places.size() <= most_groups ? &varied[1] : nullptr;
    std::vector<Chart> charts;
    for (std::size_t measure = status + 1; measure < table.columns.size(); ++measure) {
        Chart chart{table.columns[measure], along.axis};
        std::size_t missing = 0;
        for (const auto& row : table.rows) {
            const std::string name =
                by ? table.columns[by->column] + " = " + sweep_cell(row, by->column) : "";
            auto trace = std::ranges::find(chart.traces, name, &Series::name);
            if (trace == chart.traces.end())
                trace =
                    chart.traces.insert(trace, {name, {}, {}, Series::dots, chart.traces.size()});
            trace->x.push_back(along.places.at(sweep_cell(row, along.column)));
            trace->y.push_back(cell_number(sweep_cell(row, measure)));
            if (std::isnan(trace->y.back())) ++missing;
        }
        if (missing == table.rows.size() || chart.title == "message") continue;
        if (missing > 0) chart.remark = "scenarios without a value: " + std::to_string(missing);
        charts.push_back(std::move(chart));
    }
    return charts;
}

}  // namespace gridwave
