#include <array>

#include "components/component.hpp"

namespace gridwave {

// A new device is one file that defines NAME_type(), and its name in this list.
#define GRIDWAVE_DEVICES(EACH) \
    EACH(source)               \
    EACH(line)                 \
    EACH(transformer)          \
    EACH(three_windings)       \
    EACH(load)                 \
    EACH(induction_motor)      \
    EACH(shunt)                \
    EACH(breaker)              \
    EACH(plant_breaker)        \
    EACH(arrester)             \
    EACH(unified_inverter)     \
    EACH(gfm_inverter)         \
    EACH(gfl_inverter)         \
    EACH(regfm_a1)             \
    EACH(regfm_b1)             \
    EACH(regc_a)               \
    EACH(repc_a)               \
    EACH(converter)            \
    EACH(synchronous_machine)  \
    EACH(genrou)               \
    EACH(genroe)               \
    EACH(gensal)               \
    EACH(gensae)               \
    EACH(gencls)               \
    EACH(sexs)                 \
    EACH(ieeet1)               \
    EACH(ieeex1)               \
    EACH(exdc1)                \
    EACH(exdc2)                \
    EACH(esdc1a)               \
    EACH(esdc2a)               \
    EACH(exac1)                \
    EACH(exac2)                \
    EACH(esac1a)               \
    EACH(esac6a)               \
    EACH(exst1)                \
    EACH(esst1a)               \
    EACH(esst3a)               \
    EACH(esst4b)               \
    EACH(expic1)               \
    EACH(scrx)                 \
    EACH(tgov1)                \
    EACH(ieeeg1)               \
    EACH(wsieg1)               \
    EACH(ieesgo)               \
    EACH(gast)                 \
    EACH(ggov1)                \
    EACH(hygov)                \
    EACH(ieeest)               \
    EACH(pss2a)                \
    EACH(st2cut)               \
    EACH(stab1)                \
    EACH(voltage_relay)        \
    EACH(frequency_relay)      \
    EACH(overcurrent_relay)    \
    EACH(momentary_cessation)  \
    EACH(external_controller)

#define GRIDWAVE_DECLARE(device) ComponentType device##_type();
#define GRIDWAVE_LIST(device) device##_type(),

GRIDWAVE_DEVICES(GRIDWAVE_DECLARE)

std::span<const ComponentType> component_types() {
    static const std::array types{GRIDWAVE_DEVICES(GRIDWAVE_LIST)};
    return types;
}

std::span<const Quantity> bus_signals() {
    static constexpr std::array<Quantity, 5> signals{
        {{"v", "pu", "magnitude of the voltage's space vector"},
         {"f", "Hz", "instantaneous frequency of that vector over the last step; 0 on a dead bus"},
         {"va", "pu", "voltage of phase a to ground"},
         {"vb", "pu", "voltage of phase b"},
         {"vc", "pu", "voltage of phase c"}}};
    return signals;
}

}  // namespace gridwave
