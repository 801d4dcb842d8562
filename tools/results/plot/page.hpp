#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tools/results/plot/figure.hpp"

namespace gridwave {

/// One HTML file that needs no other. Its sections are data, which the scripts in page/ draw.
class Page {
public:
    void add_figure(const Figure& figure);
    void add_table(const std::string& title, const Table& table,
                   const std::vector<std::string>& failures);
    void add_sweep(const std::string& file, const Table& table);
    void add_diagram(const std::string& svg);
    /// The JSON of `modes` or `response`. Throws InputError for any other.
    void add_analysis(const std::string& file, std::string_view text);

    [[nodiscard]] std::string html(const std::string& title) const;

private:
    std::vector<std::string> sections_;  ///< as JSON
};

}  // namespace gridwave
