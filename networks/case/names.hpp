#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "networks/case/case.hpp"

namespace gridwave {

/// Finds the buses and components of a case, which must outlive it, by name. A `Case` converts to
/// one in linear time, so keep it if there are many look-ups.
class CaseNames {
public:
    struct Owner {
        bool is_bus = false;
        int index = 0;
    };

    CaseNames(const Case& source);

    [[nodiscard]] const Case& source() const { return source_; }
    [[nodiscard]] std::optional<Owner> find(const std::string& name) const;
    /// These throw InputError, at `where` and in the name of `owner`, if there is no such thing.
    [[nodiscard]] int bus(const std::string& name, const Location& where,
                          std::string_view owner) const;
    [[nodiscard]] int component(const std::string& name, const Location& where,
                                std::string_view owner) const;
    [[nodiscard]] Owner either(const std::string& name, const Location& where,
                               std::string_view owner) const;

    /// For a case that is being read. Throws InputError if the name is unfit or taken.
    void add(const std::string& name, Owner owner, const Location& where);

private:
    [[nodiscard]] std::vector<std::string> all(bool buses, bool components) const;

    const Case& source_;
    std::unordered_map<std::string, Owner> owners_;
};

}  // namespace gridwave
