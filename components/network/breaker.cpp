#include "components/network/passive.hpp"

namespace gridwave {
namespace {

struct Breaker {
    static constexpr auto name = "breaker";
    static constexpr auto summary = "An ideal breaker whose poles open at their own current zeros";

    template <class T>
    struct Keys {
        T from = bus_key("from", "first bus");
        T to = bus_key("to", "second bus");
        T closed = closed_key;
        T rating = rating_key;
    };

    static void wire(const Keys<double>& k, Wiring& w) {
        w.breaker(static_cast<int>(k.from), static_cast<int>(k.to), k.closed != 0);
    }
};

}  // namespace

ComponentType breaker_type() { return declare_passive<Breaker>(); }

}  // namespace gridwave
