#pragma once

#include <string>
#include <string_view>

#include "engine/error.hpp"

namespace gridwave::importing {

struct MatlabToken {
    enum class Type { end, line_break, number, name, text, symbol };
    Type type = Type::end;
    std::string_view text;  ///< a name includes its dots, and a text has no quotes
    int line = 1;
    bool after_space = false;
    bool before_space = false;
};

/// The tokens of a MATLAB file, without its comments and continuation marks.
class MatlabTokens {
public:
    MatlabTokens(std::string_view text, const std::string& file);

    [[nodiscard]] const MatlabToken& peek() const { return next_; }
    [[nodiscard]] bool at(MatlabToken::Type type) const { return next_.type == type; }
    /// Whether one of these characters is next. `*` also stands for `.*`, and so on.
    [[nodiscard]] bool at_symbol(std::string_view symbols) const;
    MatlabToken take();
    bool accept(std::string_view symbols);
    void expect(std::string_view symbol);

    [[nodiscard]] Location where() const { return {file_.file, next_.line}; }
    [[noreturn]] void fail(const std::string& message) const;
    /// Fails, saying what should have come next and what did.
    [[noreturn]] void fail_expecting(std::string_view wanted) const;

private:
    void advance();
    bool skip_blanks();
    void skip_comment();
    void skip_line();
    [[nodiscard]] std::size_t number_length() const;
    [[nodiscard]] std::size_t text_length() const;

    std::string_view rest_;
    Location file_;
    int line_ = 1;
    MatlabToken next_{.type = MatlabToken::Type::line_break};
};

}  // namespace gridwave::importing
