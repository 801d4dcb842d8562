// The library as a compiled model calls it. tests/networks/equations has its responses in time.
#include <doctest/doctest.h>

#include "components/control/delay.hpp"
#include "components/control/frames.hpp"
#include "components/control/logic.hpp"
#include "engine/traced.hpp"

namespace gridwave {
namespace {

bool is_near(double found, double expected) { return std::abs(found - expected) < 1e-12; }
bool is_near(const Lanes<2>& found, double expected) { return is_near(found.v[1], expected); }
bool is_near(const Traced& found, double expected) { return is_near(found.value, expected); }

TEST_CASE_TEMPLATE("a block gives its output and rate for any number type", T, double, Lanes<2>,
                   Traced) {
    T rate = 0.0;
    CHECK(is_near(washout<T>(3.0, corner_of_lag<T>(0.5), 1.0, rate), 2));
    CHECK(is_near(rate, 4));
    CHECK(is_near(limited_integrator<T>(5.0, -1.0, 1.0, 1.0, rate), 1));
    CHECK(is_near(rate, 0));
    CHECK(is_near(non_windup_pi<T>(-0.25, 2.0, 8.0, -1.0, 1.0, 2.0, rate), 1));
    CHECK(is_near(rate, -2));
    CHECK(is_near(rate_limit<T>(0.0, -3.0, 2.0, 1.0, rate), 1));
    CHECK(is_near(rate, -3));
    CHECK(is_near(deadband<T>(-0.5, -0.125, 0.25), -0.375));
    const std::array<TablePoint<T>, 3> points{{{0.0, 1.0}, {2.0, 5.0}, {3.0, 0.0}}};
    CHECK(is_near(table<T>(2.5, points), 2.5));

    SecondOrderStates<T> rates{0.0, 0.0};
    CHECK(is_near(second_order<T>(3.0, 10.0, 0.5, {1.0, 0.5}, rates).high, 1.5));
    CHECK(is_near(rates.slope, 15));
    CHECK(is_near(pade_delay<T>(3.0, 10.0, {3.0, 0.0}, rates), 3));

    T next = 0.0;
    CHECK(is_near(timer<T>(1.0, 0.25, 2.0, next), 2));
    CHECK(is_near(next, 2.25));
    CHECK(is_near(latch<T>(0.0, 0.0, 1.0, next), 1));

    const Phasor<T> dq = park<T>(clarke<T>(-0.5, 1.0, -0.5), two_pi / 3);
    CHECK(is_near(dq.re, 1));
    CHECK(is_near(inverse_clarke(inverse_park<T>(dq, two_pi / 3))[2], -0.5));
}

TEST_CASE("a delay line interpolates, and its first value stands for all before it") {
    DelayLine line;
    for (int step = 0; step < 10; ++step) {
        line.push(7 + step, 2.25);
        CHECK(is_near(line.before(2.25), 7 + max(step - 2.25, 0)));
    }
}

}  // namespace
}  // namespace gridwave
