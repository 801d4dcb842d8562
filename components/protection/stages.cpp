#include "components/protection/stages.hpp"

#include <fmt/format.h>

#include <deque>

namespace gridwave {
namespace {

/// Keeps the text of a table's view for good. Only the catalogue's one initialisation calls it.
std::string_view kept_text(std::string text) {
    static std::deque<std::string> texts;
    return texts.emplace_back(std::move(text));
}

std::string_view word_for(int side) { return side == Curve::under ? "under" : "over"; }

}  // namespace

void Curve::declare(ComponentType& table, char letter, Kind kind) const {
    const std::string_view word = word_for(side);
    for (int stage = 1; stage <= stages_in_a_curve; ++stage) {
        table.parameters.push_back(
            Key{kept_text(fmt::format("{}.{}{}", word, letter, stage)), kind, absent, positive,
                kept_text(fmt::format("stage {} picks up {} this level", stage, word))});
        table.parameters.push_back(Key{kept_text(fmt::format("{}.t{}", word, stage)), Kind::time,
                                       absent, not_negative, "and trips after this long"});
    }
}

std::optional<Problem> Curve::check(const ComponentType& table,
                                    std::span<const double> values) const {
    const auto key = [&](int index) { return table.parameters[index].key; };
    int before = -1;
    for (int stage = 0; stage < stages_in_a_curve; ++stage) {
        const int own = level(stage), delay = time(stage);
        if (given(values[own]) != given(values[delay])) {
            const auto [has, lacks] =
                given(values[own]) ? std::pair{own, delay} : std::pair{delay, own};
            return Problem{key(has), fmt::format("'{}' needs '{}'", key(has), key(lacks))};
        }
        if (!given(values[own])) continue;
        if (before >= 0 && !(side * (values[own] - values[level(before)]) > 0)) {
            return Problem{
                key(own),
                fmt::format("its curve is out of order: '{}' must be {} '{}', as each "
                            "stage lies further from normal than the one before",
                            key(own), side == under ? "below" : "above", key(level(before)))};
        }
        if (before >= 0 && values[delay] > values[time(before)]) {
            return Problem{key(delay),
                           fmt::format("its curve is out of order: '{}' is longer than '{}', so "
                                       "that stage could never trip",
                                       key(delay), key(time(before)))};
        }
        before = stage;
    }
    return std::nullopt;
}

void Curve::fill(Preset& preset, const ComponentType& table,
                 std::initializer_list<std::pair<double, double>> stages) const {
    int stage = 0;
    for (const auto& [value, seconds] : stages) {
        preset.values.emplace_back(table.parameters[level(stage)].key, value);
        preset.values.emplace_back(table.parameters[time(stage++)].key, seconds);
    }
}

std::string Curve::describe(std::span<const double> values, int stage, std::string_view unit,
                            double window) const {
    const double seconds = values[time(stage - 1)];
    return fmt::format("{} {:g} {} for {:g} s{}", word_for(side), values[level(stage - 1)], unit,
                       seconds, window > seconds ? fmt::format(" of the last {:g} s", window) : "");
}

std::optional<Problem> check_curves(const ComponentType& table, std::span<const double> values,
                                    const Curve& under, const Curve& over) {
    if (!given(values[0])) return Problem{"bus", "the key 'bus' is missing; add it"};
    const auto nearest = [&](const Curve& curve) {
        for (int stage = 0; stage < stages_in_a_curve; ++stage) {
            if (given(values[curve.level(stage)])) return curve.level(stage);
        }
        return -1;
    };
    for (const Curve& curve : {under, over}) {
        if (auto problem = curve.check(table, values)) return problem;
    }
    const int low = nearest(under), high = nearest(over);
    if (low < 0 && high < 0) {
        return Problem{"curve", "it could never trip; give it 'curve', 'under' or 'over'"};
    }
    if (low < 0 || high < 0 || values[low] < values[high]) return std::nullopt;
    const std::string_view key = table.parameters[low].key;
    return Problem{key, fmt::format("'{}' must be below '{}'", key, table.parameters[high].key)};
}

double StageTimer::passed(double time, double window) {
    since_ = std::min(since_, time);
    const double oldest = time - window;
    while (!earlier_.empty() && earlier_.front().end <= oldest) {
        earlier_time_ -= earlier_.front().end - earlier_.front().begin;
        earlier_.erase(earlier_.begin());
    }
    if (earlier_.empty()) return since_;
    return since_ - earlier_time_ + std::max(oldest - earlier_.front().begin, 0.0);
}

void StageTimer::regained(double time, double window) {
    if (since_ < time && window > 0) {
        earlier_.push_back({since_, time});
        earlier_time_ += time - since_;
    }
    since_ = unbounded;
}

int CurveTimer::tick(const Tick& now, double measured, double window) {
    const auto is_beyond = [&](int stage) {
        return now.time >= 0 && curve_.side * (measured - now.constants[curve_.level(stage)]) > 0;
    };
    // The stages are in order, so nearly every tick ends here.
    if (!picked_up_ && given(now.constants[curve_.level(0)]) && !is_beyond(0)) return 0;
    int timed_out = 0;
    picked_up_ = false;
    for (int stage = stages_in_a_curve - 1; stage >= 0; --stage) {
        if (!is_beyond(stage)) {
            timers_[stage].regained(now.time, window);
            continue;
        }
        picked_up_ = true;
        if (has_lasted(now, timers_[stage].passed(now.time, window),
                       now.constants[curve_.time(stage)])) {
            timed_out = curve_.side * (stage + 1);
        }
    }
    return timed_out;
}

bool TripOutput::tick(const Tick& now, int timed_out, bool picked_up, double breaker_time) {
    bool changed = false;
    const auto put = [&](RelaySignal signal, double value) {
        changed |= std::exchange(now.signals[signal], value) != value;
    };
    if (timed_out != 0 && due_ == unbounded) {
        due_ = now.time + breaker_time;
        stage_ = timed_out;
    }
    const bool trips = has_lasted(now, due_, 0);
    if (trips && timed_out == 0) due_ = unbounded;
    put(relay_acts, trips ? 1 : 0);
    put(relay_picked_up, picked_up ? 1 : 0);
    put(relay_stage, stage_);
    return changed;
}

ComponentType relay_component(ComponentType table, std::function<std::unique_ptr<Ticker>()> made) {
    if (table.signals.empty()) {
        table.signals = {{"trip", "", "1 while it holds its breakers open, and else 0"},
                         {"picked_up", "", "1 while a stage is timing"}};
        table.details = {{"stage", "", "the stage that last timed out; negative for `under`"}};
    }
    BlockType block;
    block.constant_count = static_cast<int>(table.parameters.size()) + most_sensed;
    for (const auto* list : {&table.signals, &table.details}) {
        for (const Quantity& signal : *list) block.signals.emplace_back(signal.name);
    }
    block.evaluate = [count = block.signals.size()](const double*, const double*, double*,
                                                    double* signals) {
        std::fill_n(signals, count, 0.0);
    };
    block.period = [](const double*) { return 0.0; };
    block.ticker = [made = std::move(made)](const double*, const BlockSetting&) { return made(); };
    return block_component(std::move(table), std::move(block));
}

const RelayKind* relay_kind(const ComponentType& type) {
    if (!type.block) return nullptr;
    for (const RelayKind* kind : {&voltage_relay_kind, &frequency_relay_kind,
                                  &overcurrent_relay_kind, &momentary_cessation_kind}) {
        if (kind->name == type.name) return kind;
    }
    return nullptr;
}

}  // namespace gridwave
