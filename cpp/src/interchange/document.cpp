#include "interchange/document.hpp"

#include "gdmocde/validate.hpp"
#include "support/text.hpp"

// Under another name, our copy of the parser can never be taken for a host's.
#define nlohmann gdmocde_nlohmann
#define JSON_NO_IO
#include <nlohmann/json.hpp>

#include <algorithm>
#include <unordered_set>

namespace gdmocde::detail {
namespace {

constexpr std::uint64_t most_json_bytes = 100'000'000;
constexpr std::uint64_t most_json_values = 6'500'000;
constexpr std::uint64_t most_json_containers = 1'500'000;
constexpr std::size_t most_json_nesting = 32;

std::string with_commas(std::uint64_t count) { return rounded(static_cast<double>(count), 1); }

/// Receives the parser's events, under the names that it fixes.
class TreeBuilder {
  public:
    TreeBuilder(std::string_view text, std::string what, std::uint64_t size_factor)
        : text_(text), what_(std::move(what)), size_factor_(size_factor) {}

    Json take() { return std::move(root_); }
    [[noreturn]] void refuse(const std::string& cause) const {
        throw InputError({{"", what_, 0, cause}});
    }

    bool null() { return add({}); }
    bool boolean(bool value) { return add({value}); }
    bool number_integer(std::int64_t value) { return add({static_cast<double>(value)}); }
    bool number_unsigned(std::uint64_t value) { return add({value}); }
    bool number_float(double value, const std::string& /*text*/) { return add({value}); }
    static bool binary(nlohmann::json::binary_t& /*bytes*/) { return false; }
    bool string(std::string& value) {
        count_container();
        return add({std::move(value)});
    }
    bool start_object(std::size_t /*size*/) { return open({JsonObject()}); }
    bool start_array(std::size_t /*size*/) { return open({JsonList()}); }
    bool key(std::string& name) {
        count_container();
        std::get<JsonObject>(open_.back().value).emplace_back(std::move(name), Json());
        return true;
    }
    bool end_object() {
        std::unordered_set<std::string_view> seen;
        for (const auto& member : std::get<JsonObject>(open_.back().value))
            if (!seen.insert(member.first).second)
                refuse("the key " + shown(member.first) + " is repeated" + in_named_object());
        return end_array();
    }
    bool end_array() {
        Json closed = std::move(open_.back());
        open_.pop_back();
        return add(std::move(closed));
    }
    [[noreturn]] bool parse_error(std::size_t bytes_read, const std::string& token,
                                  const std::exception& error) const {
        const std::size_t at = std::min(bytes_read - 1, text_.size());
        const std::string_view before = text_.substr(0, at);
        const auto line = std::count(before.begin(), before.end(), '\n') + 1;
        const std::size_t column = at - (before.rfind('\n') + 1) + 1;
        const std::string place =
            what_ + ", line " + std::to_string(line) + ", column " + std::to_string(column);
        throw InputError({{"", place, 0, "is not valid JSON: " + syntax_cause(at, token, error)}});
    }

  private:
    [[nodiscard]] std::string syntax_cause(std::size_t at, const std::string& token,
                                           const std::exception& error) const {
        if (at == text_.size()) return "it ends too early";
        const char found = text_[at];
        const std::size_t previous = text_.substr(0, at).find_last_not_of(" \t\r\n");
        const bool after_comma = previous != std::string_view::npos && text_[previous] == ',';
        if (found == '/' || found == '#') return "comments are not allowed";
        if (after_comma && (found == ']' || found == '}'))
            return "remove the comma before the closing bracket";
        if (found == '\'') return "text needs straight double quotes (\")";
        // The parser says: "[kind] ... while parsing value - the cause; last read: 'token'".
        const std::string message = error.what();
        const std::size_t dash = message.find(" - ");
        if (dash == std::string::npos) return "the number " + shown(token) + " is too large";
        const std::string cause = message.substr(dash + 3);
        return cause.substr(0, cause.find("; last read"));
    }

    [[nodiscard]] std::string in_named_object() const {
        const std::string name = open_.back().text("name");
        return name.empty() ? "" : " in " + shown(name);
    }

    void count_container() {
        if (++containers_ > most_json_containers * size_factor_)
            refuse("holds more than the limit of " +
                   with_commas(most_json_containers * size_factor_) + " lists, objects and texts");
    }

    bool open(Json container) {
        count_container();
        if (open_.size() == most_json_nesting)
            refuse("is nested deeper than the limit of " + with_commas(most_json_nesting) +
                   " levels");
        open_.push_back(std::move(container));
        return true;
    }

    bool add(Json item) {
        if (++values_ > most_json_values * size_factor_)
            refuse("holds more than the limit of " + with_commas(most_json_values * size_factor_) +
                   " values");
        if (open_.empty())
            root_ = std::move(item);
        else if (auto* list = std::get_if<JsonList>(&open_.back().value))
            list->push_back(std::move(item));
        else
            std::get<JsonObject>(open_.back().value).back().second = std::move(item);
        return true;
    }

    std::string_view text_;
    std::string what_;
    std::uint64_t size_factor_;
    std::uint64_t values_ = 0, containers_ = 0;
    JsonList open_;
    Json root_;
};

} // namespace

const Json* Json::find(std::string_view key) const {
    if (const auto* members = as<JsonObject>())
        for (const auto& [name, member] : *members)
            if (name == key) return member.as<std::monostate>() == nullptr ? &member : nullptr;
    return nullptr;
}

std::string Json::text(std::string_view key) const {
    const Json* member = find(key);
    const std::string* found = member == nullptr ? nullptr : member->as<std::string>();
    return found == nullptr ? "" : *found;
}

std::string_view without_mark(std::string_view text) {
    constexpr std::string_view mark = "\xEF\xBB\xBF";
    return text.substr(0, mark.size()) == mark ? text.substr(mark.size()) : text;
}

Json parse_json(std::string_view text, const std::string& what, std::uint64_t size_factor) {
    text = without_mark(text);
    TreeBuilder builder(text, what, size_factor);
    if (text.size() > most_json_bytes * size_factor)
        builder.refuse("is larger than the limit of " +
                       with_commas(most_json_bytes * size_factor / 1'000'000) + " MB");
    if (text.find_first_not_of(" \t\r\n") == std::string_view::npos) builder.refuse("is empty");
    // The parser would take a zero byte for the end of the text.
    if (text.find('\0') != std::string_view::npos)
        builder.refuse("is not JSON in UTF-8; `gdmocde convert IN OUT.json` writes a case as that");
    nlohmann::json::sax_parse(text.data(), text.data() + text.size(), &builder);
    return builder.take();
}

std::string shown(const std::string& text) {
    constexpr std::size_t most_shown = 60;
    std::size_t end = std::min(text.size(), most_shown);
    while (end > 0 && end < text.size() && continues_character(text[end])) --end;
    std::string brief = text.substr(0, end);
    for (char& byte : brief)
        if (static_cast<unsigned char>(byte) < ' ') byte = '?';
    return "'" + brief + (end < text.size() ? "...'" : "'");
}

std::string shown(const Json& json) {
    if (const auto* flag = json.as<bool>()) return *flag ? "true" : "false";
    if (const auto* number = json.as<double>()) return exact(*number);
    if (const auto* whole = json.as<std::uint64_t>()) return std::to_string(*whole);
    if (const auto* text = json.as<std::string>()) return shown(*text);
    if (const auto* list = json.as<JsonList>()) return "a list of " + with_commas(list->size());
    return json.as<JsonObject>() == nullptr ? "null" : "an object";
}

} // namespace gdmocde::detail

#undef nlohmann
