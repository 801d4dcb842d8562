#pragma once

#include "engine/meters/meter_bank.hpp"
#include "engine/stepping/device_bank.hpp"

namespace gridwave {

/// What a block has had to say.
struct BlockReport {
    double time = 0;
    int owner = 0;
    std::string text;
};

/// The part of a run's controls that moves only after an accepted step: the blocks' tickers, and
/// the meters that wires read. It is never rolled back.
class Tickers {
public:
    Tickers() = default;
    /// At the first step of a run, whose solution the network holds.
    Tickers(const Circuit& circuit, const Network& network, const Clock& clock, std::int64_t step,
            bool steady);

    [[nodiscard]] bool empty() const { return blocks_.empty() && meters_.empty(); }
    [[nodiscard]] const MeterBank& meters() const { return meters_; }
    [[nodiscard]] bool due(std::int64_t step) const {
        return std::ranges::count(blocks_, step, &Ticking::next) > 0;
    }
    // The bank may be a gang's, and `lane` is then that of this run.
    void read_meters(const Network& network, DeviceBank& bank, int lane);
    /// Returns whether a signal may have jumped. Throws SolveError if a block fails.
    bool tick(const Circuit& circuit, const Clock& clock, std::int64_t step, DeviceBank& bank,
              int lane);
    /// Tells a device's ticker, if it has one, that its constants have changed.
    void retune(int device) {
        const auto block = std::ranges::lower_bound(blocks_, device, {}, &Ticking::device);
        if (block != blocks_.end() && block->device == device) block->retuned = true;
    }
    void finish(const Circuit& circuit, double time);
    std::vector<BlockReport> take_reports() { return std::exchange(reports_, {}); }

private:
    /// Copies its ticker when it is copied.
    struct Held {
        std::unique_ptr<Ticker> ticker;

        explicit Held(std::unique_ptr<Ticker> made) : ticker(std::move(made)) {}
        Held(const Held& other) : ticker(other.ticker->copy()) {}
        Held(Held&&) noexcept = default;
        Held& operator=(Held other) noexcept {
            ticker.swap(other.ticker);
            return *this;
        }
        ~Held() = default;
    };
    struct Ticking {
        int device = 0;
        std::int64_t period = 1, next = 0;  ///< in steps
        Held held;
        bool retuned = true;
    };
    struct MeterTap {
        int sensor = 0, meter = 0;
        Metered value{};
    };

    void take_messages(int owner, double time);
    [[noreturn]] void fail(const Circuit& circuit, int owner, double time, const SolveError& error);

    std::int64_t first_step_ = 0;
    std::vector<Ticking> blocks_;
    MeterBank meters_;
    std::vector<MeterTap> taps_;
    std::vector<std::string> messages_;
    std::vector<BlockReport> reports_;
};

/// The steps between a block's ticks. Throws InputError unless they are a whole number.
std::int64_t steps_between_ticks(const Circuit& circuit, const Block& block, double step);

}  // namespace gridwave
