#include "networks/import/notes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>

namespace gridwave::importing {

void Notes::add(const std::string& statement, const std::string& subject) {
    const auto [entry, is_new] = subjects_.try_emplace(statement);
    if (is_new) statements_.push_back(statement);
    if (subject.empty() || !said_.emplace(entry->first, subject).second) return;
    entry->second.push_back(subject);
}

std::vector<std::string> Notes::sentences(std::size_t max_subjects) const {
    std::vector<std::string> result;
    for (const std::string& statement : statements_) {
        const auto& subjects = subjects_.at(statement);
        const std::size_t shown = std::min(subjects.size(), max_subjects);
        std::string sentence = statement;
        for (std::size_t k = 0; k < shown; ++k) sentence += (k == 0 ? ": " : ", ") + subjects[k];
        if (shown < subjects.size()) {
            sentence += fmt::format(" and {} more (see the case)", subjects.size() - shown);
        }
        result.push_back(printable(sentence));
    }
    return result;
}

std::string printable(std::string text) {
    for (std::size_t k = 0; k < text.size(); ++k) {
        const std::string_view rest = std::string_view(text).substr(k);
        const auto byte = static_cast<unsigned char>(rest[0]);
        std::size_t length = 0;
        if (byte < 0x20 || byte == 0x7f) length = 1;
        if (byte == 0xc2 && rest.size() > 1 && static_cast<unsigned char>(rest[1]) < 0xa0) {
            length = 2;
        }
        if (rest.starts_with("\u2028") || rest.starts_with("\u2029")) length = 3;
        text.replace(k, length, length, ' ');
    }
    return text;
}

}  // namespace gridwave::importing
