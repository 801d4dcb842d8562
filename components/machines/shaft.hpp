#pragma once

#include "components/declare.hpp"
#include "components/wiring.hpp"

// A shaft as masses joined by springs (Kundur, Power System Stability and Control, chapter 15).

namespace gridwave {

inline constexpr int most_masses = 8;

template <class T>
struct ShaftKeys {
    T stated = Key{"shaft", Kind::group, 0, any_value, "several masses, in place of `inertia`"};
    T inertias =
        Key{"shaft.inertias", Kind::list, absent, positive, "H of each, along the shaft", "s"};
    T springs = Key{"shaft.springs",
                    Kind::list,
                    absent,
                    positive,
                    "torque per electrical radian between each mass and the next",
                    "pu/rad"};
    T shares = Key{"shaft.shares", Kind::list, absent, fraction,
                   "each mass's part of the turbine's torque; those left off the end have none"};
    T damping = Key{"shaft.damping",
                    Kind::list,
                    absent,
                    not_negative,
                    "torque per speed deviation of each mass, or per speed across each spring",
                    "pu"};
    T rotor = fixed_key("shaft.rotor", Kind::number, absent, {1, most_masses},
                        "the generator's place, from 1; default the last");
};

std::optional<Problem> check_shaft(const ShaftKeys<double>& k);

/// Whether this is a signal or a state of a mass or a spring that the shaft does not have.
bool shaft_lacks(const ShaftKeys<double>& k, std::string_view quantity);

/// The generator's own speed is the machine's state, and its place here stays at 0.
template <class T>
struct ShaftStates {
    static constexpr Named mass(std::string_view name) { return {name, "1", ""}; }
    static constexpr Named spring(std::string_view name) { return {name, "rad", ""}; }

    std::array<T, most_masses> deviations{mass("mass1"), mass("mass2"), mass("mass3"),
                                          mass("mass4"), mass("mass5"), mass("mass6"),
                                          mass("mass7"), mass("mass8")};
    std::array<T, most_masses - 1> twists{
        spring("twist1_2"), spring("twist2_3"), spring("twist3_4"), spring("twist4_5"),
        spring("twist5_6"), spring("twist6_7"), spring("twist7_8")};
};

template <class T>
struct ShaftSignals {
    static constexpr Named mass(std::string_view name) {
        return {name, "1", "speed of that mass of its `shaft`"};
    }
    static constexpr Named spring(std::string_view name) {
        return {name, "1", "torque that the one mass passes to the next"};
    }

    std::array<T, most_masses> speeds{mass("speed1"), mass("speed2"), mass("speed3"),
                                      mass("speed4"), mass("speed5"), mass("speed6"),
                                      mass("speed7"), mass("speed8")};
    std::array<T, most_masses - 1> torques{
        spring("torque1_2"), spring("torque2_3"), spring("torque3_4"), spring("torque4_5"),
        spring("torque5_6"), spring("torque6_7"), spring("torque7_8")};
};

template <class T>
struct Shaft {
    /// All zeros beyond the end of the shaft.
    struct Mass {
        T per_two_h;
        T weight;  ///< its part of the whole inertia
        T share;
        T damping;
        T is_rotor;
        T spring, spring_damping;  ///< to the next
    };
    std::array<Mass, most_masses> masses;

    /// Returns the rate of the generator's speed, which `load` brakes. The turbine's power becomes
    /// a torque at the mean speed, so it damps the shaft as a whole and none of its torsional
    /// modes.
    T accelerate(const T& power, const T& load, const T& rotor, const T& omega, double least_speed,
                 const ShaftStates<T>& x, ShaftStates<T>& rate, ShaftSignals<T>& out) const {
        std::array<T, most_masses> deviation;
        T mean_speed = 1.0;
        for (int n = 0; n < most_masses; ++n) {
            deviation[n] = select(masses[n].is_rotor > 0.0, rotor, x.deviations[n]);
            mean_speed = mean_speed + masses[n].weight * deviation[n];
            out.speeds[n] = 1.0 + deviation[n];
        }
        const T turbine = power / max(mean_speed, T(least_speed));
        T received = 0.0, rotor_rate = 0.0;
        for (int n = 0; n < most_masses; ++n) {
            const Mass& mass = masses[n];
            T passed = 0.0;
            if (n + 1 < most_masses) {
                const T across = select(mass.spring > 0.0, deviation[n] - deviation[n + 1], T(0.0));
                passed = out.torques[n] = mass.spring * x.twists[n] + mass.spring_damping * across;
                rate.twists[n] = omega * across;
            }
            const T acceleration =
                mass.per_two_h * (received - passed + mass.share * turbine -
                                  mass.damping * deviation[n] - mass.is_rotor * load);
            rate.deviations[n] = select(mass.is_rotor > 0.0, T(0.0), acceleration);
            rotor_rate = rotor_rate + mass.is_rotor * acceleration;
            received = passed;
        }
        return rotor_rate;
    }
};

Shaft<double> shaft_of(const ShaftKeys<double>& k, const Wiring& w);

/// The shaft as it turns steadily and carries `torque` to the generator.
ShaftStates<double> settled_shaft(const Shaft<double>& shaft, double deviation, double torque);

}  // namespace gridwave
