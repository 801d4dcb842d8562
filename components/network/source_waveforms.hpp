#pragma once

#include "components/declare.hpp"
#include "components/wiring.hpp"

// What a source can apply besides a balanced sinusoid.

namespace gridwave {

template <class T>
struct WaveformKeys {
    T unbalanced = Key{"negative", Kind::group, 0, any_value, "adds a negative sequence"};
    T negative_voltage = Key{"negative.voltage", Kind::voltage, 0, not_negative, "its magnitude"};
    T negative_angle = Key{"negative.angle", Kind::angle, 0, any_value,
                           "it adds voltage·cos(ωt + angle) to phase a"};
    T distorted = Key{"harmonics", Kind::group, 0, any_value, "adds harmonics"};
    T orders = Key{"harmonics.orders", Kind::list, absent, positive,
                   "multiples of its frequency, which need not be whole"};
    T voltages =
        Key{"harmonics.voltages", Kind::list, absent, not_negative, "magnitude of each", "pu"};
    T angles = Key{"harmonics.angles",
                   Kind::list,
                   absent,
                   any_value,
                   "each adds voltage·cos(order·ωt + angle) to phase a; default 0",
                   "deg"};
    T sequences = Key{"harmonics.sequences",
                      Kind::list,
                      absent,
                      {-1, 1},
                      "1, -1 or 0 for each; default that of a balanced system, or 1 if not whole"};
    T scale = Key{"harmonics.scale", Kind::number, 1, not_negative, "factor on them all"};
    T traced = Key{"trace", Kind::group, 0, any_value, "plays recorded phase voltages instead"};
    T file = Key{"trace.file", Kind::text, absent, any_value,
                 "a table, a COMTRADE record, PSCAD's output or a result"};
    T channel_a = Key{"trace.a", Kind::text, absent, any_value,
                      "its channel for phase a to ground; not needed if it has just three"};
    T channel_b = Key{"trace.b", Kind::text, absent, any_value, "its channel for phase b"};
    T channel_c = Key{"trace.c", Kind::text, absent, any_value, "its channel for phase c"};
    T factor =
        fixed_key("trace.scale", Kind::number, absent, any_value, "factor on the file's values");
    T from = fixed_key("trace.from", Kind::time, absent, any_value,
                       "the file's time that becomes 0; default its first");
    T time = Key{
        "trace.time", Kind::list, absent, any_value, "the samples' times, instead of `file`", "s"};
    T va = Key{"trace.va", Kind::list, absent, any_value, "phase a then, on the phase peak", "pu"};
    T vb = Key{"trace.vb", Kind::list, absent, any_value, "phase b", "pu"};
    T vc = Key{"trace.vc", Kind::list, absent, any_value, "phase c", "pu"};
};

/// `own_sinusoid` is whether the source states a voltage, an angle or a dispatch.
std::optional<Problem> check_waveform(const WaveformKeys<double>& k, bool own_sinusoid);

/// A sinusoid with the negative sequence and the harmonics added, or nothing if there are none.
Waveform distortion(const WaveformKeys<double>& k, double frequency, const Wiring& w);

/// A Waveform of recorded phase voltages, joined by cubics. Before the first it is the sinusoid.
class Trace {
public:
    explicit Trace(const Wiring& w);

    /// The positive sequence at t = 0, from the cycle that begins then.
    [[nodiscard]] Complex first_phasor(double frequency) const;
    ThreePhase operator()(Complex sinusoid, double time, double angle) const;

private:
    NumberList time_;
    std::array<NumberList, 3> phases_;
};

}  // namespace gridwave
