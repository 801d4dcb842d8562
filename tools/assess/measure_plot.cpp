#include <cmath>

#include "tools/assess/record.hpp"
#include "tools/results/plot/drawing.hpp"
#include "tools/results/plot/thinning.hpp"
#include "tools/studies/step_response.hpp"

namespace gridwave::assess {
namespace {

using studies::MeasureSpec;
using studies::Statistic;

class MeasureChart {
public:
    MeasureChart(const BenchRecord& record, std::size_t measure)
        : record_(record),
          spec_(record.gauges.measures().measures[measure]),
          time_(record.columns[0]) {
        std::tie(from_, to_) = record.gauges.window(measure);
        first_ = sample_at(from_);
        last_ = sample_at(to_);
        for (const double limit : {spec_.at_least, spec_.at_most}) {
            if (std::isfinite(limit)) limits_.push_back(limit);
        }
    }

    Chart draw() && {
        chart_.height = 130;
        chart_.x.label = "time (s)";
        chart_.y.label = record_.signals[spec_.inputs[0].column - 1].unit;
        if (spec_.statistic == Statistic::swing) chart_.y.label += " from its middle";
        if (spec_.statistic == Statistic::damping_ratio) chart_.y.label += " from its last value";
        if (spec_.statistic == Statistic::rocof) {
            draw_rates();
        } else if (spec_.statistic == Statistic::angle_spread ||
                   spec_.statistic == Statistic::loss_of_synchronism) {
            draw_spread();
        } else {
            for (const MeasureSpec::Input& input : shown()) draw_signal(input);
            for (const MeasureSpec::Input& input : shown()) draw_limits(input);
            if (spec_.statistic == Statistic::trips) draw_trips();
        }
        return std::move(chart_);
    }

private:
    [[nodiscard]] std::span<const MeasureSpec::Input> shown() const {
        constexpr std::size_t most = 8;
        return std::span(spec_.inputs).first(std::min(most, spec_.inputs.size()));
    }

    /// The last that is not after a time.
    [[nodiscard]] std::size_t sample_at(double time) const {
        const auto after = std::ranges::upper_bound(time_, time + 1e-10) - time_.begin();
        return static_cast<std::size_t>(std::max<std::ptrdiff_t>(after, 1) - 1);
    }

    [[nodiscard]] std::span<const double> measured(const MeasureSpec::Input& input) const {
        return std::span(record_.columns[input.column]).subspan(first_, last_ - first_ + 1);
    }

    /// Swings are drawn about zero, so that signals of all sizes show against one limit.
    [[nodiscard]] double offset_of(const MeasureSpec::Input& input) const {
        if (spec_.statistic == Statistic::damping_ratio) return measured(input).back();
        if (spec_.statistic != Statistic::swing) return 0;
        const auto [low, high] = std::ranges::minmax(measured(input));
        return (low + high) / 2;
    }

    template <class Value>
    void add_trace(std::string name, std::size_t first, const Value& value) {
        Series trace{.name = std::move(name), .colour = chart_.traces.size()};
        std::vector<double> values;
        for (std::size_t k = first; k <= last_; ++k) values.push_back(value(k));
        // A page holds a few hundred of these.
        constexpr std::size_t most_points = 800;
        for (const std::size_t k :
             thin_trajectory({&time_[first], values.size()}, values, most_points)) {
            trace.x.push_back(time_[first + k]);
            trace.y.push_back(values[k]);
        }
        chart_.traces.push_back(std::move(trace));
    }

    void add_limit(std::vector<double> x, std::vector<double> y) {
        const bool named = chart_.traces.back().style == Series::limit;
        chart_.traces.push_back({named ? "" : "limit", std::move(x), std::move(y), Series::limit});
    }

    void add_level(double level) { add_limit({from_, to_}, {level, level}); }

    void add_curve(const studies::Curve& curve) {
        if (!std::isfinite(curve.at(0))) return;
        std::vector<double> x{from_}, y{curve.at(0)};
        for (const auto& [time, level] : curve.points) {
            if (from_ + time >= to_) break;
            x.push_back(from_ + time);
            y.push_back(level);
        }
        x.push_back(to_);
        y.push_back(curve.at(to_ - from_));
        add_limit(std::move(x), std::move(y));
    }

    /// An upright line at each limit of a time.
    void add_deadlines(double start, std::span<const double> values, double level) {
        const auto [low, high] = std::ranges::minmax(values);
        for (const double limit : limits_) {
            add_limit({start + limit, start + limit},
                      {std::min(low, level), std::max(high, level)});
        }
    }

    void draw_signal(const MeasureSpec::Input& input) {
        const double lead_in = spec_.statistic == Statistic::swing ? 0 : (to_ - from_) / 20;
        const double offset = offset_of(input);
        add_trace(record_.signals[input.column - 1].name(), sample_at(from_ - lead_in),
                  [&](std::size_t k) { return record_.columns[input.column][k] - offset; });
    }

    void draw_limits(const MeasureSpec::Input& input) {
        const std::span<const double> values = measured(input);
        const double start = values.front(), end = values.back();
        add_curve(input.low);
        add_curve(input.high);
        switch (spec_.statistic) {
            case Statistic::peak:
            case Statistic::swing:
                for (const double limit : limits_) {
                    const double level = spec_.statistic == Statistic::swing ? limit / 2 : limit;
                    add_level(level);
                    add_level(-level);
                }
                break;
            case Statistic::min:
            case Statistic::max:
            case Statistic::final:
                for (const double limit : limits_) add_level(limit);
                break;
            case Statistic::settling_time:
                add_level(end - input.within);
                add_level(end + input.within);
                add_deadlines(from_, values, end + input.within);
                break;
            case Statistic::recovery_time: {
                const double low = input.low.at(0);
                add_deadlines(from_, values, std::isfinite(low) ? low : input.high.at(0));
                break;
            }
            case Statistic::rise_time:
            case Statistic::response_time: {
                const auto [low, high] = std::ranges::minmax(values);
                const double target = spec_.target == Statistic::max   ? high
                                      : spec_.target == Statistic::min ? low
                                                                       : end;
                const double begun = studies::samples_to_reach(values, target, 1 - spec_.reaches);
                const bool rises = spec_.statistic == Statistic::rise_time && given(begun);
                add_level(start + spec_.reaches * (target - start));
                add_deadlines(rises ? time_[first_] + begun * (time_[1] - time_[0]) : from_, values,
                              start);
                break;
            }
            case Statistic::overshoot:
                for (const double limit : limits_) add_level(end + limit * (end - start));
                break;
            case Statistic::damping_ratio:
                draw_envelope(values, input.floor_for(values));
                break;
            case Statistic::lost_power:
                for (const double limit : limits_) add_level(start - limit / input.megawatts);
                break;
            default:
                break;
        }
    }

    /// How the first swing would decay at the least damping, down to the size that does not count.
    void draw_envelope(std::span<const double> values, double floor) {
        const std::vector<std::size_t> turns = studies::turning_points(values, floor);
        double start = from_, size = 0, rate = 0;
        if (turns.size() > 1 && std::abs(spec_.at_least) < 1) {
            start = time_[first_ + turns[0]];
            size = std::abs(values[turns[0]] - values.back());
            const double half_period =
                (time_[first_ + turns.back()] - start) / static_cast<double>(turns.size() - 1);
            const double ratio = std::max(spec_.at_least, 0.0);
            rate = pi / half_period * ratio / std::sqrt(1 - ratio * ratio);
        }
        for (const double side : {-1.0, 1.0}) {
            constexpr int points = 60;
            std::vector<double> x, y;
            for (int k = 0; k <= points; ++k) {
                const double since = (to_ - start) * std::pow(static_cast<double>(k) / points, 3);
                x.push_back(start + since);
                y.push_back(side * std::max(floor / 2, size * std::exp(-rate * since)));
            }
            add_limit(std::move(x), std::move(y));
        }
    }

    void draw_trips() {
        std::vector<double> times;
        for (const MeasureSpec::Input& input : spec_.inputs) {
            const auto trip = std::ranges::find_if(record_.warnings, [&](const LoggedEvent& event) {
                return event.time >= from_ && input.is_tripped_by(event);
            });
            if (trip != record_.warnings.end()) times.push_back(trip->time);
        }
        chart_.y.label = "pu, and trips";
        add_trace("trips", first_, [&](std::size_t k) {
            return static_cast<double>(
                std::ranges::count_if(times, [&](double at) { return at <= time_[k]; }));
        });
        for (const double limit : limits_) add_level(limit);
    }

    void draw_rates() {
        const auto lag = static_cast<std::size_t>(
            std::max(1LL, std::llround(spec_.window / (time_[1] - time_[0]))));
        chart_.y.label += "/s";
        for (const MeasureSpec::Input& input : shown()) {
            const std::vector<double>& values = record_.columns[input.column];
            add_trace(record_.signals[input.column - 1].name(), first_ + lag, [&](std::size_t k) {
                return std::abs(values[k] - values[k - lag]) / (time_[k] - time_[k - lag]);
            });
        }
        for (const double limit : limits_) add_level(limit);
    }

    void draw_spread() {
        chart_.y.label = "deg";
        add_trace("spread of the angles", first_, [&](std::size_t k) {
            double lead = -unbounded, trail = unbounded;
            for (const MeasureSpec::Input& input : spec_.inputs) {
                const std::vector<double>& angles = record_.columns[input.column];
                lead = std::max(lead, angles[k] - angles[first_]);
                trail = std::min(trail, angles[k] - angles[first_]);
            }
            return (lead - trail) * 180 / pi;
        });
        for (const double limit : limits_)
            add_level(spec_.statistic == Statistic::angle_spread ? limit : 180);
    }

    const BenchRecord& record_;
    const MeasureSpec& spec_;
    const std::vector<double>& time_;
    double from_ = 0, to_ = 0;
    std::size_t first_ = 0, last_ = 0;
    std::vector<double> limits_;
    Chart chart_;
};

}  // namespace

std::string measure_plot(const BenchRecord& record, std::size_t measure) {
    return svg_of({.charts = {MeasureChart(record, measure).draw()}});
}

}  // namespace gridwave::assess
