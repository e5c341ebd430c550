#pragma once

#include "nlp/program.hpp"

#include <vector>

namespace gdmocde::detail {

/// The lazy rows that one solve takes up.
class LazySelection {
  public:
    /// Begins with the rows that have a multiplier, and those that nearly bind at the point.
    LazySelection(const Program& program, const Point& start);

    /// In rising order.
    [[nodiscard]] std::vector<Program::Index> chosen() const;
    /// If x violates a row that is not chosen, adds each period's worst and returns true.
    bool add_violated(const std::vector<double>& x);
    /// Clears the multipliers of the rows that are far from binding, so that the next solve starts
    /// without them.
    void release_slack(Point& point);

  private:
    /// Sets each row's excess, and its strain: that as a share of the limit in question.
    void measure(const std::vector<double>& x);
    void add_strained(double least_strain);

    const Program& program_;
    std::vector<bool> is_chosen_;
    std::vector<double> excess_, strain_;
    Grid grid_;
};

} // namespace gdmocde::detail
