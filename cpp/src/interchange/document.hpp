// JSON text as a tree. Only document.cpp sees the parser.
//
// The parser's own tree allocates in its destructor, so running out of memory would end the host.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace gdmocde::detail {

struct Json;
using JsonList = std::vector<Json>;
using JsonObject = std::vector<std::pair<std::string, Json>>;

struct Json {
    /// A whole number of 0 or more is kept exactly, as a seed needs all 64 bits.
    std::variant<std::monostate, bool, double, std::uint64_t, std::string, JsonList, JsonObject>
        value;

    template <class Kind>
    [[nodiscard]] const Kind* as() const {
        return std::get_if<Kind>(&value);
    }
    /// An object's member. Null counts as missing.
    [[nodiscard]] const Json* find(std::string_view key) const;
    /// An object's member if it is text, else "".
    [[nodiscard]] std::string text(std::string_view key) const;
};

/// A result holds many schedules, each as large as its case.
inline constexpr std::uint64_t result_size_factor = 1000;

/// Reads text within the limits of docs/case-format.md, times `size_factor`. Throws InputError,
/// which calls the text `what`.
Json parse_json(std::string_view text, const std::string& what, std::uint64_t size_factor = 1);

/// A short form of a value, for a message.
std::string shown(const Json& json);
std::string shown(const std::string& text);

/// The bytes of a UTF-8 character after its first have this form.
constexpr bool continues_character(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

/// The text without the byte-order mark that some editors put before it.
std::string_view without_mark(std::string_view text);

} // namespace gdmocde::detail
