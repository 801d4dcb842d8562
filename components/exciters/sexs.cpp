#include "components/exciters/sexs.hpp"

#include "components/block.hpp"

namespace gridwave {
namespace {

struct Sexs {
    static constexpr auto name = "sexs";
    static constexpr auto summary = "The simplified exciter SEXS, as a controller of its own";
    static constexpr auto dyr = "ta/tb tb gain te e_min:min e_max:max";

    template <class T>
    struct Keys {
        T v = input_key("inputs.v", "the voltage that it regulates", absent, "pu");
        T v_ref = wirable(Key{"v_ref", Kind::voltage, 1, positive, "its reference"});
        ExciterKeys<T, KeyPlace::alone> keys;
    };

    template <class T>
    struct Constants : Keys<T> {
        Exciter<T> exciter;
    };

    template <class T>
    using States = ExciterStates<T>;

    template <class T>
    struct Signals {
        T efd = Named{"efd", "1", "field voltage, to set a machine's `field_voltage`"};
    };

    template <class T>
    static void equations(const Constants<T>& k, const States<T>& x, States<T>& rate,
                          Signals<T>& out) {
        out.efd = k.exciter.field_voltage(k.keys, k.v_ref - k.v, x, rate);
    }

    static void derive(Constants<double>& k, const BlockSetting& /*setting*/) {
        k.exciter = Exciter<double>::with(k.keys);
    }

    /// A machine starts from zero excited, so its exciter does too.
    static void start(const Constants<double>& k, States<double>& x, bool /*steady*/) {
        x = {k.v_ref / k.keys.gain, k.v_ref};
    }

    static References references(const Constants<double>& k) {
        return {.reactive = index_of(k, k.v_ref)};
    }

    static std::optional<Problem> check(const Keys<double>& k) { return check_exciter(k.keys); }
};

}  // namespace

ComponentType sexs_type() { return declare_block<Sexs>(); }

}  // namespace gridwave
