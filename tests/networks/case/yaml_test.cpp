#include <doctest/doctest.h>

#include "networks/case/yaml_parser.hpp"

using namespace gridwave;

namespace {

/// "line:column" of the letter X in the text under the key `a`.
std::string place_of_x(const char* text, YamlNode::Style style) {
    YamlAllowance allowance;
    const YamlNode root = parse_yaml(text, "f", allowance);
    const YamlNode& node = *root.find("a");
    CHECK(node.style == style);
    const Location where = node.where_in_text(node.text.find('X'));
    return std::to_string(where.line) + ":" + std::to_string(where.column);
}

}  // namespace

TEST_CASE("a letter in a scalar's text is traced to its line and column") {
    using enum YamlNode::Style;
    CHECK(place_of_x("a: é + X", plain) == "1:8");
    CHECK(place_of_x("a: &name\n  'é + X'", quoted) == "2:8");
    CHECK(place_of_x("a: |\n  z' = 1 # note\n\n    é = X\n", literal) == "4:9");
    CHECK(place_of_x("a: &name |-  # note\n\n \n    y\n    X", literal) == "5:5");
    CHECK(place_of_x("a: |2\n     y\n  X\n", literal) == "3:3");
    CHECK(place_of_x("b: &name |\n  X\na: *name\n", literal) == "2:3");
}

TEST_CASE("text that folding or an escape has moved is traced to its value") {
    using enum YamlNode::Style;
    CHECK(place_of_x("a: >\n  y\n  X\n", folded) == "1:4");
    CHECK(place_of_x("a: \"y\\nX\"", quoted) == "1:4");
    CHECK(place_of_x("a: y\n  X", plain) == "1:4");
}
