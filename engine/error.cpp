#include "engine/error.hpp"

#include <utility>

namespace gridwave {

Location Location::in(std::string file, int line, int column) {
    return {std::make_shared<const std::string>(std::move(file)), line, column};
}

std::string Location::prefix(const std::string& message) const {
    if (!file) return message;
    std::string text = *file;
    if (line > 0) text += ":" + std::to_string(line);
    if (line > 0 && column > 0) text += ":" + std::to_string(column);
    return text + ": " + message;
}

}  // namespace gridwave
