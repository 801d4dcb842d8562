#include "networks/run/verdicts.hpp"

#include <fmt/format.h>

namespace gridwave {
namespace {

/// Thinning a record further than this (s) hides nothing more from its expectations.
constexpr double longest_gap = 1e-3;

std::int64_t multiple_from(std::int64_t step, std::int64_t every) {
    return (step + every - 1) / every * every;
}

std::string as_written(double value, const WrittenUnit& unit) {
    return fmt::format("{:.9g}{}{}", value / unit.size, unit.symbol.empty() ? "" : " ",
                       unit.symbol);
}

/// In seconds, like every other time in the log, and then as the expectation has it.
std::string time_text(double time, const WrittenUnit& unit) {
    const std::string seconds = fmt::format("{:.9g} s", time);
    return unit.size == 1 ? seconds : seconds + " (" + as_written(time, unit) + ")";
}

}  // namespace

std::string verdict_text(const Case& source, const Expectation& expectation,
                         const Verdict& verdict) {
    const std::string name = source.name_of(expectation.signal);
    if (verdict.outcome == Verdict::not_reached) {
        return expectation.where.prefix(
            fmt::format("the run ends before the expectation of {} at {}", name,
                        time_text(expectation.from, expectation.time_unit)));
    }
    const bool low = verdict.value < expectation.min;
    const WrittenUnit& unit = low ? expectation.min_unit : expectation.max_unit;
    return expectation.where.prefix(fmt::format(
        "expected {} to be at {} {}, but it is {} at {}", name, low ? "least" : "most",
        as_written(low ? expectation.min : expectation.max, unit), as_written(verdict.value, unit),
        time_text(verdict.time, expectation.time_unit)));
}

ExpectationWatch::ExpectationWatch(const Case& source, const Assembly& assembly, const Clock& clock)
    : every_(std::min(source.record.every,
                      std::max<std::int64_t>(1, clock.instant(longest_gap).step))) {
    for (const Expectation& expectation : source.expectations) {
        std::int64_t first = clock.step_from(expectation.from);
        std::int64_t last = clock.instant(expectation.to).step;
        if (first > last) first = last = clock.instant(expectation.from + clock.step() / 2).step;
        const std::int64_t recorded = multiple_from(first, every_);
        if (recorded <= std::min(last, clock.step_from(source.settings.stop))) first = recorded;
        watched_.push_back(
            {{source.name_of(expectation.signal), first, last, expectation.min, expectation.max},
             SignalReader(assembly, {&expectation.signal, 1}),
             first});
    }
    find_next();
}

void ExpectationWatch::find_next() {
    next_ = std::numeric_limits<std::int64_t>::max();
    for (const Watched& watched : watched_) {
        if (watched.next <= watched.window.last) next_ = std::min(next_, watched.next);
    }
}

void ExpectationWatch::look(const Assembly& assembly, const Stepper& stepper) {
    for (Watched& watched : watched_) {
        if (watched.next != stepper.now().step || watched.next > watched.window.last) continue;
        watched.next += every_;
        double value = 0;
        watched.reader.read(assembly, stepper, &value);
        const double excess = given(value)
                                  ? std::max(watched.window.min - value, value - watched.window.max)
                                  : unbounded;
        if (excess <= watched.excess) continue;
        watched.excess = excess;
        watched.verdict = {excess > 0 ? Verdict::failed : Verdict::met, stepper.time(), value};
    }
    find_next();
}

void ExpectationWatch::resume(const ExpectationWatch& earlier, std::int64_t first_unseen) {
    for (std::size_t k = 0; k < watched_.size(); ++k) {
        if (k < earlier.watched_.size() && earlier.watched_[k].window == watched_[k].window) {
            watched_[k].next = earlier.watched_[k].next;
            watched_[k].excess = earlier.watched_[k].excess;
            watched_[k].verdict = earlier.watched_[k].verdict;
        } else if (watched_[k].next < first_unseen) {
            watched_[k].next = multiple_from(first_unseen, every_);
        }
    }
    find_next();
}

std::vector<Verdict> ExpectationWatch::verdicts() const {
    std::vector<Verdict> verdicts;
    for (const Watched& watched : watched_) verdicts.push_back(watched.verdict);
    return verdicts;
}

}  // namespace gridwave
