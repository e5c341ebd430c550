// Reads JSON's values as the members of the public structs, and records what is wrong with them in
// the words that Python uses.
#pragma once

#include "input/result_fields.hpp"
#include "interchange/document.hpp"

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

namespace gdmocde::detail {

using Words = std::vector<std::string>;

/// A number that could not be read. Later checks pass over what depends on it.
inline constexpr double unread = std::numeric_limits<double>::quiet_NaN();

/// The one of `choices` that `word` is most likely a misspelling of, or "".
std::string closest_word(const std::string& word, const Words& choices);

/// Reads the value of one field.
class ValueReader {
  public:
    ValueReader(std::vector<Fault>& faults, std::string plant, std::string field)
        : faults_(faults), plant_(std::move(plant)), field_(std::move(field)),
          first_fault_(faults.size()) {}

    void fault(const std::string& cause, std::size_t period = 0);

    void read(const Json& given, double& number);
    void read(const Json& given, bool& flag);
    void read(const Json& given, std::string& text);
    void read(const Json& given, Words& texts);
    void read(const Json& given, std::vector<double>& list);
    void read(const Json& given, std::array<double, 2>& pair);
    void read(const Json& given, Pairs& pairs);
    void read(const Json& given, Table& matrix);
    void read(const Json& given, Series& series);
    void read(const Json& given, NumberOrList& limit);
    void read(const Json& given, NumberOrSteps& start);

    /// One number a period.
    std::vector<double> by_period(const Json& given);
    std::uint64_t whole(const Json& given, std::uint64_t most);
    /// The position of the given word among `allowed`.
    std::size_t choice(const Json& given, const Words& allowed);
    /// A list's items; none if it is no list. `what` completes "must be a list".
    const JsonList& items(const Json& given, const char* what = "");
    bool is_object(const Json& given);

  private:
    double number(const Json& given, std::size_t period = 0, const std::string& position = "");
    std::vector<double> numbers(const JsonList& items, const std::string& row);
    [[nodiscard]] bool has_enough_faults() const;

    std::vector<Fault>& faults_;
    std::string plant_, field_;
    std::size_t first_fault_;
};

} // namespace gdmocde::detail
