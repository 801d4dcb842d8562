#include "engine/stepping/tickers.hpp"

#include <fmt/format.h>

namespace gridwave {

std::int64_t steps_between_ticks(const Circuit& circuit, const Block& block, double step) {
    constexpr double most_steps = 1e15;
    const double period = block.type->period ? block.type->period(block.constants.data()) : 0;
    if (period == 0) return 1;
    const double steps = std::round(period / step);
    if (steps >= 1 && steps < most_steps &&
        std::abs(period / step - steps) < same_instant * steps) {
        return static_cast<std::int64_t>(steps);
    }
    const Owner& owner = circuit.owners[block.owner];
    throw InputError(owner.where,
                     fmt::format("{}: its period of {:g} s is no multiple of the step of {:g} s; "
                                 "use a step such as {:.9g} s",
                                 owner.name, period, step, period / std::ceil(period / step)));
}

Tickers::Tickers(const Circuit& circuit, const Network& network, const Clock& clock,
                 std::int64_t step, bool steady)
    : first_step_(step) {
    for (int index = 0; index < std::ssize(circuit.blocks); ++index) {
        const Block& block = circuit.blocks[index];
        if (!block.type->ticker) continue;
        const std::int64_t period = steps_between_ticks(circuit, block, clock.step());
        auto ticker = block.type->ticker(block.constants.data(), {circuit.omega(), clock.step()});
        if (!ticker) continue;
        blocks_.push_back({device_of_block(circuit, index), period, step, Held(std::move(ticker))});
    }
    std::vector<MeterRequest> requests;
    for (int index = 0; index < std::ssize(circuit.sensors); ++index) {
        const Sensor& sensor = circuit.sensors[index];
        if (!sensor.metered) continue;
        requests.push_back({sensor.site, *sensor.metered});
        taps_.push_back({index, 0, *sensor.metered});
    }
    if (requests.empty()) return;
    meters_ = {requests, network, clock, circuit.frequency, steady, step};
    for (std::size_t k = 0; k < taps_.size(); ++k) taps_[k].meter = meters_.find(requests[k]);
}

void Tickers::read_meters(const Network& network, DeviceBank& bank, int lane) {
    meters_.sample(network);
    const Strided<double> values = bank.sensed(lane);
    for (const auto& [sensor, meter, value] : taps_) values[sensor] = meters_[meter].read(value);
}

void Tickers::take_messages(int owner, double time) {
    for (std::string& text : messages_) reports_.push_back({time, owner, std::move(text)});
    messages_.clear();
}

void Tickers::fail(const Circuit& circuit, int owner, double time, const SolveError& error) {
    take_messages(owner, time);
    const auto& [name, where] = circuit.owners[owner];
    throw SolveError(where, fmt::format("{} at {:.9g} s: {}", name, time, error.what()));
}

void Tickers::finish(const Circuit& circuit, double time) {
    for (Ticking& block : blocks_) {
        const int owner = Device(circuit, block.device).owner_index();
        try {
            block.held.ticker->finish(messages_);
        } catch (const SolveError& error) {
            fail(circuit, owner, time, error);
        }
        take_messages(owner, time);
    }
}

bool Tickers::tick(const Circuit& circuit, const Clock& clock, std::int64_t step, DeviceBank& bank,
                   int lane) {
    bool jumped = false;
    for (auto& [device, period, next, held, retuned] : blocks_) {
        if (step != next) continue;
        // Whatever a run-up's length, one tick falls on t = 0.
        const bool first = step == first_step_;
        next = step + (first && step % period != 0 ? -step % period : period);
        const double time = clock.seconds({step});
        // Were it const, GCC 12 would pass it through memory, which takes as long as a tick.
        DeviceBank::Values values = bank.values(device, lane);
        const auto owner = [&, index = device] { return Device(circuit, index).owner_index(); };
        try {
            jumped |= held.ticker->tick({time, clock.seconds({step - first_step_}),
                                         clock.seconds({next - step}), first, values.constants,
                                         values.states, values.signals, &messages_,
                                         std::exchange(retuned, false)});
        } catch (const SolveError& error) {
            fail(circuit, owner(), time, error);
        }
        if (!messages_.empty()) take_messages(owner(), time);
    }
    return jumped;
}

}  // namespace gridwave
