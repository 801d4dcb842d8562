#pragma once

#include "components/standard_model.hpp"

// What the standard exciters have in common.

namespace gridwave {

template <class T>
struct ExciterInputs {
    T v = input_key("inputs.v", "the terminal voltage", absent, "pu");
    T vs = input_key("inputs.vs", "the stabiliser's output", 0, "pu");
    T v_ref = wirable(Key{"v_ref", Kind::voltage, 1, positive, "its reference"});

    [[nodiscard]] References references() const { return {.reactive = index_of(*this, v_ref)}; }
    /// A machine starts from zero excited and unloaded, so its exciter does too.
    double first_guess(bool steady) {
        if (!steady) v = v_ref;
        return v_ref;
    }
};

template <class T>
struct RectifierInputs : ExciterInputs<T> {
    T ifd = input_key("inputs.xad_ifd", "the machine's field current", absent, "pu");

    double first_guess(bool steady) {
        if (!steady) ifd = this->v_ref;
        ExciterInputs<T>::first_guess(steady);
        return ifd;
    }
};

/// Of a rectifier that the machine's current may feed as well as its voltage.
template <class T>
struct CompoundInputs : RectifierInputs<T> {
    T vd = input_key("inputs.vd", "the terminal voltage's d part, if the source takes current", 0,
                     "pu");
    T vq = input_key("inputs.vq", "its q part", 1, "pu");
    T id = input_key("inputs.id", "the stator current's d part, likewise", 0, "pu");
    T iq = input_key("inputs.iq", "its q part", 0, "pu");
};

template <class T>
struct ExciterSignals {
    T efd = Named{"efd", "1", "field voltage, to set a machine's `field_voltage`"};
};

inline constexpr Key transducer_key = lag_key("tr", 0.02, "voltage transducer's lag");
inline constexpr Named sensed_state{"sensed", "pu", "transducer's output"};

template <class T>
struct SaturationKeys {
    T e1 = number_key("e1", 3, "a voltage of the exciter; 0 for no saturation", not_negative);
    T se1 = number_key("se1", 0.03, "its saturation factor there", not_negative);
    T e2 = number_key("e2", 4, "a second voltage", not_negative);
    T se2 = number_key("se2", 0.1, "its saturation factor there", not_negative);
};

/// E·SE(E) = B·(E − A)² above A, through both points.
template <class T>
struct ExciterSaturation {
    T a, b;

    static bool is_absent(const SaturationKeys<double>& k) {
        return k.e1 == 0 || k.e2 == 0 || (k.se1 == 0 && k.se2 == 0);
    }
    static bool rises(const SaturationKeys<double>& k) {
        return (k.e2 - k.e1) * (k.e2 * k.se2 - k.e1 * k.se1) > 0;
    }
    static ExciterSaturation with(const SaturationKeys<double>& k) {
        if (is_absent(k) || !rises(k)) return {0, 0};
        const double first = sqrt(k.e1 * k.se1);
        const double slope = (sqrt(k.e2 * k.se2) - first) / (k.e2 - k.e1);
        return {k.e1 - first / slope, square(slope)};
    }

    T operator()(const T& e) const { return b * square(max(e - a, T(0.0))); }
};

inline std::optional<Problem> doubt_saturation(const SaturationKeys<double>& k) {
    using Curve = ExciterSaturation<double>;
    if (Curve::is_absent(k) || Curve::rises(k)) return std::nullopt;
    return Problem{"se2",
                   "its saturation does not rise with the voltage, so it is left out; check 'e1', "
                   "'se1', 'e2' and 'se2'"};
}

/// 1/te. The exciter's own field, with its saturation, is a loop around that integrator.
inline double exciter_corner(const Timing& timing, double te, double ke) {
    return timing.kept_corner(te, 2 * (1 + std::abs(ke)));
}

/// VE·FEX(IN) of IEEE 421.5, where IN = `drop`/VE and `drop` is kc times the field current.
template <class T>
T rectified(const T& ve, const T& drop) {
    using std::numbers::sqrt3;
    const T light = ve - max(drop, T(0.0)) * (1 / sqrt3);
    if (!any(drop > sqrt3 / 4 * ve)) return light;
    const T medium = sqrt(max(0.75 * square(ve) - square(drop), T(0.0)));
    const T heavy = max(sqrt3 * (ve - drop), T(0.0));
    return select(drop > sqrt3 / 4 * ve, select(drop > 0.75 * ve, heavy, medium), light);
}

/// The VE that gives this field voltage.
inline double before_rectifier(double efd, double drop) {
    using std::numbers::sqrt3;
    if (drop < efd / sqrt3) return efd + max(drop, 0.0) / sqrt3;
    return drop < efd * sqrt3 ? std::hypot(efd, drop) * 2 / sqrt3 : efd / sqrt3 + drop;
}

/// VE = |KP·V + j(ki + KP·xl)·I|, where KP = kp∠thetap.
template <class T>
struct CompoundSource {
    T kp, takes_current;
    Phasor<T> of_voltage, of_current;

    static CompoundSource with(double kp, double ki, double xl, double degrees) {
        const Phasor<double> turned{kp * std::cos(degrees * pi / 180),
                                    kp * std::sin(degrees * pi / 180)};
        return {kp, ki != 0 || xl != 0 ? 1.0 : 0.0, turned, {-xl * turned.im, ki + xl * turned.re}};
    }
    static bool reads(double ki, double xl, std::string_view input) {
        return ki != 0 || xl != 0 ||
               (input != "vd" && input != "vq" && input != "id" && input != "iq");
    }

    T operator()(const CompoundInputs<T>& in) const {
        if (!any(takes_current > 0.0)) return kp * in.v;
        const Phasor<T> sum =
            of_voltage * Phasor<T>{in.vd, in.vq} + of_current * Phasor<T>{in.id, in.iq};
        return select(takes_current > 0.0, sqrt(norm(sum)), kp * in.v);
    }
};

/// The source of ST3A and ST4B.
template <class T>
struct CompoundKeys {
    T kp = number_key("kp", 6.15, "source's gain on the terminal voltage", not_negative);
    T thetap = Key{"thetap", Kind::angle, 0, any_value, "that gain's angle"};
    T ki = unchanging(number_key("ki", 0, "source's gain on the stator current"));
    T xl = unchanging(number_key("xl", 0, "reactance behind which it takes the voltage"));
    T kc = number_key("kc", 0.1, "rectifier's loading factor", not_negative);
    T vbmax = number_key("vbmax", 8, "greatest voltage of the source", positive);
};

/// VB.
template <class T>
T available_voltage(const CompoundSource<T>& source, const CompoundKeys<T>& k,
                    const CompoundInputs<T>& in) {
    return min(rectified(source(in), k.kc * in.ifd), k.vbmax);
}

inline std::optional<Problem> check_source(const CompoundKeys<double>& k) {
    if (k.kp != 0 || k.ki != 0) return std::nullopt;
    return Problem{"kp", "with 'kp' and 'ki' both 0 it has no source of field voltage"};
}

/// The alternator and rectifier of the AC types.
template <class T>
struct AlternatorKeys {
    T te = time_key("te", 0.8, "exciter's time constant");
    T kc = number_key("kc", 0.2, "rectifier's loading factor", not_negative);
    T kd = number_key("kd", 0.38, "demagnetising factor", not_negative);
    T ke = number_key("ke", 1, "exciter's field constant");
    SaturationKeys<T> points;
};

template <class T>
struct Alternator : AlternatorKeys<T> {
    T per_te;
    ExciterSaturation<T> saturation;

    static Alternator with(const AlternatorKeys<double>& k, const Timing& timing) {
        return {k, exciter_corner(timing, k.te, k.ke), ExciterSaturation<double>::with(k.points)};
    }

    /// VFE.
    T field_current(const T& ve, const T& ifd) const {
        return this->ke * ve + saturation(ve) + this->kd * ifd;
    }
    /// Gives Efd. `push` is VR − VFE, and VE cannot fall below 0.
    T operator()(const T& push, const T& ifd, const T& approach, const T& ve, T& rate) const {
        rate = max(push * per_te, -approach * ve);
        return rectified(max(ve, T(0.0)), this->kc * ifd);
    }
};

}  // namespace gridwave
