#include "components/governors/tgov1.hpp"

#include "components/block.hpp"

namespace gridwave {
namespace {

struct Tgov1 {
    static constexpr auto name = "tgov1";
    static constexpr auto summary = "The steam governor TGOV1, as a controller of its own";
    static constexpr auto dyr = "droop t1 p_max:max p_min:min t2 t3 damping";

    template <class T>
    struct Keys {
        T deviation =
            input_key("inputs.speed_deviation", "the rotor's speed less 1 pu", absent, "pu");
        T rating = fixed_key("rating", Kind::rating, 1, positive,
                             "its machine's, as the base of values with units");
        T p_ref = wirable(Key{"p_ref", Kind::active_power, 0, any_value, "power at rated speed"});
        GovernorKeys<T, KeyPlace::alone> keys;
    };

    template <class T>
    struct Constants : Keys<T> {
        Governor<T> governor;
    };

    template <class T>
    using States = GovernorStates<T>;

    template <class T>
    struct Signals {
        T power = Named{"p_mechanical", "pu", "mechanical power, to set a machine's `p_ref`"};
    };

    template <class T>
    static void equations(const Constants<T>& k, const States<T>& x, States<T>& rate,
                          Signals<T>& out) {
        out.power = k.governor.power(k.p_ref, k.deviation, x, rate);
    }

    static void derive(Constants<double>& k, const BlockSetting& /*setting*/) {
        k.governor = Governor<double>::with(k.keys);
    }

    static References references(const Constants<double>& k) {
        return {.active = index_of(k, k.p_ref)};
    }

    static std::optional<Problem> check(const Keys<double>& k) { return check_governor(k.keys); }
};

}  // namespace

ComponentType tgov1_type() { return declare_block<Tgov1>(); }

}  // namespace gridwave
