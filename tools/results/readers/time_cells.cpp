#include "tools/results/readers/time_cells.hpp"

#include <charconv>

#include "networks/text/words.hpp"
#include "tools/results/csv.hpp"
#include "tools/results/readers/unit_names.hpp"

namespace gridwave {
namespace {

std::optional<unsigned> small_number(std::string_view text) {
    text = trim(text);
    unsigned value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() || text.size() > 4) return {};
    return value;
}

/// Takes a time zone, `Z` or like `+02:00`, off the end. Returns its seconds ahead of UTC.
double take_zone(std::string_view& clock) {
    constexpr std::size_t size = 6;
    if (clock.ends_with('Z')) clock.remove_suffix(1);
    if (clock.size() <= size) return 0;
    const std::string_view zone = clock.substr(clock.size() - size);
    const auto hours = small_number(zone.substr(1, 2));
    const auto minutes = small_number(zone.substr(4));
    if ((zone[0] != '+' && zone[0] != '-') || zone[3] != ':' || !hours || !minutes) return 0;
    clock.remove_suffix(size);
    return (zone[0] == '-' ? -60.0 : 60.0) * (*hours * 60 + *minutes);
}

}  // namespace

std::optional<double> clock_seconds(std::string_view text) {
    const auto first = text.find(':');
    const auto last = text.rfind(':');
    if (first == last) return {};
    const auto hours = small_number(text.substr(0, first));
    const auto minutes = small_number(text.substr(first + 1, last - first - 1));
    const auto seconds = csv_number(trim(text.substr(last + 1)));
    if (!hours || !minutes || !seconds || *minutes > 59 || *seconds < 0 || *seconds >= 61)
        return {};
    return *hours * 3600.0 + *minutes * 60.0 + *seconds;
}

std::optional<std::chrono::sys_days> calendar_day(std::string_view year, std::string_view month,
                                                  std::string_view day) {
    const auto y = small_number(year);
    const auto m = small_number(month);
    const auto d = small_number(day);
    if (!y || !m || !d || *m > 12 || *d > 31) return {};
    const auto date =
        std::chrono::year(static_cast<int>(*y)) / std::chrono::month(*m) / std::chrono::day(*d);
    if (!date.ok()) return {};
    return date;
}

std::optional<CellTime> time_in_cell(std::string_view cell) {
    if (cell.empty() || !(is_digit(cell[0]) || cell[0] == '-' || cell[0] == '+')) return {};
    constexpr std::size_t date_size = 10;
    if (cell.size() > date_size && cell[4] == '-' && cell[7] == '-') {
        const auto day = calendar_day(cell.substr(0, 4), cell.substr(5, 2), cell.substr(8, 2));
        std::string_view clock = cell.substr(date_size + 1);
        const double zone = take_zone(clock);
        const auto seconds = clock_seconds(clock);
        if (!day || !seconds) return {};
        return CellTime{*seconds - zone, day};
    }
    constexpr std::string_view days_word = " days ";  // pandas writes `0 days 00:00:00.002`
    if (const auto at = cell.find(days_word); at != std::string_view::npos) {
        const auto days = small_number(cell.substr(0, at));
        const auto seconds = clock_seconds(cell.substr(at + days_word.size()));
        if (!days || !seconds) return {};
        return CellTime{*days * 86400.0 + *seconds};
    }
    if (const auto seconds = clock_seconds(cell)) return CellTime{*seconds};
    const std::size_t end = cell.find_last_of("0123456789.") + 1;
    const auto number = csv_number(cell.substr(0, end));
    const auto scale = number ? seconds_in(trim(cell.substr(end))) : std::nullopt;
    if (!number || !scale) return {};
    return CellTime{*number * *scale};
}

}  // namespace gridwave
