// Collects what is wrong with the input, so that one message can list all of it.
#pragma once

#include "gdmocde/validate.hpp"

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace gdmocde::detail {

/// What a number may be. An upper limit may also be `unlimited`.
enum class Range { any, non_negative, positive, upper_limit, positive_limit };

class Faults {
  public:
    explicit Faults(std::vector<Fault> found = {}) : found_(std::move(found)) {}

    /// The plant that the next faults belong to.
    void about(const std::string& plant) { plant_ = plant; }
    void add(const std::string& field, const std::string& cause, std::size_t period = 0);

    /// Each of these records a fault and returns false, or returns true.
    bool number(const std::string& field, double value, Range range = Range::any,
                std::size_t period = 0);
    bool values(const std::string& field, const std::vector<double>& list, std::size_t periods,
                Range range = Range::any);
    bool series(const std::string& field, const Series& series, std::size_t periods, Range range);
    bool ordered(const std::string& low_field, double low, const std::string& high_field,
                 double high, std::size_t period = 0);

    [[nodiscard]] bool empty() const { return found_.empty(); }
    std::vector<Fault> take() { return std::move(found_); }
    /// Throws InputError if there is any fault.
    void raise();

  private:
    std::vector<Fault> found_;
    std::string plant_;
    std::size_t repeats_ = 0;
};

/// Checks a schedule's shape and numbers. `prefix` goes before the name of each table.
void check_schedule(Faults& faults, const Case& system, const Schedule& schedule,
                    const std::string& prefix);

} // namespace gdmocde::detail
