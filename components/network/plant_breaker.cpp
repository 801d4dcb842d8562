#include "components/generating_unit.hpp"
#include "components/network/passive.hpp"

namespace gridwave {
namespace {

struct PlantBreaker {
    static constexpr auto name = "plant_breaker";
    static constexpr auto summary =
        "The breaker that joins a plant to a grid, where the plant's dispatch holds";

    template <class T>
    struct Keys {
        T from = bus_key("from", "the plant's side");
        T to = bus_key("to", "the grid's side");
        T closed = closed_key;
        T rating = rating_key;
        T p = fixed_key("dispatch.p", Kind::active_power, absent, any_value,
                        "active power into the grid at the start; goes with `v` or `q`");
        T q = fixed_key("dispatch.q", Kind::reactive_power, absent, any_value,
                        "reactive power into the grid at the start");
        T v = fixed_key("dispatch.v", Kind::voltage, absent, positive, "its voltage at the start");
        T angle = fixed_key("dispatch.angle", Kind::angle, absent, any_value,
                            "its angle at the start; with `v`, it makes the plant the slack");
    };

    static std::optional<Problem> check(const Keys<double>& k) {
        return check_dispatch(
            {.dispatch_p = k.p, .dispatch_q = k.q, .dispatch_v = k.v, .dispatch_angle = k.angle});
    }

    static void wire(const Keys<double>& k, Wiring& w) {
        w.breaker(static_cast<int>(k.from), static_cast<int>(k.to), k.closed != 0);
    }
};

}  // namespace

ComponentType plant_breaker_type() {
    ComponentType type = declare_passive<PlantBreaker>();
    type.signals[0].meaning = "instantaneous active power into the grid";
    type.signals[1].meaning = "instantaneous reactive power into the grid";
    type.signals.insert(
        type.signals.begin() + 2,
        {{"v", "pu", "magnitude of the voltage's space vector, on the plant's side"},
         type.details.front()});
    type.details.clear();
    return type;
}

}  // namespace gridwave
