#include "interchange/values.hpp"

#include "support/text.hpp"

#include <algorithm>
#include <cmath>
#include <locale>
#include <sstream>

namespace gdmocde::detail {
namespace {

constexpr std::size_t most_list_items = 100'000;
constexpr std::size_t most_name_characters = 200;
constexpr std::size_t most_prose_characters = 10'000;
/// A series that is wrong throughout is listed for a day's worth of periods.
constexpr std::size_t most_faults_in_a_list = 24;

char lower_case(char letter) {
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

/// The share of the two words' letters that they have in common and in order.
double likeness(const std::string& first, const std::string& second) {
    std::vector<std::size_t> common(second.size() + 1);
    for (const char letter : first) {
        const std::vector<std::size_t> before = common;
        for (std::size_t k = 0; k < second.size(); ++k)
            common[k + 1] = lower_case(letter) == lower_case(second[k])
                                ? before[k] + 1
                                : std::max(before[k + 1], common[k]);
    }
    return 2 * static_cast<double>(common.back()) /
           static_cast<double>(first.size() + second.size());
}

/// A number that a spreadsheet has put in quotes, or NaN.
double numeral(const std::string& text) {
    if (text.find_first_not_of(" +-.0123456789eE") != std::string::npos) return unread;
    std::istringstream in(text);
    in.imbue(std::locale::classic());
    double number = 0;
    char extra = 0;
    return in >> number && !(in >> extra) ? number : unread;
}

} // namespace

std::string closest_word(const std::string& word, const Words& choices) {
    constexpr std::size_t longest_compared = 80;
    double best = 0.7; // Below this a suggestion misleads more often than it helps.
    std::string closest;
    for (const std::string& choice : choices) {
        const double found = likeness(word.substr(0, longest_compared), choice);
        if (found < best) continue;
        best = found;
        closest = choice;
    }
    return closest;
}

void ValueReader::fault(const std::string& cause, std::size_t period) {
    if (has_enough_faults()) return;
    faults_.push_back({plant_, field_, period, cause});
    if (has_enough_faults()) faults_.push_back({plant_, field_, 0, "later faults are not listed"});
}

bool ValueReader::has_enough_faults() const {
    return faults_.size() >= first_fault_ + most_faults_in_a_list;
}

double ValueReader::number(const Json& given, std::size_t period, const std::string& position) {
    if (const auto* real = given.as<double>()) return *real;
    if (const auto* whole = given.as<std::uint64_t>()) return static_cast<double>(*whole);
    const auto* flag = given.as<bool>();
    if (flag != nullptr && (field_ == "online" || field_ == "must_run")) return *flag ? 1 : 0;
    const auto* text = given.as<std::string>();
    const double quoted = text == nullptr ? unread : numeral(*text);
    if (std::isnan(quoted))
        fault(position + "must be a number, not " + (text == nullptr ? "" : "the text ") +
                  shown(given),
              period);
    return quoted;
}

std::uint64_t ValueReader::whole(const Json& given, std::uint64_t most) {
    const auto* count = given.as<std::uint64_t>();
    if (count != nullptr && *count <= most) return *count;
    if (count == nullptr)
        fault("must be a whole number, 0 or more, not " + shown(given));
    else
        fault("must be at most " + std::to_string(most) + ", not " + shown(given));
    return 0;
}

std::size_t ValueReader::choice(const Json& given, const Words& allowed) {
    const auto* text = given.as<std::string>();
    if (text == nullptr) {
        fault("must be text, not " + shown(given));
        return 0;
    }
    const auto found = std::find(allowed.begin(), allowed.end(), *text);
    if (found != allowed.end()) return static_cast<std::size_t>(found - allowed.begin());
    std::string cause = "is " + shown(given) + "; it must be " + shown(allowed[0]);
    for (std::size_t k = 1; k < allowed.size(); ++k) cause += " or " + shown(allowed[k]);
    const std::string meant = allowed.size() > 1 ? closest_word(*text, allowed) : "";
    fault(meant.empty() ? cause : cause + "; did you mean " + shown(meant) + "?");
    return 0;
}

const JsonList& ValueReader::items(const Json& given, const char* what) {
    static const JsonList none;
    const auto* list = given.as<JsonList>();
    if (list == nullptr)
        fault(std::string("must be a list") + what + ", not " + shown(given));
    else if (list->size() > most_list_items)
        fault("has more than " + rounded(most_list_items, 1) + " values");
    else
        return *list;
    return none;
}

bool ValueReader::is_object(const Json& given) {
    if (given.as<JsonObject>() != nullptr) return true;
    fault("must be an object with named fields, not " + shown(given));
    return false;
}

std::vector<double> ValueReader::by_period(const Json& given) {
    std::vector<double> list;
    for (const Json& item : items(given)) list.push_back(number(item, list.size() + 1));
    return list;
}

std::vector<double> ValueReader::numbers(const JsonList& items, const std::string& row) {
    std::vector<double> list;
    list.reserve(items.size());
    for (const Json& item : items)
        list.push_back(number(item, 0, row + "value " + std::to_string(list.size() + 1) + " "));
    return list;
}

void ValueReader::read(const Json& given, double& number) { number = this->number(given); }

void ValueReader::read(const Json& given, bool& flag) {
    if (const auto* truth = given.as<bool>()) {
        flag = *truth;
        return;
    }
    const auto* whole = given.as<std::uint64_t>();
    const auto* real = given.as<double>();
    flag = (whole != nullptr && *whole == 1) || (real != nullptr && *real == 1);
    const bool zero = (whole != nullptr && *whole == 0) || (real != nullptr && *real == 0);
    if (!flag && !zero) fault("must be true or false, not " + shown(given));
}

void ValueReader::read(const Json& given, std::string& text) {
    const auto* found = given.as<std::string>();
    if (found == nullptr) return fault("must be text, not " + shown(given));
    const bool prose = field_ == "source" || field_ == "notes" || field_ == "message";
    const std::size_t most = prose ? most_prose_characters : most_name_characters;
    const std::size_t characters =
        found->size() - std::count_if(found->begin(), found->end(), continues_character);
    const auto unprintable = [](unsigned char byte) {
        return byte < ' ' && byte != '\t' && byte != '\n' && byte != '\r';
    };
    if (characters > most)
        fault("has " + rounded(static_cast<double>(characters), 1) + " characters; the limit is " +
              rounded(static_cast<double>(most), 1));
    else if (std::any_of(found->begin(), found->end(), unprintable))
        fault("holds an unprintable character: " + shown(given));
    else if (found->find_first_not_of(" \t\r\n") != std::string::npos)
        text = *found;
}

void ValueReader::read(const Json& given, Words& texts) {
    for (const Json& item : items(given)) read(item, texts.emplace_back());
}

void ValueReader::read(const Json& given, std::vector<double>& list) {
    list = field_ == "load" ? by_period(given) : numbers(items(given), "");
}

void ValueReader::read(const Json& given, std::array<double, 2>& pair) {
    const auto* list = given.as<JsonList>();
    if (list == nullptr || list->size() != 2)
        return fault("must be a pair of numbers, not " + shown(given));
    pair = {number(list->front()), number(list->back())};
}

void ValueReader::read(const Json& given, Pairs& pairs) {
    std::size_t position = 0;
    for (const Json& item : items(given)) {
        const std::string entry = "entry " + std::to_string(++position);
        const auto* list = item.as<JsonList>();
        if (list == nullptr) {
            fault(entry + " must be a list of numbers, not " + shown(item));
        } else if (list->size() != 2) {
            fault(entry + " must be a pair of numbers, not " + shown(item));
        } else {
            const std::vector<double> pair = numbers(*list, entry + ": ");
            pairs.push_back({pair[0], pair[1]});
        }
    }
}

void ValueReader::read(const Json& given, Table& matrix) {
    std::size_t position = 0;
    for (const Json& item : items(given)) {
        const std::string entry = "entry " + std::to_string(++position);
        if (const auto* row = item.as<JsonList>())
            matrix.push_back(numbers(*row, entry + ": "));
        else
            fault(entry + " must be a list of numbers, not " + shown(item));
    }
}

void ValueReader::read(const Json& given, Series& series) {
    series = given.as<JsonList>() == nullptr ? Series(number(given)) : Series(by_period(given));
}

void ValueReader::read(const Json& given, NumberOrList& limit) {
    if (given.as<JsonList>() == nullptr) return read(given, limit.number);
    limit.list = by_period(given);
    if (limit.list.empty()) fault("needs one value for each period, got 0");
}

void ValueReader::read(const Json& given, NumberOrSteps& start) {
    if (given.as<JsonList>() == nullptr)
        start.steps = {{0, number(given)}};
    else
        read(given, start.steps);
}

} // namespace gdmocde::detail
