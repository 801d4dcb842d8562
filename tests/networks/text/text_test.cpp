#include <doctest/doctest.h>
#include <unistd.h>

#include "engine/error.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"

using namespace gridwave;
using namespace std::string_view_literals;

TEST_CASE("every encoding and line end decodes to the same text") {
    for (const auto bytes : {"5 \xC2\xB5s\n"sv, "\xEF\xBB\xBF\x35 \xC2\xB5s\r\n"sv, "5 \xB5s\r"sv,
                             "\xFF\xFE\x35\0 \0\xB5\0s\0\r\0\n\0"sv, "5\0 \0\xB5\0s\0\n\0"sv,
                             "\xFE\xFF\0\x35\0 \0\xB5\0s\0\n"sv, "5 \xB5s\r\n\x1A"sv}) {
        CHECK(decode_text(bytes, "f") == "5 µs\n");
    }
}

TEST_CASE("binary data is not text") {
    CHECK_THROWS_AS(decode_text("\x89HDF\r\n\x1A\n\0\0"sv, "f"), InputError);
    CHECK_THROWS_AS(decode_text("\xFF\xFE\x35"sv, "f"), InputError);
}

TEST_CASE("a written file reads back, within the size limit, and is safe from being the output") {
    namespace fs = std::filesystem;
    const fs::path folder = fs::temp_directory_path() / ("text-" + std::to_string(getpid()));
    fs::create_directory(folder);
    write_text(folder / "a", "first");
    fs::create_symlink("a", folder / "link");
    write_text(folder / "link", "second");
    CHECK(read_text(folder / "a", 6) == "second");
    CHECK_THROWS_AS(read_text(folder / "a", 5), InputError);
    CHECK_THROWS_AS(read_text(folder, 5), FileError);
    CHECK_THROWS_AS(write_text(folder / "none" / "a", ""), FileError);
    CHECK_THROWS_AS(refuse_to_overwrite(folder / "a", folder / "link"), InputError);
    CHECK_NOTHROW(refuse_to_overwrite(folder / "a", folder / "b"));
    fs::remove_all(folder);
}

TEST_CASE("a number is finite and fills its text") {
    CHECK(parse_number("+5E-5") == 5e-5);
    CHECK(parse_number("\u2212.5") == -0.5);
    for (const auto* text : {"", "1,5", "nan", "inf", "1e999", "0x10", "+-1", "1 "}) {
        CHECK_FALSE(parse_number(text).has_value());
    }
}

TEST_CASE("trimming takes no-break spaces too") {
    CHECK(std::string(trim(" \u00A0é b\t\u202F")) == "é b");
    CHECK(trim("\u00A0 ").empty());
}

TEST_CASE("only a near word is suggested") {
    CHECK(suggestion("epsilom", {"eta1", "epsilon"}) == "; did you mean 'epsilon'?");
    CHECK(suggestion("R", {"x", "r"}) == "; did you mean 'r'?");
    CHECK(suggestion("colour", {"x", "r"}).empty());
}

TEST_CASE("a star stands for any run of characters") {
    CHECK(matches("*.v", "pcc.v"));
    CHECK(matches("g*1*", "gen1"));
    CHECK_FALSE(matches("*.v", "pcc.va"));
    CHECK_FALSE(matches("ab*ba", "aba"));
}
