#pragma once

#include <map>
#include <mutex>

#include "networks/case/case.hpp"
#include "networks/case/document.hpp"

namespace gridwave {
namespace external {
struct Library;
}

/// The compiled controllers of a case and of all that is derived from it. To hold one is to be
/// allowed to run code. Each file is read once, and threads may share it.
class Libraries {
public:
    /// A file that a study has hashed, and a copy of it that is read in its place, if there is one.
    struct Pin {
        std::string sha256;
        std::filesystem::path copy;
    };

    Libraries() = default;
    /// Only these can be loaded, by their paths.
    explicit Libraries(std::map<std::string, Pin> pins) : pins_(std::move(pins)) {}

    /// The library at `path`, read from `file`. It must have this hash unless that is empty, or
    /// else none of its code runs. Throws InputError.
    std::shared_ptr<const external::Library> load(const std::string& path,
                                                  std::filesystem::path file,
                                                  std::string_view sha256);

private:
    std::optional<std::map<std::string, Pin>> pins_;
    std::mutex mutex_;
    std::map<std::string, std::shared_ptr<const external::Library>> loaded_;
};

/// Throws InputError, which says how to allow it, unless code is allowed.
void require_allowed_code(bool allowed, const Location& where, std::string_view owner,
                          std::string_view library);

/// Gives a component that is an `external_controller` the type that its library describes.
void adopt_library(const YamlNode& entry, Component& component, Case& source);

/// Makes the paths of libraries in a case or a study absolute, so that its tree means the same
/// anywhere. Returns those paths.
std::vector<std::string> anchor_libraries(Document& document);

}  // namespace gridwave
