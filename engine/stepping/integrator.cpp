#include "engine/stepping/integrator.hpp"

#include <fmt/format.h>

#include "engine/control/readings.hpp"
#include "engine/control/steady_wiring.hpp"

namespace gridwave {
namespace {

/// Backward Euler is of first order, so it takes short steps.
constexpr int damped_substeps = 8;
/// The first substep takes the impulse of a discontinuity, and the second the values after it.
/// Units and network must agree on those, and can follow each other from there.
constexpr int iterated_substeps = 2;
constexpr int most_iterations = 30;
/// The solution at the start from zero is the limit of steps this short, as a share of one.
constexpr double vanishing_step = 1e-8;
constexpr double most_carrier_periods = 100;

/// In a vanishing step, such a path drowns the inductors at its ends in round-off.
bool is_series_without_inductance(const Branch& branch) {
    return std::ranges::any_of(branch.paths, [](auto& p) { return p.to != ground && p.l == 0; });
}

/// What was stored two steps before `first`, on the line from it to `second`.
StoredEnergy two_steps_before(StoredEnergy first, const StoredEnergy& second) {
    for (std::size_t k = 0; k < first.size(); ++k) {
        for (const Sequence s : {alpha_beta, zero_sequence}) {
            first[k][s].value = 3.0 * first[k][s].value - 2.0 * second[k][s].value;
        }
    }
    return first;
}

}  // namespace

Integrator::Integrator(const Circuit& circuit, const Clock& clock, bool general_solver)
    : clock_(clock), general_solver_(general_solver), network_(circuit) {
    for (int index = 0; index < std::ssize(circuit.units); ++index) {
        const Unit& unit = circuit.units[index];
        if (unit.waveform) shaped_.push_back(index);
        if (!unit.bridge) continue;
        bridges_.push_back({index});
        if (unit.bridge->carrier * clock.step() > most_carrier_periods) {
            const Owner& owner = circuit.owners[unit.owner];
            throw InputError(owner.where,
                             fmt::format("{}: one step spans over {} periods of its carrier; "
                                         "shorten the step, or use an averaged bridge",
                                         owner.name, most_carrier_periods));
        }
    }
    if (circuit.has_controls()) {
        schedule_ = std::make_shared<const Schedule>(circuit);
        sensors_ = SensorBank(circuit);
    }
    configure(circuit);
}

void Integrator::configure(const Circuit& circuit) {
    configuration_ = std::make_shared<const Configuration>(circuit, !general_solver_);
    const bool was_split = std::exchange(split_, configuration_->topology.split());
    kept_ = {};
    if (devices_.empty()) {
        devices_ = DeviceBank(circuit, configuration_->topology, schedule_.get());
        for (int device = 0; device < circuit.device_count(); ++device) {
            devices_.retune(circuit, device);
        }
    } else if (split_ || was_split) {
        lay_out(circuit, configuration_->topology);  // each half steps its own units
    }
}

void Integrator::lay_out(const Circuit& circuit, const Topology& topology) {
    const DeviceBank earlier = std::exchange(devices_, {circuit, topology, schedule_.get()});
    devices_.copy_from(earlier, DeviceBank::all_rows);
}

void Integrator::retune(const Circuit& circuit, int device) {
    if (schedule_ && !schedule_->holds_for(circuit, device)) {
        schedule_ = std::make_shared<const Schedule>(circuit);
        lay_out(circuit, network_.discretisation().configuration->topology);
    }
    devices_.retune(circuit, device);
}

std::shared_ptr<const Discretisation> Integrator::discretise(const Circuit& circuit,
                                                             const Rule& rule,
                                                             bool with_zero_sequence) {
    with_zero_sequence = with_zero_sequence || shaped();
    auto& kept = kept_[rule.memory > 0 ? 1 : 0];
    if (!kept || kept->rule != rule || (with_zero_sequence && !kept->zero)) {
        kept = std::make_shared<const Discretisation>(circuit, configuration_, rule,
                                                      with_zero_sequence, general_solver_);
    }
    devices_.connect(circuit, kept->vector, configuration_->topology);
    return kept;
}

void Integrator::load(const Circuit& circuit, const Rule& rule, const StoredEnergy& stored) {
    const bool in_flight = network_.send_waves();
    const bool with_zero_sequence =
        in_flight || std::ranges::any_of(stored, [](const auto& branch) {
            return branch[zero_sequence].value != 0.0 || branch[zero_sequence].rate != 0.0;
        });
    std::vector<HeldPotential> held = network_.potentials_in(*configuration_, circuit);
    network_.load(discretise(circuit, rule, with_zero_sequence || !held.empty()), circuit, stored);
    network_.keep(std::move(held));
}

void Integrator::use(const Circuit& circuit, const Rule& rule) {
    if (!configuration_) configure(circuit);
    const Discretisation& present = network_.discretisation();
    if (std::exchange(at_rest_, false)) {
        network_.restart_waves();
        load(circuit, rule, network_.remagnetised(circuit, {}));
    } else if (present.configuration != configuration_) {
        load(circuit, rule, network_.remagnetised(circuit, network_.stored()));
    } else if (present.rule != rule || (&present != kept_[0].get() && &present != kept_[1].get())) {
        load(circuit, rule, network_.stored());
    }
}

void Integrator::prepare(const Circuit& circuit, double share) {
    share_ = share;
    meet_jumps(share);
    use(circuit, Rule::trapezoidal(share * clock_.step()));
}

/// From the voltage before a jump, the rule would make it a ramp and half a step late. So the
/// latest step is solved again with a part of the jump, whose area is what the next one will miss.
/// Unlike a corrected history, that leaves the nodes between inductors with nothing to alternate.
void Integrator::solve_with_jumps(double share) {
    if (devices_.voltage_has_jumped(0)) {
        const double last = network_.discretisation().rule.k;
        const double next = Rule::trapezoidal(share * clock_.step()).k;
        network_.reopen_step();
        devices_.drive_jumps(0, last / (last + next), voltages());
        network_.solve();
        for (const int half : {0, 1}) evaluate(half, false);
        if (devices_.wired_devices_follow()) {
            sensors_.read_again(network_, devices_.sensed(0));
            evaluate_controls();
        }
    }
    devices_.forget_jumps();
}

bool Integrator::evaluate_all(const Instant& at) {
    for (const int half : {0, 1}) evaluate(half, true);
    if (!schedule_) return true;
    sense(at, clock_.phase(at));
    return evaluate_controls();
}

/// Until they are first evaluated, wired constants and opaque outputs hold the keys' own values.
void Integrator::prepare_controls(const Circuit& circuit) {
    devices_.set_starting(true);
    for (const Wire& wire : circuit.wires) {
        const Device target(circuit, wire.device);
        double own = target.constants()[wire.constant];
        if (target.unit != nullptr && target.unit->type->first_phase >= 0) {
            const int slot = configuration_->topology.slot(target.unit->driven);
            own = network_.voltage(slot).phase(wire.constant - target.unit->type->first_phase);
        }
        if (!std::isfinite(own)) continue;
        devices_.preset(wire.device, wire.constant, own);
        if (wire.adds || wire.from.kind != Outlet::signal) continue;
        const Block* block = Device(circuit, wire.from.device).block;
        if (block == nullptr || !block->type->opaque()) continue;
        devices_.values(wire.from.device, 0).signals[wire.from.index] = own / wire.scale;
    }
}

/// Meters have yet to be made, and would show a steady past or a dead one.
void Integrator::preset_meters(const Circuit& circuit, const Instant& at, bool steady) {
    const Complex to_base_frame = steady ? to_complex(cis(-clock_.phase(at))) : 0;
    for (int index = 0; index < std::ssize(circuit.sensors); ++index) {
        const Sensor& sensor = circuit.sensors[index];
        if (!sensor.metered) continue;
        const int slot = configuration_->topology.slot(sensor.site.node);
        const Complex i = network_.current(probe_at(sensor.site, configuration_->probes)).vector;
        const double hertz = steady ? network_.speed(slot) / two_pi : 0;
        devices_.sensed(0)[index] = read_steady(sensor, network_.voltages()[slot] * to_base_frame,
                                                i * sensor.site.scale * to_base_frame,
                                                hertz > 0 ? hertz : circuit.frequency);
    }
}

void Integrator::start_steady(const Circuit& circuit, const Equilibrium& equilibrium,
                              std::int64_t step) {
    const Instant at{step};
    run_up_from_ = clock_.seconds(at);
    const Equilibrium point =
        step == 0 ? equilibrium : carried_to(circuit, equilibrium, clock_.seconds(at));
    std::vector<Complex> s, voltages = point.voltages;
    for (const double slip : point.slips) {
        s.push_back(laplace_variable(circuit.omega() + slip, clock_.step()));
    }
    for (Complex& voltage : voltages) {
        if (step != 0) voltage *= to_complex(cis(clock_.phase(at)));
    }
    network_.hold(discretise(circuit, Rule::trapezoidal(clock_.step()), false), circuit, voltages,
                  s);
    if (schedule_) {
        prepare_controls(circuit);
        preset_meters(circuit, at, true);
        sensors_.start(network_);
    }
    for (int device = 0; device < circuit.device_count(); ++device) {
        const Equilibrium::OfDevice& rest = point.of(device);
        devices_.set_states(device, rest.states);
        for (const auto& [constant, value] : rest.inputs) devices_.preset(device, constant, value);
    }
    devices_.orient(clock_.phase(at), nullptr);
    const SteadyWiring wiring(circuit);
    // Blocks that have no equilibrium start from their inputs, which a first round finds.
    for (int round = schedule_ ? 0 : 1; round < 2; ++round) {
        for (int block = 0; block < std::ssize(circuit.blocks); ++block) {
            const int device = device_of_block(circuit, block);
            if (!wiring.settles(device)) devices_.start_block(device, true);
        }
        evaluate_all(at);
    }
    devices_.remember();
    remember_turning(circuit, equilibrium);
}

void Integrator::finish_start(const Circuit& circuit, const Equilibrium* equilibrium, bool jumped) {
    devices_.set_starting(false);
    evaluate_controls();
    if (jumped) devices_.jump_from(network_.voltages());
    devices_.remember();
    if (equilibrium != nullptr) remember_turning(circuit, *equilibrium);
}

/// The voltage of a unit with no angle of its own turns in its frame.
void Integrator::remember_turning(const Circuit& circuit, const Equilibrium& equilibrium) {
    for (int index = 0; index < std::ssize(circuit.units); ++index) {
        const Unit& unit = circuit.units[index];
        if (!unit.type->angles.empty()) continue;
        devices_.remember_turning(index, equilibrium.slips[unit.driven] * clock_.step());
    }
}

void Integrator::start_from_zero(const Circuit& circuit, std::int64_t step) {
    const bool finite = std::ranges::any_of(circuit.branches, is_series_without_inductance);
    const double share = finite ? clock_.shortest_interval(false) : vanishing_step;
    const Rule rule = Rule::backward_euler(share * clock_.step());
    load(circuit, rule, {});
    if (schedule_) {
        prepare_controls(circuit);
        preset_meters(circuit, {step}, false);
    }
    const Complex to_base_frame = to_complex(cis(-clock_.phase({step})));
    StoredEnergy first;
    std::vector<double> states;
    // Sources come up in the first round, for the other units to sense in the second.
    for (int round = -2; round <= 0; ++round) {
        for (int index = 0; round < 0 && index < std::ssize(circuit.units); ++index) {
            const Unit& unit = circuit.units[index];
            const Complex sensed = network_.voltages()[configuration_->topology.slot(unit.sensed)];
            states.resize(unit.type->states.size());
            unit.type->rest(unit.constants.data(), step == 0 ? sensed : sensed * to_base_frame,
                            states.data());
            devices_.set_states(index, states);
        }
        for (int block = 0; round < 0 && block < std::ssize(circuit.blocks); ++block) {
            devices_.start_block(device_of_block(circuit, block), false);
        }
        // The last round then ends where the first began, but for impulses.
        if (round == -1) first = network_.stored();
        if (round == 0) load(circuit, rule, two_steps_before(first, network_.stored()));
        implicit_step(circuit, {step, round * share}, most_iterations);
    }
    at_rest_ = true;
}

void Integrator::mark(std::optional<Integrator>& earlier) {
    auto in_flight = network_.set_waves_aside();
    earlier = *this;
    network_.take_waves_back(std::move(in_flight));
}

void Integrator::go_back_to(const Integrator& earlier) {
    auto in_flight = network_.set_waves_aside();
    *this = earlier;
    network_.take_waves_back(std::move(in_flight));
}

void Integrator::damp(const Circuit& circuit, const Instant& begin, const Instant& end) {
    const int substeps = std::clamp(static_cast<int>(std::ceil((end - begin) * damped_substeps)),
                                    iterated_substeps, damped_substeps);
    const double share = (end - begin) / substeps;
    devices_.forget_jumps();  // this rule does not look back
    use(circuit, Rule::backward_euler(share * clock_.step()));
    devices_.remember();
    for (int k = 1; k <= substeps; ++k) {
        const int passes = k <= iterated_substeps ? most_iterations : 1;
        if (!implicit_step(circuit, {begin.step, begin.fraction + k * share}, passes)) return;
    }
}

/// Stops, and returns false, as soon as a wire carries a value that is not finite.
bool Integrator::implicit_step(const Circuit& circuit, const Instant& end, int most_passes) {
    const Stride stride{network_.discretisation().rule.step(), 1, clock_.phase(end)};
    const int halves = split_ ? 2 : 1;
    network_.begin_step();
    sensors_.begin_step();
    devices_.mark();
    for (int pass = 0; pass < most_passes; ++pass) {
        if (pass > 0) network_.repeat_step();
        for (int half = 0; half < halves; ++half) network_.inject(half);
        devices_.advance_implicitly(stride, voltages(), histories());
        modulate(circuit, end);
        network_.solve();
        if (!evaluate_all(end)) return false;
        if (most_passes > 1 && devices_.implicit_residual(stride) < 1e-12) break;
    }
    watch_bridges(circuit);
    return true;
}

void Integrator::modulate(const Circuit& circuit, const Instant& end) {
    for (const int index : shaped_) {
        const Unit& unit = circuit.units[index];
        const int slot = configuration_->topology.slot(unit.driven);
        const Complex sinusoid = network_.voltages()[slot];
        const double time = clock_.seconds(end);
        ThreePhase v =
            unit.waveform(sinusoid, time, devices_.states()[devices_.state_index(index, 0)]);
        // The first half of a run-up fades it in, so that it leaves nothing ringing.
        if (run_up_from_ < 0 && time < run_up_from_ / 2) {
            const double share = square(cis(two_pi / 2 * (1 - time / run_up_from_)).im);
            v = {sinusoid + share * (v.vector - sinusoid), share * v.zero};
        }
        network_.drive(slot, v);
    }
    // A trapezoidal sample stands for the time around it, and one of backward Euler for that
    // before.
    const Rule& rule = network_.discretisation().rule;
    const double length = rule.step();
    const double ahead = rule.memory * length / 2;
    const double begin = clock_.seconds(end) + ahead - length;
    for (const auto& [index, modulator] : bridges_) {
        const Unit& unit = circuit.units[index];
        Complex& voltage = network_.voltages()[configuration_->topology.slot(unit.driven)];
        const Complex rate = circuit.omega() * Complex{-voltage.imag(), voltage.real()};
        voltage = modulator.mean_voltage(*unit.bridge, begin, length,
                                         voltage + (ahead - length) * rate, voltage + ahead * rate);
    }
}

void Integrator::watch_bridges(const Circuit& circuit) {
    for (auto& [index, modulator] : bridges_) {
        const Unit& unit = circuit.units[index];
        if (std::isinf(unit.bridge->trip)) continue;
        const ThreePhase current = network_.current(unit.branch);
        modulator.watch(*unit.bridge, {current.vector / unit.rating, current.zero / unit.rating});
    }
}

}  // namespace gridwave
