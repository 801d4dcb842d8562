#pragma once

#include "engine/network/network.hpp"

namespace gridwave {

/// Reads the sensors of a run that are not meters.
class SensorBank {
public:
    SensorBank() = default;
    explicit SensorBank(const Circuit& circuit);

    /// Takes the solution that the network holds as that of the step before, too.
    void start(const Network& network);
    /// Before each step, but not before one is repeated.
    void begin_step() {
        for (Site& site : sites_) site.before = site.latest;
    }
    /// Writes each at its index among the circuit's sensors. `phase` is the base frequency's.
    void read(const Network& network, double phase, Strided<double> values) {
        if (turns_) to_base_frame_ = cis(-phase);
        if (!sites_.empty()) read_sites(network, values, true);
    }
    /// The same for a step that has been reopened. Frequencies keep to the first solutions.
    void read_again(const Network& network, Strided<double> values) {
        read_sites(network, values, false);
    }

    /// The places in the αβ arrays that `read` looks at, if the network is balanced.
    struct Places {
        std::vector<std::uint32_t> voltages, histories;
    };
    [[nodiscard]] Places places(const Network& network);

private:
    struct Site {
        MeterSite site;
        std::vector<std::pair<int, Reading>> readings;
        bool current = false, phases = false;  ///< what the readings need
        int slot = 0;
        CurrentProbe probe;
        Complex latest, before;  ///< the network forgets its past when it is switched
    };

    void connect(const Network& network);
    void read_sites(const Network& network, Strided<double> values, bool with_frequencies);

    std::vector<Site> sites_;
    bool turns_ = false;
    Phasor<double> to_base_frame_{};
    std::shared_ptr<const Configuration> configuration_;  ///< what the probes were made for
};

}  // namespace gridwave
