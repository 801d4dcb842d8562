#include "networks/import/matlab_script.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "networks/import/grid.hpp"
#include "networks/import/matlab_expression.hpp"
#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

constexpr std::size_t max_matlab_variables = 1000;

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
}

class MatlabScript {
public:
    MatlabScript(std::string_view text, const std::string& file) : tokens_(text, file) {}

    MatlabVariables run() && {
        while (!tokens_.at(Type::end) && !returned_) {
            if (at_statement_end()) {
                tokens_.take();
                continue;
            }
            statement();
            started_ = true;
            if (!at_statement_end()) tokens_.fail_expecting("the end of the statement");
            if (variables_.matrices.size() + variables_.skipped.size() > max_matlab_variables) {
                tokens_.fail(fmt::format("the file has more than {} variables, which is the limit",
                                         max_matlab_variables));
            }
        }
        return case_variables();
    }

private:
    using Type = MatlabToken::Type;

    [[nodiscard]] bool at_statement_end() const {
        return tokens_.at(Type::end) || tokens_.at(Type::line_break) || tokens_.at_symbol(";,");
    }

    /// The fields of the structure that the function returns, or in format 1 its plain variables.
    MatlabVariables case_variables() {
        const bool is_plain = !variables_.matrices.contains(structure_ + ".bus") &&
                              (structure_.empty() || variables_.matrices.contains("bus"));
        const std::string prefix = is_plain ? "" : structure_ + ".";
        MatlabVariables result{.bus_names = std::move(names_[prefix]),
                               .ends_in_bus_names = variables_.ends_in_bus_names};
        for (auto& [name, matrix] : variables_.matrices) {
            if (name.starts_with(prefix))
                result.matrices[name.substr(prefix.size())] = std::move(matrix);
        }
        for (const std::string& name : variables_.skipped) {
            if (name.starts_with(prefix)) result.skipped.push_back(name.substr(prefix.size()));
        }
        return result;
    }

    /// Only the first function of a file runs, and only if the file begins with it.
    void function_heading() {
        if (started_) {
            returned_ = true;
        } else if (const bool is_list = tokens_.accept("["); tokens_.at(Type::name)) {
            const std::string_view output = tokens_.take().text;
            structure_ = is_list && !tokens_.at_symbol("]") ? "" : output;
        }
        while (!tokens_.at(Type::end) && !tokens_.at(Type::line_break) && !tokens_.at_symbol(";")) {
            tokens_.take();
        }
    }

    /// `copy = mpc`. Returns false if the right side is no structure.
    bool copy_structure(const std::string& target) {
        const std::string source = std::string(tokens_.peek().text) + ".";
        std::vector<std::pair<std::string, MatlabMatrix>> fields;
        for (const auto& [name, matrix] : variables_.matrices) {
            if (!name.starts_with(source)) continue;
            expression_.spend(matrix.values.size());
            fields.emplace_back(target + "." + name.substr(source.size()), matrix);
        }
        if (fields.empty()) return false;
        tokens_.take();
        std::erase_if(variables_.matrices,
                      [&](const auto& entry) { return entry.first.starts_with(target + "."); });
        variables_.matrices.insert(fields.begin(), fields.end());
        if (names_.contains(source)) {
            expression_.spend(names_[source].size());
            names_[target + "."] = names_[source];
        }
        return true;
    }

    [[noreturn]] void refuse(std::string_view what) const {
        tokens_.fail(
            fmt::format("cannot evaluate '{:.40}', which may change the data. Run the file "
                        "in MATPOWER and import what savecase writes",
                        what));
    }

    /// Returns the statement's last token.
    std::string_view skip_statement() {
        std::string_view last;
        for (int depth = 0; depth > 0 || !at_statement_end(); last = tokens_.take().text) {
            if (tokens_.at(Type::end)) tokens_.fail_expecting("a closing bracket");
            depth += static_cast<int>(tokens_.at_symbol("([{")) -
                     static_cast<int>(tokens_.at_symbol(")]}"));
        }
        return last;
    }

    void statement() {
        if (tokens_.at_symbol("[")) {
            const std::string_view function = skip_statement();
            if (!function.starts_with("idx_")) refuse(function);
            return;
        }
        if (!tokens_.at(Type::name)) tokens_.fail_expecting("a statement such as 'mpc.bus = ['");
        const std::string_view word = tokens_.take().text;
        if (word == "function") {
            function_heading();
        } else if (is_one_of(word, {"end", "endfunction", "define_constants", "clc"})) {
            skip_statement();
        } else if (word == "return") {
            returned_ = true;
        } else if (word == "if") {
            if (expression_.scalar() == 0) skip_block();
        } else {
            assignment(word);
        }
    }

    void skip_block() {
        for (int depth = 1; depth > 0; skip_statement()) {
            if (tokens_.at(Type::end)) tokens_.fail_expecting("'end'");
            while (at_statement_end() && !tokens_.at(Type::end)) tokens_.take();
            const std::string_view word = tokens_.peek().text;
            if (depth == 1 && word.starts_with("else")) refuse(word);
            if (is_one_of(word, {"if", "for", "while", "switch", "try"})) ++depth;
            if (word == "end") --depth;
        }
    }

    void assignment(std::string_view target) {
        const std::string name(target);
        const std::string_view field = target.substr(target.find('.') + 1);
        const bool is_field = field.size() < target.size();
        if (field == "bus_name" && tokens_.accept("=")) {
            read_bus_names(names_[name.substr(0, name.size() - field.size())]);
        } else if (is_field && !is_one_of(field, {"baseMVA", "bus", "gen", "branch", "dcline"})) {
            if (!tokens_.at_symbol("=({")) refuse(target);
            variables_.skipped.push_back(name);
            skip_statement();
        } else if (tokens_.at_symbol("(") && variables_.matrices.contains(name)) {
            assign_part(variables_.matrices[name]);
        } else if (!tokens_.accept("=")) {
            refuse(target);
        } else if (tokens_.accept("[")) {
            variables_.matrices[name] = matrix();
        } else if (!copy_structure(name)) {
            const int line = tokens_.peek().line;
            variables_.matrices[name] = MatlabMatrix{1, {expression_.scalar()}, {line}};
        }
    }

    void assign_part(MatlabMatrix& target) {
        const auto places = expression_.selection(target);
        tokens_.expect("=");
        const auto values = expression_.sum();
        if (values.size() != 1 && values.size() != places.size()) {
            tokens_.fail(
                fmt::format("{} values cannot fill {} places", values.size(), places.size()));
        }
        for (std::size_t k = 0; k < places.size(); ++k) {
            target.values[places[k]] = values[k % values.size()];
        }
    }

    void read_bus_names(std::vector<std::string>& names) {
        names.clear();
        tokens_.expect("{");
        while (!tokens_.accept("}")) {
            if (tokens_.at(Type::end)) {
                variables_.ends_in_bus_names = true;
                return;
            }
            const MatlabToken token = tokens_.take();
            if (token.type == Type::text && names.size() < max_records) {
                names.emplace_back(trim(token.text));
            }
        }
    }

    MatlabMatrix matrix() {
        MatlabMatrix result;
        while (!tokens_.accept("]")) {
            if (tokens_.at(Type::end)) tokens_.fail_expecting("']'");
            if (at_statement_end()) {
                tokens_.take();
            } else {
                read_row(result);
            }
        }
        return result;
    }

    void read_row(MatlabMatrix& matrix) {
        matrix.lines.push_back(tokens_.peek().line);
        if (matrix.rows() > max_records) {
            tokens_.fail(
                fmt::format("the table has more than {} rows, which is the limit", max_records));
        }
        std::size_t count = 0;
        for (; !at_statement_end() && !tokens_.at_symbol("]"); ++count) {
            matrix.values.push_back(expression_.scalar(true));
            tokens_.accept(",");
        }
        if (matrix.rows() == 1) matrix.columns = count;
        if (count == matrix.columns) return;
        if (tokens_.at(Type::end)) tokens_.fail_expecting("the rest of the row");
        tokens_.fail(
            fmt::format("this row has {} values, but the table's first has {}; look for a "
                        "missing value or a decimal comma",
                        count, matrix.columns));
    }

    MatlabTokens tokens_;
    MatlabVariables variables_;
    MatlabExpression expression_{tokens_, variables_};
    std::string structure_ = "mpc";
    std::map<std::string, std::vector<std::string>> names_;  ///< of buses, by structure and its dot
    bool started_ = false, returned_ = false;
};

}  // namespace

MatlabVariables evaluate_matlab(std::string_view text, const std::string& file) {
    return MatlabScript(text, file).run();
}

}  // namespace gridwave::importing
