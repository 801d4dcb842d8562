#include "networks/case/load.hpp"
#include "networks/import/steps.hpp"

namespace gridwave::importing {

std::string without_place(const Error& error) {
    const std::string message = error.what();
    return message.starts_with("case:") ? message.substr(message.find(": ") + 2) : message;
}

Case read_back(const std::string& yaml, const std::string& file) {
    try {
        return parse_case(yaml, "case");
    } catch (const InputError& error) {
        throw InputError(Location::in(file),
                         "its data makes no valid case: " + without_place(error));
    }
}

}  // namespace gridwave::importing
