// From the bytes of a user's file to UTF-8.

#include <fmt/format.h>
#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <optional>

#include "engine/error.hpp"
#include "networks/text/text_file.hpp"

namespace gridwave {
namespace {

class Decoder {
public:
    explicit Decoder(const char* encoding) : converter_(iconv_open("UTF-8", encoding)) {
        if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
            throw FileError(fmt::format("this system cannot decode {} text", encoding));
        }
    }
    ~Decoder() { iconv_close(converter_); }
    Decoder(const Decoder&) = delete;
    Decoder& operator=(const Decoder&) = delete;

    /// Appends `bytes` as UTF-8 up to the first that is not valid, and returns how many it took.
    std::size_t append(std::string_view bytes, std::string& text) {
        char* in = const_cast<char*>(bytes.data());  // iconv only reads it
        std::size_t in_left = bytes.size();
        for (bool valid = true; valid && in_left > 0;) {
            char* out = block_.data();
            std::size_t out_left = block_.size();
            valid = iconv(converter_, &in, &in_left, &out, &out_left) != SIZE_MAX || errno == E2BIG;
            text.append(block_.data(), out);
        }
        return bytes.size() - in_left;
    }

private:
    iconv_t converter_;
    std::array<char, 16384> block_{};
};

/// The place of the first sequence for a code above U+10FFFF, or the size. glibc takes those for
/// UTF-8, and Chinese text in GBK has them.
std::size_t first_beyond_unicode(std::string_view bytes) {
    for (std::size_t k = 0; k < bytes.size(); ++k) {
        if (static_cast<unsigned char>(bytes[k]) >= 0xF4 && bytes.substr(k, 2) >= "\xF4\x90")
            return k;
    }
    return bytes.size();
}

/// Bytes that are not UTF-8 are Windows-1252. A file that two editors have saved holds both.
/// Other code pages use the five bytes that it lacks, which must not make a comment unreadable.
std::optional<std::string> to_utf8(std::string_view bytes, const char* marked) {
    Decoder decoder(marked ? marked : "UTF-8");
    std::optional<Decoder> legacy;
    std::string text;
    const bool is_wide = marked && marked != std::string_view("UTF-8");
    std::size_t end = is_wide ? bytes.size() : first_beyond_unicode(bytes);
    for (std::size_t at = 0;; ++at) {
        if (at > end) end = at + first_beyond_unicode(bytes.substr(at));
        at += decoder.append(bytes.substr(at, end - at), text);
        if (at == bytes.size()) return text;
        if (marked) return std::nullopt;
        if (!legacy) legacy.emplace("CP1252");
        if (legacy->append(bytes.substr(at, 1), text) == 0) text += unknown_character;
    }
}

/// The encoding that a byte-order mark, or the zero byte in a first Latin letter, gives away.
const char* marked_encoding(std::string_view bytes) {
    using namespace std::string_view_literals;
    if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
    if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
    if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
    if (bytes.starts_with("\xEF\xBB\xBF")) return "UTF-8";
    if (bytes.size() >= 2 && bytes[0] != 0 && bytes[1] == 0) return "UTF-16LE";
    if (bytes.size() >= 2 && bytes[0] == 0 && bytes[1] != 0) return "UTF-16BE";
    return nullptr;
}

void unify_line_ends(std::string& text) {
    std::size_t kept = 0;
    for (std::size_t k = 0; k < text.size(); ++k) {
        if (text[k] == '\r' && text[k + 1] == '\n') continue;
        text[kept++] = text[k] == '\r' ? '\n' : text[k];
    }
    text.resize(kept);
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& name) {
    auto text = to_utf8(bytes, marked_encoding(bytes));
    if (!text || text->find('\0') != std::string::npos) {
        throw InputError(Location::in(name),
                         "this is not a text file, or it is damaged; save it as UTF-8 text");
    }
    if (text->starts_with("\xEF\xBB\xBF")) text->erase(0, 3);
    if (text->ends_with('\x1A')) text->pop_back();  // the end-of-file mark of DOS programs
    unify_line_ends(*text);
    return std::move(*text);
}

}  // namespace gridwave
