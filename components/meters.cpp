#include "components/meters.hpp"

namespace gridwave {

std::span<const MeterQuantity> bus_meters() {
    using enum Metered;
    constexpr double to_ground = std::numbers::inv_sqrt3;
    static constexpr auto meters = std::to_array<MeterQuantity>({
        {{"v1", "pu", "positive-sequence voltage"}, v1, Kind::voltage},
        {{"v2", "pu", "negative-sequence voltage"}, v2, Kind::voltage},
        {{"v0", "pu", "zero-sequence voltage"}, v0, Kind::voltage, to_ground},
        {{"angle", "deg",
          "positive-sequence angle, relative to a frame at the base frequency, within ±180"},
         angle,
         Kind::angle},
        {{"va_rms", "pu", "RMS voltage of phase a to ground"}, va_rms, Kind::voltage, to_ground},
        {{"vb_rms", "pu", "RMS voltage of phase b"}, vb_rms, Kind::voltage, to_ground},
        {{"vc_rms", "pu", "RMS voltage of phase c"}, vc_rms, Kind::voltage, to_ground},
        {{"vab_rms", "pu", "RMS voltage between phases a and b"}, vab_rms, Kind::voltage},
        {{"vbc_rms", "pu", "RMS voltage between phases b and c"}, vbc_rms, Kind::voltage},
        {{"vca_rms", "pu", "RMS voltage between phases c and a"}, vca_rms, Kind::voltage},
        {{"frequency", "Hz", "positive-sequence frequency; frozen while `v1` is under 0.2"},
         frequency,
         Kind::frequency},
        {{"rocof", "Hz/s", "rate of change of that frequency"}, rocof},
        {{"thd", "pu", "total harmonic distortion of the voltages"}, v_thd},
    });
    return meters;
}

std::span<const MeterQuantity> current_meters() {
    using enum Metered;
    static constexpr auto meters = std::to_array<MeterQuantity>({
        {{"i1", "pu", "positive-sequence current"}, i1, Kind::current},
        {{"i2", "pu", "negative-sequence current"}, i2, Kind::current},
        {{"i0", "pu", "zero-sequence current"}, i0, Kind::current},
        {{"ia_rms", "pu", "RMS current of phase a"}, ia_rms, Kind::current},
        {{"ib_rms", "pu", "RMS current of phase b"}, ib_rms, Kind::current},
        {{"ic_rms", "pu", "RMS current of phase c"}, ic_rms, Kind::current},
        {{"i_peak", "pu", "largest phase current"}, i_peak, Kind::current, std::numbers::sqrt2},
        {{"p1", "pu", "positive-sequence active power"}, p1, Kind::active_power},
        {{"q1", "pu", "positive-sequence reactive power"}, q1, Kind::reactive_power},
        {{"ip1", "pu", "active current: `p1` over the positive-sequence voltage"},
         ip1,
         Kind::current},
        {{"iq1", "pu", "reactive current: `q1` over that voltage"}, iq1, Kind::current},
        {{"thd", "pu", "total harmonic distortion of the currents"}, i_thd},
    });
    return meters;
}

std::span<const MeterQuantity> meters_of(const ComponentType& type) {
    if (type.block || std::ranges::count(type.signals, "ia", &Quantity::name) == 0) return {};
    return current_meters();
}

const MeterQuantity* find_meter(std::span<const MeterQuantity> meters, std::string_view name) {
    const auto found = std::ranges::find(meters, name, &Quantity::name);
    return found == meters.end() ? nullptr : &*found;
}

}  // namespace gridwave
