#include "tools/studies/gauges.hpp"

#include <fmt/format.h>

#include "engine/stepping/clock.hpp"
#include "networks/case/map_reader.hpp"
#include "tools/studies/limits.hpp"
#include "tools/studies/step_response.hpp"

namespace gridwave::studies {
namespace {

/// A plant may have lost only some of its units. A feeder does not count beside its whole load.
double lost_megawatts(std::span<const MeasureSpec::Input> inputs, const std::vector<bool>& tripped,
                      std::span<const double> powers, std::span<const double> latest) {
    double sum = 0;
    for (std::size_t k = 0; k < powers.size(); ++k) {
        bool counts = tripped[k];
        for (std::size_t whole = 0; counts && whole < inputs.size(); ++whole) {
            counts =
                !tripped[whole] || !inputs[k].component.starts_with(inputs[whole].component + '/');
        }
        if (counts) sum += (powers[k] - (inputs[k].is_plant ? latest[k] : 0)) * inputs[k].megawatts;
    }
    return sum;
}

/// How far the signals of a row are inside their bands; negative if one is outside.
double margin_of(std::span<const MeasureSpec::Input> inputs, const double* row, double time) {
    double least = unbounded;
    for (const MeasureSpec::Input& input : inputs) {
        const double x = row[input.column];
        least = std::min({least, x - input.low.at(time), input.high.at(time) - x});
    }
    return least;
}

}  // namespace

std::string_view why_absent(Statistic statistic) {
    return is_of_response(statistic) ? "has no change to measure" : "has not recovered by the end";
}

Gauges::Gauges(std::shared_ptr<const MeasureSet> set, const Case& source)
    : set_(std::move(set)),
      every_(source.record.every),
      interval_(static_cast<double>(every_) * source.settings.step) {
    const Clock clock(source.settings.step, source.base.frequency);
    const double stop = source.settings.stop;
    const bool disturbed = !source.events.empty() && source.events[0].at < stop;
    double remembered = 0;
    for (const MeasureSpec& spec : set_->measures) {
        Gauge& gauge = gauges_.emplace_back();
        auto& [first, last, to, from] = gauge.stretch;
        if (spec.statistic >= Statistic::trips) {
            gauge.tripped.resize(spec.inputs.size());
            to = spec.to.value_or(unbounded);
        }
        from = spec.from.value_or(disturbed ? source.events[0].at : 0);
        // The sample before the first event is what the others are compared with.
        const bool looks_back = !spec.from || is_of_response(spec.statistic);
        first =
            (!looks_back ? clock.step_from(from) + every_ - 1 : clock.instant(from).step) / every_;
        last = std::min(clock.step_from(stop), clock.instant(spec.to.value_or(unbounded)).step) /
               every_;
        if (spec.statistic == Statistic::rocof) {
            gauge.lag = std::max(1LL, std::llround(spec.window / interval_));
            remembered += static_cast<double>(gauge.lag) * static_cast<double>(spec.inputs.size());
        }
        if (is_of_response(spec.statistic)) {
            remembered +=
                static_cast<double>(last - first + 1) * static_cast<double>(spec.inputs.size());
        }
        if (first + gauge.lag + (is_of_response(spec.statistic) ? 1 : 0) > last) {
            reject(spec.where, shortened(spec.name),
                   fmt::format("from {:g} s to {:g} s {}; check 'from', 'to' and 'record.every'",
                               from, std::min(stop, spec.to.value_or(stop)),
                               gauge.lag > 0 ? "is shorter than 'window'" : "holds no sample"));
        }
        if (remembered > limits::remembered_samples) {
            reject(
                spec.where, shortened(spec.name),
                fmt::format("the windows exceed the limit of {:g} samples; lengthen 'record.every'",
                            limits::remembered_samples));
        }
        if (spec.statistic == Statistic::min || spec.statistic == Statistic::margin)
            gauge.worst = unbounded;
        if (spec.statistic == Statistic::max) gauge.worst = -unbounded;
    }
}

void Gauges::samples(std::span<const double> rows) {
    const auto width = std::ssize(set_->signals) + 1;
    const std::int64_t begin = next_sample_;
    next_sample_ += std::ssize(rows) / width;
    for (std::size_t k = 0; k < gauges_.size(); ++k) {
        const std::int64_t first = std::max(begin, gauges_[k].stretch.first);
        const std::int64_t end = std::min(next_sample_, gauges_[k].stretch.last + 1);
        if (first >= end) continue;
        take(set_->measures[k], gauges_[k], &rows[(first - begin) * width], first, end);
    }
}

void Gauges::event(const LoggedEvent& event) {
    for (std::size_t k = 0; event.kind == "trip" && k < gauges_.size(); ++k) {
        Gauge& gauge = gauges_[k];
        if (event.time < gauge.stretch.from || event.time > gauge.stretch.to) continue;
        for (std::size_t input = 0; input < gauge.tripped.size(); ++input) {
            if (set_->measures[k].inputs[input].is_tripped_by(event)) gauge.tripped[input] = true;
        }
    }
    if (!event.warning || event.is_finding() || !warning_.empty()) return;
    warning_ = fmt::format("warning at {:.9g} s: {}", event.time, event.text);
}

void Gauges::take(const MeasureSpec& spec, Gauge& gauge, const double* row, std::int64_t sample,
                  std::int64_t end) const {
    const std::size_t width = set_->signals.size() + 1;
    const std::span<const MeasureSpec::Input> inputs = spec.inputs;
    double worst = gauge.worst;
    const auto time_since_start = [&] {
        return static_cast<double>(sample) * interval_ - gauge.stretch.from;
    };
    // Each row has a chain of comparisons of its own, so that the processor overlaps them.
    const auto raise_worst = [&](const auto& figure) {
        for (; sample < end; ++sample, row += width) {
            double highest = -unbounded;
            for (std::size_t k = 0; k < inputs.size(); ++k) {
                highest = std::max(highest, figure(row[inputs[k].column], k));
            }
            worst = std::max(worst, highest);
        }
    };
    switch (spec.statistic) {
        case Statistic::min:
            worst = -worst;
            raise_worst([](double x, std::size_t) { return -x; });
            worst = -worst;
            break;
        case Statistic::max:
            raise_worst([](double x, std::size_t) { return x; });
            break;
        case Statistic::peak:
            raise_worst([](double x, std::size_t) { return std::abs(x); });
            break;
        case Statistic::final:
            worst = row[(end - 1 - sample) * width + inputs[0].column];
            break;
        case Statistic::rocof: {
            // Until the window is full, nothing can be compared with its places.
            gauge.earlier.resize(gauge.lag * inputs.size(), absent);
            std::size_t place = (sample % gauge.lag) * inputs.size();
            raise_worst([&](double x, std::size_t) {
                const double change = std::abs(x - std::exchange(gauge.earlier[place], x));
                if (++place == gauge.earlier.size()) place = 0;
                return change;
            });
            break;
        }
        case Statistic::settling_time:
            for (std::size_t k = gauge.crests.size(); k < 2 * inputs.size(); ++k) {
                gauge.crests.emplace_back(inputs[k / 2].within);
            }
            for (; sample < end; ++sample, row += width) {
                for (std::size_t k = 0; k < inputs.size(); ++k) {
                    gauge.crests[2 * k].add(sample, row[inputs[k].column]);
                    gauge.crests[2 * k + 1].add(sample, -row[inputs[k].column]);
                }
            }
            break;
        case Statistic::recovery_time:
        case Statistic::time_outside:
            for (; sample < end; ++sample, row += width) {
                if (margin_of(inputs, row, time_since_start()) >= 0) continue;
                gauge.outside_for = gauge.last_outside == sample - 1 ? gauge.outside_for + 1 : 1;
                gauge.last_outside = sample;
                worst = std::max(worst, static_cast<double>(gauge.outside_for));
            }
            break;
        case Statistic::margin:
            for (; sample < end; ++sample, row += width) {
                worst = std::min(worst, margin_of(inputs, row, time_since_start()));
            }
            break;
        case Statistic::swing:
            gauge.earlier.resize(inputs.size(), unbounded);
            gauge.latest.resize(inputs.size(), -unbounded);
            raise_worst([&](double x, std::size_t k) {
                gauge.earlier[k] = std::min(gauge.earlier[k], x);
                gauge.latest[k] = std::max(gauge.latest[k], x);
                return gauge.latest[k] - gauge.earlier[k];
            });
            break;
        case Statistic::rise_time:
        case Statistic::response_time:
        case Statistic::overshoot:
        case Statistic::damping_ratio:
            gauge.traces.resize(inputs.size());
            for (; sample < end; ++sample, row += width) {
                for (std::size_t k = 0; k < inputs.size(); ++k) {
                    gauge.traces[k].push_back(row[inputs[k].column]);
                }
            }
            break;
        case Statistic::angle_spread:
        case Statistic::loss_of_synchronism:
            for (std::size_t k = gauge.earlier.size(); k < inputs.size(); ++k) {
                gauge.earlier.push_back(row[inputs[k].column]);
            }
            for (; sample < end; ++sample, row += width) {
                double lead = -unbounded, trail = unbounded;
                for (std::size_t k = 0; k < inputs.size(); ++k) {
                    const double gained = row[inputs[k].column] - gauge.earlier[k];
                    lead = std::max(lead, gained);
                    trail = std::min(trail, gained);
                }
                worst = std::max(worst, lead - trail);
            }
            break;
        case Statistic::trips:
        case Statistic::lost_power:
            for (std::size_t k = gauge.earlier.size(); k < inputs.size(); ++k) {
                gauge.earlier.push_back(row[inputs[k].column]);
            }
            gauge.latest.clear();
            for (const MeasureSpec::Input& input : inputs) {
                gauge.latest.push_back(row[(end - 1 - sample) * width + input.column]);
            }
            break;
    }
    gauge.worst = worst;
}

double Gauges::worst_response(const MeasureSpec& spec, const Gauge& gauge) const {
    const double lead = gauge.stretch.from - static_cast<double>(gauge.stretch.first) * interval_;
    double worst = spec.statistic == Statistic::damping_ratio ? 1 : 0;
    for (std::size_t k = 0; k < gauge.traces.size(); ++k) {
        const std::vector<double>& trace = gauge.traces[k];
        const auto [low, high] = std::ranges::minmax(trace);
        if (spec.statistic == Statistic::damping_ratio) {
            worst = std::min(worst, damping_ratio_of(trace, spec.inputs[k].floor_for(trace)));
            continue;
        }
        const double target = spec.target == Statistic::max   ? high
                              : spec.target == Statistic::min ? low
                                                              : trace.back();
        const auto time_to = [&](double share) {
            return samples_to_reach(trace, target, share) * interval_;
        };
        const double own =
            spec.statistic == Statistic::overshoot
                ? overshoot_of(trace)
                : time_to(spec.reaches) -
                      (spec.statistic == Statistic::rise_time ? time_to(1 - spec.reaches) : lead);
        if (!given(own)) return absent;
        worst = std::max(worst, own);
    }
    return worst;
}

std::pair<double, double> Gauges::window(std::size_t measure) const {
    const Stretch& stretch = gauges_[measure].stretch;
    return {stretch.from, static_cast<double>(stretch.last) * interval_};
}

double Gauges::value(const MeasureSpec& spec, const Gauge& gauge) const {
    if (is_of_response(spec.statistic)) return worst_response(spec, gauge);
    std::int64_t outside = gauge.last_outside;
    switch (spec.statistic) {
        case Statistic::rocof:
            return gauge.worst / (static_cast<double>(gauge.lag) * interval_);
        case Statistic::time_outside:
            return std::round(gauge.worst * interval_ * 1e9) / 1e9;
        case Statistic::angle_spread:
            return gauge.worst * (360 / two_pi);
        case Statistic::loss_of_synchronism:
            return gauge.worst > pi ? 1 : 0;
        case Statistic::trips:
            return static_cast<double>(
                std::count(gauge.tripped.begin(), gauge.tripped.end(), true));
        case Statistic::lost_power:
            return lost_megawatts(spec.inputs, gauge.tripped, gauge.earlier, gauge.latest);
        case Statistic::settling_time:
            for (const Crests& crests : gauge.crests) {
                outside = std::max(outside, crests.last_outside());
            }
            [[fallthrough]];
        case Statistic::recovery_time: {
            if (outside < 0) return 0;
            if (outside == gauge.stretch.last) return absent;
            const double time = static_cast<double>(outside + 1) * interval_ - gauge.stretch.from;
            return std::round(time * 1e9) / 1e9;
        }
        default:
            return gauge.worst;
    }
}

std::int64_t Gauges::alike_until(const Gauges& other) const {
    std::int64_t until = std::numeric_limits<std::int64_t>::max();
    for (std::size_t k = 0; k < gauges_.size(); ++k) {
        const Stretch& mine = gauges_[k].stretch;
        const Stretch& theirs = other.gauges_[k].stretch;
        if (set_ == other.set_ && mine == theirs) continue;
        until = std::min(until, std::min(mine.first, theirs.first) * every_ - 1);
    }
    return until;
}

void Gauges::continue_as(const Gauges& fresh) {
    set_ = fresh.set_;
    for (std::size_t k = 0; k < gauges_.size(); ++k) {
        if (gauges_[k].stretch.first >= next_sample_) gauges_[k] = fresh.gauges_[k];
    }
}

std::vector<double> Gauges::values() const {
    std::vector<double> result;
    for (std::size_t k = 0; k < gauges_.size(); ++k) {
        result.push_back(value(set_->measures[k], gauges_[k]));
    }
    return result;
}

bool Gauges::has_limits() const {
    return std::ranges::any_of(set_->measures, &MeasureSpec::has_limit);
}

bool Gauges::beyond_hope() const {
    for (std::size_t k = 0; k < gauges_.size(); ++k) {
        const MeasureSpec& spec = set_->measures[k];
        if (spec.statistic == Statistic::final || spec.statistic == Statistic::settling_time ||
            spec.statistic == Statistic::lost_power || is_of_response(spec.statistic))
            continue;
        const double so_far = value(spec, gauges_[k]);
        const bool falls = spec.statistic == Statistic::min || spec.statistic == Statistic::margin;
        if (falls ? so_far < spec.at_least : so_far > spec.at_most) {
            return true;
        }
    }
    return false;
}

std::vector<std::string> Gauges::broken_limits() const {
    std::vector<std::string> broken;
    for (std::size_t k = 0; k < gauges_.size(); ++k) {
        const MeasureSpec& spec = set_->measures[k];
        const double found = value(spec, gauges_[k]);
        if (!spec.has_limit() || (found >= spec.at_least && found <= spec.at_most)) continue;
        const bool low = found < spec.at_least;
        broken.push_back(
            given(found) ? fmt::format("{} is {:.6g}, {} {:.6g}", spec.name, found,
                                       low ? "below" : "above", low ? spec.at_least : spec.at_most)
                         : fmt::format("{} {}", spec.name, why_absent(spec.statistic)));
    }
    return broken;
}

}  // namespace gridwave::studies
