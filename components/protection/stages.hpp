#pragma once

#include "components/block.hpp"
#include "components/protection/relay.hpp"

// What the relays share: curves of definite-time stages, their timers, and the breaker's delay.

namespace gridwave {

inline constexpr int stages_in_a_curve = 6;
inline constexpr int most_sensed = 6;

/// The keys `under.v1`, `under.t1`, `under.v2` and so on, in a relay's table.
struct Curve {
    static constexpr int under = -1, over = 1;
    int side = over;
    int first = 0;  ///< the index of its first key

    [[nodiscard]] int level(int stage) const { return first + 2 * stage; }
    [[nodiscard]] int time(int stage) const { return level(stage) + 1; }
    [[nodiscard]] int end() const { return level(stages_in_a_curve); }

    /// Adds its keys to the table. `letter` begins the names of its levels.
    void declare(ComponentType& table, char letter, Kind kind) const;
    /// Refuses a stage that is half given, or that does not lie beyond the one before it.
    [[nodiscard]] std::optional<Problem> check(const ComponentType& table,
                                               std::span<const double> values) const;
    /// Adds (level, time) pairs to a preset.
    void fill(Preset& preset, const ComponentType& table,
              std::initializer_list<std::pair<double, double>> stages) const;
    /// As in "under 0.49 pu for 1.25 s". Stages count from 1 here.
    [[nodiscard]] std::string describe(std::span<const double> values, int stage,
                                       std::string_view unit, double window = 0) const;
};

/// Checks both curves of a relay, that they leave a band between them, and that it has a stage.
std::optional<Problem> check_curves(const ComponentType& table, std::span<const double> values,
                                    const Curve& under, const Curve& over);

/// How long a level has been passed: now without a break, and before that within a window.
class StageTimer {
public:
    /// Returns when it would have begun, had it had no breaks.
    double passed(double time, double window);
    void regained(double time, double window);

private:
    struct Spell {
        double begin, end;
    };
    double since_ = unbounded;
    std::vector<Spell> earlier_;
    double earlier_time_ = 0;
};

/// Times the stages of one curve.
class CurveTimer {
public:
    explicit CurveTimer(const Curve& curve) : curve_(curve) {}
    /// Returns the first stage that has timed out, counted from 1 and negative for `under`, or 0.
    int tick(const Tick& now, double measured, double window = 0);
    [[nodiscard]] bool picked_up() const { return picked_up_; }

private:
    Curve curve_;
    std::array<StageTimer, stages_in_a_curve> timers_;
    bool picked_up_ = false;
};

/// Writes a relay's signals. Once a stage has timed out, nothing calls the trip back.
class TripOutput {
public:
    /// Returns whether a signal has changed.
    bool tick(const Tick& now, int timed_out, bool picked_up, double breaker_time);

private:
    double due_ = unbounded;
    int stage_ = 0;
};

inline constexpr Key relay_bus_key{"bus", Kind::bus, absent, any_value, "where it measures"};
inline constexpr Key breaker_time_key{"breaker_time", Kind::time, 0, not_negative,
                                      "from a stage's timing out until the contacts part"};
inline constexpr Key window_key{
    "window", Kind::time, 0, not_negative,
    "a stage adds up its separate spells within this last stretch of time"};

/// Whether this much time has passed since an instant, but for round-off.
inline bool has_lasted(const Tick& now, double since, double time) {
    return now.time - since >= time - 1e-6 * now.period;
}

/// The block of a table whose ticker is `made`. Without signals, the table gets a tripping relay's.
ComponentType relay_component(ComponentType table, std::function<std::unique_ptr<Ticker>()> made);

/// A ticker that is copied as a plain value.
template <class Self>
struct PlainTicker : Ticker {
    [[nodiscard]] std::unique_ptr<Ticker> copy() const override {
        return std::make_unique<Self>(static_cast<const Self&>(*this));
    }
    static std::unique_ptr<Ticker> make() { return std::make_unique<Self>(); }
};

extern const RelayKind voltage_relay_kind, frequency_relay_kind, overcurrent_relay_kind,
    momentary_cessation_kind;

}  // namespace gridwave
