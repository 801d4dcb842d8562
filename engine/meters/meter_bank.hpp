#pragma once

#include <span>

#include "engine/meters/meter.hpp"
#include "engine/network/network.hpp"

namespace gridwave {

/// A value that will be read.
struct MeterRequest {
    MeterSite site;
    Metered value = Metered::v1;
};

/// The meters of a run: one at each site that is asked for.
class MeterBank {
public:
    MeterBank() = default;
    /// Starts them from the network's solution at `step`, which is `steady` or else follows a dead
    /// past. Throws InputError if they would take too much memory.
    MeterBank(std::span<const MeterRequest> requests, const Network& network, const Clock& clock,
              double base_frequency, bool steady, std::int64_t step = 0);

    [[nodiscard]] bool empty() const { return meters_.empty(); }
    /// Whether `sample` needs more of the network than its voltages.
    [[nodiscard]] bool reads_currents() const { return reads_currents_; }
    /// The index of the meter that can show a value, or -1.
    [[nodiscard]] int find(const MeterRequest& request) const;
    [[nodiscard]] const Meter& operator[](int index) const { return meters_[index]; }

    /// Takes the solution at the end of each whole step.
    void sample(const Network& network) {
        if (configuration_ != network.discretisation().configuration) connect(network);
        sample_(*this, network);
    }

private:
    struct Tap {
        int slot = 0;
        double scale = 0;
        CurrentProbe probe;

        [[nodiscard]] ThreePhase current(const Network& network) const {
            const ThreePhase whole = network.current(probe);
            return {whole.vector * scale, whole.zero * scale};
        }
    };
    struct Sample;

    void connect(const Network& network);

    std::vector<MeterSite> sites_;  ///< in rising order
    std::vector<Meter> meters_;
    bool reads_currents_ = false;
    std::shared_ptr<const Configuration> configuration_;  ///< what the taps were made for
    std::vector<Tap> taps_;
    void (*sample_)(MeterBank&, const Network&) = nullptr;
};

}  // namespace gridwave
