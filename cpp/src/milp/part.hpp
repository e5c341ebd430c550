// The part of a model that lies in some periods, with all else held. Cutting it out costs what the
// part holds, however long the horizon is.
#pragma once

#include "milp/model.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

namespace gdmocde::detail::milp {

/// The periods from `first` to `last`.
struct Window {
    int first, last;

    [[nodiscard]] bool holds(int period) const { return period >= first && period <= last; }
    [[nodiscard]] Window widened(int before, int after) const {
        return {first - before, last + after};
    }
};

struct Part {
    /// From the whole model's columns, or rows, to the part's. What `all` lacks at its end is 0.
    [[nodiscard]] static std::vector<double> gather(const std::vector<double>& all,
                                                    const std::vector<int>& origins);
    /// The costs and the guessed duals are the whole model's.
    [[nodiscard]] std::optional<Subproblem> presolved(const std::vector<double>& costs,
                                                      const std::vector<double>& duals) const {
        return presolve(model, gather(costs, columns), model.bounds(), gather(duals, rows));
    }

    Model model;                    ///< Without charges.
    std::vector<int> columns, rows; ///< Each one's index in the whole model.
};

class PartCutter {
  public:
    /// The model may gain rows and columns afterwards.
    explicit PartCutter(const Model& model);

    /// Calls visit(column) for those in the window, and for those of no period.
    template <class Visit>
    void each_column(Window window, const Visit& visit) const {
        for (const Entry& entry : by_period_[0]) visit(entry.index);
        const int last = std::min(window.last, by_period_.size() - 2);
        for (int period = std::max(window.first, 0); period <= last; ++period)
            for (const Entry& entry : by_period_[period + 1]) visit(entry.index);
        for (int j = by_column_.size(); j < length(model_.columns); ++j)
            if (const int period = model_.columns[j].period;
                period == shared || window.holds(period))
                visit(j);
    }

    /// Holds those columns to which `bounds_of` gives bounds, and the rows that they enter. Every
    /// other column keeps its value in x, and its rows count as met.
    [[nodiscard]] Part cut(Window window, const std::vector<double>& x,
                           const std::function<std::optional<Interval>(int)>& bounds_of) const;

  private:
    const Model& model_;
    int rows_;
    Matrix by_column_, by_period_;
};

} // namespace gdmocde::detail::milp
