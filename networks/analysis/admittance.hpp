#pragma once

#include "networks/analysis/channels.hpp"

namespace gridwave {

/// Finds a dq admittance as a transfer matrix. An ideal source holds the bus at its equilibrium;
/// its voltage and angle are the inputs, and the powers that the components take are the outputs.
class AdmittanceTest {
public:
    /// Of the component or the bus `name`. Adds the source to `operating`, unless the bus has one.
    AdmittanceTest(OperatingPoint& operating, const std::string& name,
                   const std::vector<std::string>& without);

    [[nodiscard]] const Channels& channels() const { return channels_; }
    [[nodiscard]] const std::string& bus_name() const { return bus_name_; }
    /// From v_d and v_q to the i_d and i_q that flow in, with the d axis on the bus's voltage.
    [[nodiscard]] Gains admittance(const Gains& gains, const std::vector<double>& levels) const;

private:
    std::string bus_name_;
    Channels channels_;
    std::vector<double> weights_;  ///< of each pair of outputs p and q in the power that flows in
};

}  // namespace gridwave
