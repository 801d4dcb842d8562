#include "networks/case/yaml_events.hpp"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <array>
#include <istream>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "networks/case/limits.hpp"
#include "networks/case/yaml_source.hpp"
#include "networks/case/yaml_syntax.hpp"

namespace gridwave {
namespace {

/// Hands text to yaml-cpp. After a bracket that may be a key, that library holds every token until
/// the bracket closes, so the text is cut short before the tokens fill a gigabyte.
class BoundedFeed final : public std::streambuf {
public:
    explicit BoundedFeed(std::string_view text) : rest_(text) {}

    void note_progress() { held_tokens_ = 0; }
    [[nodiscard]] bool is_cut() const { return cut_; }

private:
    int_type underflow() override {
        constexpr std::size_t piece_bytes = 4096;
        cut_ = cut_ || held_tokens_ > 3 * limits::yaml_values;
        if (cut_ || rest_.empty()) return traits_type::eof();
        piece_ = rest_.substr(0, piece_bytes);
        rest_.remove_prefix(piece_.size());
        for (const char c : piece_) held_tokens_ += most_tokens(c);
        setg(piece_.data(), piece_.data(), piece_.data() + piece_.size());
        return traits_type::to_int_type(piece_[0]);
    }

    static std::size_t most_tokens(char c) {
        if (c == ',' || c == '[' || c == '{') return 3;
        return std::string_view("]}:?\"'&*!#").find(c) != std::string_view::npos ? 2 : 0;
    }

    std::string_view rest_;
    std::string piece_;
    std::size_t held_tokens_ = 0;
    bool cut_ = false;
};

/// Whether the quotation that `text` starts with has an end.
bool is_closed(std::string_view text) {
    const char quote = text[0];
    for (std::size_t k = 1; k < text.size(); ++k) {
        if (text.substr(k).starts_with(quote == '"' ? "\\" : "''")) {
            ++k;
        } else if (text[k] == quote) {
            return true;
        }
    }
    return false;
}

YamlNode::Style style_of(std::string_view written) {
    using enum YamlNode::Style;
    if (written.starts_with('"') || written.starts_with('\'')) return quoted;
    if (written.starts_with('|')) return literal;
    return written.starts_with('>') ? folded : plain;
}

/// Turns yaml-cpp's calls into events, and refuses what that library lets pass.
class EventReader final : public YAML::EventHandler {
public:
    using Taker = std::function<void(YamlEvent&&)>;

    /// `text` is the source's own, or the start of it.
    EventReader(const YamlSource& source, std::string_view text, Taker take)
        : source_(source), text_(text), feed_(text), take_(std::move(take)) {}

    std::optional<SyntaxFault> read() {
        std::optional<SyntaxFault> fault;
        try {
            std::istream stream(&feed_);
            stream.exceptions(std::ios::badbit);
            for (YAML::Parser parser(stream); parser.HandleNextDocument(*this);) ++documents_;
        } catch (const YAML::Exception& error) {
            fault = {position_of(error.mark), error.msg};
            if (in_brackets()) fault->open_bracket = open_.back().position;
            if (error.msg == YAML::ErrorMsg::END_OF_MAP && stands_as_key(fault->position)) {
                fault->complaint = missing_colon;
            }
        }
        if (feed_.is_cut()) throw too_many_values(source_.place(last_delivered_));
        return fault;
    }

private:
    struct Open {
        std::size_t position;
        bool is_map;
        bool flow;
        std::size_t indent;     ///< of a list with dashes
        std::size_t items = 0;  ///< keys count too
        std::size_t last_item = 0;
    };

    static std::size_t position_of(const YAML::Mark& mark) {
        return static_cast<std::size_t>(std::max(mark.pos, 0));
    }

    [[noreturn]] static void refuse(std::size_t position, const char* complaint) {
        YAML::Mark mark;
        mark.pos = static_cast<int>(position);
        throw YAML::ParserException(mark, complaint);
    }

    [[nodiscard]] bool in_brackets() const { return !open_.empty() && open_.back().flow; }
    [[nodiscard]] bool awaits_value() const {
        return !open_.empty() && open_.back().is_map && open_.back().items % 2 == 1;
    }

    [[nodiscard]] int column(std::size_t position) const { return source_.place(position).column; }
    [[nodiscard]] bool stands_as_key(std::size_t position) const {
        return !open_.empty() && source_.from(position).find_first_of("-,|>") != 0 &&
               column(position) == column(source_.after_properties(open_.back().position));
    }

    void OnDocumentStart(const YAML::Mark& mark) override {
        const std::size_t position = position_of(mark);
        if (documents_ == 0 || source_.from(position).starts_with("---")) return;
        const std::size_t directive = text_.find("\n%", last_delivered_);
        if (directive < position) refuse(directive + 1, "a comment starts with '#', not '%'");
        refuse(position, "text after the end of the document");
    }
    void OnDocumentEnd() override {}

    void OnAnchor(const YAML::Mark& /*mark*/, const std::string& name) override { anchor_ = name; }

    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        add_item(position_of(mark), {.type = YamlEvent::Type::alias, .text = names_[anchor]});
    }

    /// yaml-cpp reports `null` and a missing value alike, the latter at the next token or at its
    /// key.
    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        std::size_t position = position_of(mark);
        const bool at_key = awaits_value() && position == open_.back().last_item;
        if (at_key && !in_brackets()) refuse(position, missing_colon);

        const std::string_view rest = source_.from(source_.after_properties(position));
        const std::string_view word = rest.substr(0, rest.find_first_of(" \t\n,:]}"));
        const std::string_view after = rest.substr(word.size());
        const bool is_key =
            after.substr(std::min(after.find_first_not_of(" \t"), after.size())).starts_with(':');
        const bool awaits_key = !open_.empty() && open_.back().is_map && !awaits_value();
        const bool spelled = (word == "~" || word == "null" || word == "Null" || word == "NULL") &&
                             !at_key && (!is_key || awaits_key);
        if (!spelled && anchor == YAML::NullAnchor && !awaits_value() && !open_.empty()) {
            if (in_brackets()) refuse(position, "no entry can start here");
            if (!awaits_key) position = after_last_dash();
        }
        add_item(position,
                 {.text = std::string(spelled ? word : ""), .anchor = take_anchor(anchor)});
    }

    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& value) override {
        const std::size_t position = position_of(mark);
        const std::size_t start = std::min(source_.after_properties(position), text_.size());
        const std::string_view written = text_.substr(start);
        const YamlNode::Style style = style_of(written);
        if (style == YamlNode::Style::quoted && !is_closed(written)) refuse(start, missing_quote);
        const bool plain = style == YamlNode::Style::plain;
        if (plain && in_brackets() && value.ends_with(':') && !awaits_value()) {
            refuse(start + value.size() - 1, missing_colon);
        }
        if (plain && YamlSource::is_alias_key(value)) {
            add_item(position, {.type = YamlEvent::Type::alias, .text = value.substr(1)});
            return;
        }
        const Location text_where = place_of_text(start, style, value);
        add_item(position, {.text = YamlSource::restored(value),
                            .anchor = take_anchor(anchor),
                            .tag = stated(tag),
                            .style = style,
                            .text_line = text_where.line,
                            .text_column = text_where.column});
    }

    /// Nowhere, unless the lines of `value` stand in the source as they are.
    [[nodiscard]] Location place_of_text(std::size_t start, YamlNode::Style style,
                                         std::string_view value) const {
        using enum YamlNode::Style;
        if (style == plain || style == quoted) {
            const std::size_t first = start + (style == quoted ? 1 : 0);
            return text_.substr(first).starts_with(value) ? source_.place(first) : Location{};
        }
        const std::size_t header_end = text_.find('\n', start);
        const std::size_t letter = text_.find_first_not_of(" \n", header_end);
        const std::size_t lead = value.find_first_not_of(" \n");
        if (style == folded || letter == text_.npos || lead == value.npos) return {};
        // All lines lose the same indentation, which the first letter shows.
        const std::size_t kept_spaces = lead - (value.rfind('\n', lead) + 1);
        Location place = source_.place(header_end + 1);
        place.column = column(letter - kept_spaces);
        return place;
    }

    void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value style) override {
        begin(YamlEvent::Type::list, position_of(mark), tag, anchor, style);
    }
    void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value style) override {
        begin(YamlEvent::Type::map, position_of(mark), tag, anchor, style);
    }
    void OnSequenceEnd() override { end(); }
    void OnMapEnd() override { end(); }

    static std::string stated(const std::string& tag) {
        return tag == "?" ? "" : YamlSource::restored(tag);
    }

    std::string take_anchor(YAML::anchor_t anchor) {
        if (anchor == YAML::NullAnchor) return {};
        return names_[anchor] = std::exchange(anchor_, {});
    }

    /// Where the next item of the innermost list would be, if it were not missing.
    [[nodiscard]] std::size_t after_last_dash() const {
        const Open& list = open_.back();
        if (list.items == 0) return source_.after_properties(list.position) + 1;
        const std::string dash = '\n' + std::string(list.indent, ' ') + '-';
        return std::min(text_.find(dash, list.last_item), text_.size()) + dash.size();
    }

    void begin(YamlEvent::Type type, std::size_t position, const std::string& tag,
               YAML::anchor_t anchor, YAML::EmitterStyle::value style) {
        if (open_.size() >= limits::yaml_depth) throw nested_too_deeply(source_.place(position));
        const bool flow = style == YAML::EmitterStyle::Flow || in_brackets();
        add_item(position,
                 {.type = type, .anchor = take_anchor(anchor), .tag = stated(tag), .flow = flow});
        const bool is_map = type == YamlEvent::Type::map;
        const int indent = is_map || flow ? 0 : column(source_.after_properties(position)) - 1;
        open_.push_back({position, is_map, flow, static_cast<std::size_t>(indent)});
    }

    void end() {
        open_.pop_back();
        deliver({.type = YamlEvent::Type::close});
    }

    void add_item(std::size_t position, YamlEvent&& event) {
        const bool is_written = event.type != YamlEvent::Type::scalar || !event.text.empty();
        if (is_written && !in_brackets() && source_.follows_tab_indent(position)) {
            refuse(position, tab_indent);
        }
        if (!open_.empty()) {
            ++open_.back().items;
            open_.back().last_item = position;
        }
        if (!feed_.is_cut()) last_delivered_ = position;
        event.where = source_.place(last_delivered_);
        deliver(std::move(event));
    }

    void deliver(YamlEvent&& event) {
        feed_.note_progress();
        if (!feed_.is_cut()) take_(std::move(event));
    }

    const YamlSource& source_;
    std::string_view text_;
    BoundedFeed feed_;
    Taker take_;
    std::vector<Open> open_;
    std::string anchor_;
    std::unordered_map<YAML::anchor_t, std::string> names_;
    std::size_t last_delivered_ = 0;
    int documents_ = 0;
};

bool is_bad_escape(const SyntaxFault& fault) {
    using namespace YAML::ErrorMsg;
    return std::ranges::any_of(
        std::array{INVALID_ESCAPE, INVALID_HEX, INVALID_UNICODE},
        [&](const char* start) { return fault.complaint.starts_with(start); });
}

/// yaml-cpp looks far ahead, and may stumble there before it reports a missing bracket, colon or
/// quote. Reading only the text before the fault brings such a cause to light.
SyntaxFault first_cause(const YamlSource& source, SyntaxFault fault) {
    const bool in_quotes = is_bad_escape(fault);
    if (in_quotes) fault.complaint = bad_escape;  // its own would quote one byte of a character
    const std::size_t end =
        in_quotes ? source.text().rfind('\\', fault.position - 2) : fault.position;
    const std::string before = std::string(source.text().substr(0, end)) + '\n';
    const auto earlier = EventReader(source, before, [](YamlEvent&& /*event*/) {}).read();
    if (!earlier) return fault;
    if (earlier->position >= end) {
        fault.open_bracket = earlier->open_bracket;
    } else if (in_quotes && earlier->complaint == missing_quote) {
        fault = {earlier->position, bad_escape, earlier->open_bracket};
    } else {
        fault = *earlier;
    }
    return fault;
}

}  // namespace

void read_yaml_events(std::string_view text, const Location& origin, bool has_lines,
                      const std::function<void(YamlEvent&&)>& take) {
    const YamlSource source(text, origin, has_lines);
    if (const auto fault = EventReader(source, source.text(), take).read()) {
        throw explain(source, first_cause(source, *fault));
    }
}

InputError too_many_values(const Location& where) {
    return {where, fmt::format("too large: with includes and aliases expanded, the limit is {} "
                               "values and {} MB",
                               limits::yaml_values, limits::yaml_bytes / 1'000'000)};
}

InputError nested_too_deeply(const Location& where) {
    return {where, fmt::format("lists and maps are nested deeper than the limit of {}",
                               limits::yaml_depth)};
}

}  // namespace gridwave
