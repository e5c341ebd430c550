// Collects what is wrong with the input, so that one message can list all of it.
#pragma once

#include "gdmocde/validate.hpp"

#include <cstddef>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace gdmocde::detail {

/// What a field's numbers may be: always finite, except that a limit may be `unlimited`.
enum class Range {
    any,
    non_negative,
    positive,
    any_limit,
    upper_limit, ///< At least 0.
    positive_limit,
    share, ///< From 0 to 1.
    positive_share,
    state,     ///< 0 or 1.
    intervals, ///< Pairs of a low and a high end.
    curve,     ///< Pairs by rising output.
};

class Faults {
  public:
    explicit Faults(std::vector<Fault> found = {}) : found_(std::move(found)) {}

    /// The plant that the next faults belong to.
    void about(const std::string& plant);
    void add(const std::string& field, const std::string& cause, std::size_t period = 0);
    /// Whether none of these fields has had a fault since `about`.
    [[nodiscard]] bool sound(std::initializer_list<std::string> fields) const;

    /// Each of these records a fault and returns false, or returns true.
    bool number(const std::string& field, double value, Range range = Range::any,
                std::size_t period = 0);
    bool values(const std::string& field, const std::vector<double>& list, std::size_t periods,
                Range range = Range::any);
    bool ordered(const std::string& low_field, double low, const std::string& high_field,
                 double high, std::size_t period = 0);

    [[nodiscard]] bool empty() const { return found_.empty(); }
    std::vector<Fault> take() { return std::move(found_); }
    /// Throws InputError if there is any fault.
    void raise();

  private:
    std::vector<Fault> found_;
    std::string plant_;
    std::set<std::string> unsound_;
    std::size_t repeats_ = 0;
};

/// Checks a schedule's shape and numbers. `prefix` goes before the name of each table.
void check_schedule(Faults& faults, const Case& system, const Schedule& schedule,
                    const std::string& prefix);

} // namespace gdmocde::detail
