#pragma once

#include <exception>

#include "engine/meters/meter_bank.hpp"
#include "engine/stepping/integrator.hpp"
#include "engine/stepping/opening_poles.hpp"
#include "engine/stepping/tickers.hpp"
#include "engine/stepping/triggers.hpp"

namespace gridwave {

struct StepperOptions {
    double step = 50e-6;
    bool general_solver = false;
    int threads = 0;    ///< 0 lets the size of the network decide
    double run_up = 0;  ///< it starts at least this long before t = 0
};

/// Is shown the solution at chosen steps.
class Observer {
public:
    /// Looks at the present solution, and returns the next step that it wants to see.
    virtual std::int64_t observe() = 0;
    /// Whether it will look at no more than the units' signals and the voltage vectors.
    [[nodiscard]] virtual bool only_glances() const = 0;

protected:
    ~Observer() = default;
};

/// The state of a circuit in time. It decides how each interval is integrated, and opens poles at
/// their current zeros. Every member that advances it throws SolveError if the run diverges.
class Stepper {
public:
    /// Starts from an equilibrium of the discretised equations or, without one, from zero.
    Stepper(const Circuit& circuit, const StepperOptions& options, const Equilibrium* start);

    [[nodiscard]] const Instant& now() const { return now_; }
    [[nodiscard]] double time() const { return clock().seconds(now_); }
    [[nodiscard]] const Clock& clock() const { return integrator_.clock(); }
    [[nodiscard]] const Network& network() const { return integrator_.network(); }
    [[nodiscard]] const DeviceBank& devices() const { return integrator_.devices(); }
    [[nodiscard]] const MeterBank& meters() const { return meters_; }
    /// From now on they take a sample after each whole step.
    void install(MeterBank meters) { meters_ = std::move(meters); }
    /// From now on they are looked at after each whole step.
    void install(Triggers triggers);
    [[nodiscard]] Triggers& triggers() { return triggers_; }

    // Changes to the circuit take effect from now on. The present solution stays as it is.
    void retune(const Circuit& circuit, int device);
    /// Starts the filters that a device's constants in the circuit would bring in, on their inputs.
    void start_filters(const Circuit& circuit, int device);
    void rewire(const Circuit& circuit);
    /// Something has jumped, or has changed its slope.
    void disturb() { damped_until_ = now_.step + 2; }
    void close(Circuit& circuit, int switch_index, PhaseSet phases);
    void open(Circuit& circuit, int switch_index, PhaseSet phases);
    std::vector<PoleReport> take_reports() { return poles_.take_reports(); }
    void finish_blocks(const Circuit& circuit) { tickers_.finish(circuit, time()); }
    std::vector<BlockReport> take_block_reports() { return tickers_.take_reports(); }

    /// Advances to an instant that is no later than the next whole step.
    void advance(Circuit& circuit, const Instant& end);
    /// Whether whole, plain steps lie ahead.
    [[nodiscard]] bool can_cruise() const { return now_.step >= damped_until_ && poles_.empty(); }
    /// Takes such steps, and shows the observer step `first_seen` and those that it asks for. It
    /// stops early where a trigger's crossing is due.
    void cruise(const Circuit& circuit, std::int64_t end, Observer& observer,
                std::int64_t first_seen);
    void require_bounded(const Circuit& circuit) const;

    /// A run that cruises beside others.
    struct Cruiser {
        Stepper* stepper = nullptr;
        const Circuit* circuit = nullptr;
        Observer* observer = nullptr;
        std::int64_t next_seen = 0;
        std::exception_ptr* error = nullptr;  ///< receives what `cruise` would have thrown
    };
    [[nodiscard]] bool can_join_a_gang() const;
    [[nodiscard]] bool can_cruise_with(const Stepper& other) const;
    /// Takes up to `steps` steps of a gang of runs. It stops early if one of them fails, or
    /// where a crossing is due.
    static void cruise_together(std::span<Cruiser> cruisers, std::int64_t steps);

private:
    void integrate(const Circuit& circuit, const Instant& end);
    void integrate_to_zero(Circuit& circuit, const Instant& end);
    void switched();
    void tick(const Circuit& circuit);
    class Convoy;
    template <class Step>
    void take_steps(const Circuit& circuit, std::int64_t end, Observer& observer,
                    std::int64_t next_seen, const Step& step);

    Integrator integrator_;
    MeterBank meters_;
    Tickers tickers_;
    Triggers triggers_;
    OpeningPoles poles_;
    std::optional<Integrator> earlier_;  ///< while poles wait: the state to go back to
    Instant now_;
    std::int64_t damped_until_ = 0;
    double deferred_ = 0;  ///< a share of a step too short to solve for, which joins the next
    bool two_threads_;
};

}  // namespace gridwave
