#pragma once

#include <span>

#include "engine/control/schedule.hpp"
#include "engine/instruction_sets.hpp"
#include "engine/network/sequence_network.hpp"
#include "engine/stepping/unit_kernels.hpp"
#include "engine/stepping/wire_kernel.hpp"

namespace gridwave {

/// All units and blocks in the course of a run, grouped by type into registers of lanes.
///
/// A step advances the states by the second-order Adams–Bashforth rule and extrapolates each unit's
/// voltage in its own frame, solves the network, and then evaluates the equations, those of wired
/// devices in the order of a Schedule. Nothing lags by a step, and a steady state of the equations
/// is also one of the steps.
class DeviceBank {
public:
    DeviceBank() = default;
    /// `schedule` is null for a circuit without controls. In a gang each device has a register to
    /// itself, whose lanes are scenarios.
    DeviceBank(const Circuit& circuit, const Topology& topology, const Schedule* schedule,
               bool ganged = false);

    /// Each of these includes those before it.
    enum Rows { signal_rows, changing_rows, all_rows };
    /// Copies every device from another bank of the same circuit. `lane` is the scenario in
    /// whichever of the two is a gang.
    void copy_from(const DeviceBank& other, Rows rows, int lane = 0);

    /// Whether the same types of devices stand at the same slots, with the same wires.
    [[nodiscard]] bool wired_like(const DeviceBank& other) const {
        return slots_ == other.slots_ && cells_ == other.cells_ && feeds_ == other.feeds_ &&
               stages_ == other.stages_ && sensed_.size() == other.sensed_.size();
    }
    [[nodiscard]] bool empty() const { return cells_.empty(); }
    /// Points the measurements at a discretisation's arrays.
    void connect(const Circuit& circuit, const SequenceNetwork& network, const Topology& topology);
    /// Takes up a device's constants. Those that are wired keep what their wires last brought.
    void retune(const Circuit& circuit, int device);
    void set_states(int device, std::span<const double> states);

    /// Advances a half's devices and drives its units' slots. Returns a bit for each lane in which
    /// a voltage has run away.
    unsigned advance(int half, const Stride& stride, double* voltages, const double* histories) {
        const unsigned runaways = kernels_->advance(arrays(half), stride, voltages);
        foresee(half, voltages, histories);
        return runaways;
    }
    /// Between `advance` and `evaluate`, the latest rates become those before.
    void age_rates() { rates_.swap(last_rates_); }
    /// Evaluates the units of a half that have no wire.
    void evaluate(int half, const double* voltages, const double* histories, bool observe) {
        for (const Group& group : unwired_[half]) {
            group.first.unit->step(batch(group, voltages, histories, observe));
        }
    }

    // Devices that wires join are evaluated with their half, or after both if they span the two.
    static constexpr int both_halves = 2;
    [[nodiscard]] bool has_wired(int part) const { return !stages_[part].empty(); }
    /// Returns a bit for each lane in which a wire has carried a value that is not finite.
    unsigned evaluate_wired(int part, const double* voltages, const double* histories);
    unsigned evaluate_all_wired(const double* voltages, const double* histories);
    /// The same after ticks. What has changed is a jump, which the next step does not extrapolate.
    unsigned take_jumps(const double* voltages, const double* histories);
    /// The same for some lanes of a gang. The others keep every bit, as they would alone.
    unsigned take_jumps_in(unsigned lanes, const double* voltages, const double* histories);
    /// At the start: the wired units' voltages have jumped from those that their slots hold.
    void jump_from(const Complex* voltages);
    /// Whether `take_jumps` may have moved a unit's voltage, which the network has yet to meet.
    [[nodiscard]] bool has_jumps() const { return has_jumps_; }
    /// Whether it has, in a lane's scenario.
    [[nodiscard]] bool voltage_has_jumped(int lane) const;
    /// Adds this share of those jumps to the units' slots.
    void drive_jumps(int lane, double share, double* voltages) const;
    void forget_jumps();
    /// Whether a wired device integrates or passes on what the network shows between ticks. A
    /// bridge whose only state is its angle, under sampled control, does neither.
    [[nodiscard]] bool wired_devices_follow() const { return wired_follow_; }
    /// Evaluates the devices that follow the network again, in some lanes of a gang.
    void evaluate_in(unsigned lanes, const double* voltages, const double* histories);
    /// Until this is unset, blocks are evaluated by their continuous equations.
    void set_starting(bool starting) { starting_ = starting; }
    /// Gives a wired constant the value that its wires are about to bring.
    void preset(int device, int constant, double value);
    /// Lets a block choose its states from the inputs that it has now.
    void start_block(int device, bool steady);
    /// The first wire in the schedule that carries a value which is not finite, or -1.
    [[nodiscard]] int broken_wire() const;

    // `lane` is a gang's scenario, and else 0.
    /// The values of the circuit's sensors, by their indices.
    [[nodiscard]] Strided<double> sensed(int lane) { return {&sensed_[width_ + lane], width_}; }
    void set_time(int lane, double seconds) { sensed_[lane] = seconds; }
    struct Values {
        Strided<const double> constants;
        Strided<double> states, signals;
    };
    [[nodiscard]] Values values(int device, int lane) {
        const Cell& cell = cells_[device];
        return {{constants_.data() + cell.constant + lane, width_},
                {states_.data() + cell.state + lane, width_},
                {signals_.data() + cell.signal + lane, width_}};
    }

    /// Backward Euler from the states at `mark`, with the latest rates and voltages.
    void advance_implicitly(const Stride& stride, double* voltages, const double* histories);
    /// How far the latest evaluation is from the states and voltages that it was made with.
    [[nodiscard]] double implicit_residual(const Stride& stride) const;
    void mark() { marked_ = states_; }
    /// Turns the own frames to the states, for this phase of the base frequency.
    void orient(double phase, double* voltages);
    /// Takes the latest evaluation as the one before, too.
    void remember();
    /// The same for one unit's voltage and vectors, but for an angle that they have turned through
    /// since.
    void remember_turning(int unit, double angle);

    [[nodiscard]] const double* states() const { return states_.data(); }
    [[nodiscard]] const double* signals() const { return signals_.data(); }
    [[nodiscard]] const double* constants() const { return constants_.data(); }
    [[nodiscard]] int constant_index(int device, int k) const {
        return cells_[device].constant + k * width_;
    }
    [[nodiscard]] int state_index(int device, int k) const {
        return cells_[device].state + k * width_;
    }
    [[nodiscard]] int signal_index(int device, int k) const {
        return cells_[device].signal + k * width_;
    }
    /// Differs between banks of one run in which those indices may differ.
    [[nodiscard]] int layout() const { return layout_; }
    /// The voltage that a unit last asked for, in its own frame.
    [[nodiscard]] Complex emf(int unit) const;

private:
    static constexpr int port_rows = sizeof(UnitPort<double>) / sizeof(double);
    static constexpr int slot_rows = sizeof(UnitSlots<char>);
    static constexpr int driven_row = offsetof(UnitSlots<char>, emf);
    static constexpr int emf_row = offsetof(UnitPort<double>, emf) / sizeof(double);
    static constexpr int last_emf_row = offsetof(UnitPort<double>, last_emf) / sizeof(double);

    /// Where a device's first value is in each array. The others follow, `width_` apart.
    struct Cell {
        const UnitType* unit = nullptr;  ///< one of the two is null
        const BlockType* block = nullptr;
        int slot = 0, port = 0, constant = 0, state = 0, signal = 0;
        int lanes = 1;  ///< the last device of a group fills its register with copies of itself
        bool wired = false;

        [[nodiscard]] int constant_count() const;
        [[nodiscard]] int state_count() const;
        [[nodiscard]] int signal_count() const;
        [[nodiscard]] bool same_type(const Cell& other) const;
        [[nodiscard]] Cell moved(int registers, int lane, int width) const;
        bool operator==(const Cell& other) const;
    };
    struct Group {
        Cell first;
        int registers = 0;
        bool operator==(const Group&) const = default;
    };
    /// One evaluation of a group, after the feeds from `first_feed` up to `last_feed`.
    struct Stage {
        Group group;
        int first_feed = 0, last_feed = 0;
        bool operator==(const Stage&) const = default;
    };
    /// A group, its devices, its half, and its part if they are wired.
    struct Placed {
        Group group;
        std::vector<int> devices;
        int half = 0, part = 0;
    };

    static std::vector<Placed> place(const Circuit& circuit, const Topology& topology,
                                     const Schedule* schedule);
    void plan_stages(const Circuit& circuit, const Schedule& schedule,
                     const std::vector<Placed>& groups);
    void add_feeds(const Circuit& circuit, std::span<const Wire> wires);
    /// The row in `sensed_` of the own value of the constant that this is the first wire to.
    [[nodiscard]] int own_value_index(const Circuit& circuit, const Wire& first) const;
    void evaluate_continuous(const Group& group);
    template <class Work>
    void sparing_others(unsigned lanes, const Work& work);

    UnitBatch batch(const Group& group, const double* voltages, const double* histories,
                    bool observe) {
        const Cell& first = group.first;
        return {group.registers,
                ganged_,
                voltages,
                histories,
                &slots_[first.slot],
                &constants_[first.constant],
                &states_[first.state],
                &ports_[first.port],
                &rates_[first.state],
                observe ? &signals_[first.signal] : nullptr};
    }
    void foresee(int half, double* voltages, const double* histories) {
        for (const Group& group : foreseeing_[half]) {
            group.first.unit->foresee(batch(group, voltages, histories, false), voltages);
        }
    }
    UnitArrays arrays(int half) {
        const Cell& first = firsts_[half];
        return {state_counts_[half],
                block_rows_[half],
                slots_.data() + first.slot,
                ports_.data() + first.port,
                states_.data() + first.state,
                rates_.data() + first.state,
                last_rates_.data() + first.state};
    }
    template <class T>
    void fill_rows(T* first, std::span<const T> values, int lanes) const {
        for (const T value : values) {
            std::fill_n(first, lanes, value);
            first += width_;
        }
    }
    [[nodiscard]] std::vector<double> read_rows(const double* first, int count) const;
    /// Calls visit(index) for each number of each unit's latest voltage in `ports_`.
    template <class Visit>
    void each_emf(const Visit& visit) const;

    int width_ = lane_count();
    int layout_ = 0;
    bool ganged_ = false, starting_ = false, has_jumps_ = false, wired_follow_ = false;
    const UnitKernels* kernels_ = &unit_kernels();
    FeedKernel feed_ = feed_kernel();
    // By half. Its units come first in the arrays, and then its blocks.
    std::array<std::vector<Group>, 2> unwired_, foreseeing_;
    std::array<std::vector<int>, 2> state_counts_;
    std::array<int, 2> block_rows_{};
    std::array<Cell, 2> firsts_;
    std::array<std::vector<Stage>, 3> stages_;  ///< by part
    std::vector<Feed> feeds_;
    /// The rows of wired devices' rates and voltages, which a jump shifts.
    std::vector<int> jumping_rates_, jumping_emfs_;
    std::vector<int> wired_units_;
    LaneVector<double> jumps_;  ///< of those units' voltages, at their places in `ports_`
    std::vector<Cell> cells_;
    LaneVector<std::uint32_t> slots_;
    LaneVector<double> ports_, constants_, states_, rates_, last_rates_, signals_;
    /// A row for the time, one for each sensor, and one for each wire's constant's own value.
    LaneVector<double> sensed_;
    LaneVector<double> marked_, applied_emfs_, before_jump_, spared_;
};

}  // namespace gridwave
