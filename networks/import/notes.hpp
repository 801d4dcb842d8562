#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace gridwave::importing {

/// What an import substituted or left out, with the equipment that each statement is about.
class Notes {
public:
    void add(const std::string& statement, const std::string& subject = {});

    /// One sentence for each statement, in the order of first mention, which names at most
    /// `max_subjects` pieces of equipment and counts the others.
    [[nodiscard]] std::vector<std::string> sentences(std::size_t max_subjects) const;

private:
    std::vector<std::string> statements_;
    std::map<std::string, std::vector<std::string>> subjects_;
    std::set<std::pair<std::string, std::string>> said_;
};

/// `text` with a space for each character that could end a comment or steer a terminal.
std::string printable(std::string text);

}  // namespace gridwave::importing
