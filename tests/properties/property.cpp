#include "tests/properties/property.hpp"

#include <rapidcheck.h>

#include "networks/case/load.hpp"

namespace gridwave::test {

bool holds(const std::function<void()>& property) {
    return rc::check([&] {
        try {
            property();
        } catch (const InputError& refusal) {
            const std::string message = refusal.what();
            const auto says = [&](const char* words) {
                return message.find(words) != std::string::npos;
            };
            RC_PRE(!says("the ideal sources '") && !says("shorts an ideal source"));
            throw;
        }
    });
}

void refute(const std::string& reason) { RC_FAIL(reason); }

Simulation start(const std::string& yaml) {
    RC_LOG() << yaml << '\n';
    return Simulation(std::make_shared<const Case>(parse_case(yaml, "random.yaml")));
}

}  // namespace gridwave::test
