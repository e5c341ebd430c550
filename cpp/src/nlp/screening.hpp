// In a large grid most plants stand at a limit, at a price that is far from their own, and a nearby
// solve leaves them there. They are held out of it, and are let in if its prices call for them.
#pragma once

#include "model/record.hpp"
#include "nlp/segments.hpp"

#include <vector>

namespace gdmocde::detail {

class Screening {
  public:
    /// Holds nothing.
    Screening() = default;
    /// Holds the variables that stand at a corner of a piecewise-linear objective at `start`, if
    /// its duals keep them there with a margin.
    Screening(const Record& record, const Segments& objective, const Point& start);

    /// Takes the held variables out of all three.
    void reduce(Record& record, Segments& objective, std::vector<double>& x);
    /// The values of all variables, from those that the last reduction left.
    [[nodiscard]] std::vector<double> restored(const std::vector<double>& x) const;
    /// Whether these duals of the last reduction's rows would move a held variable.
    [[nodiscard]] bool is_contradicted(const std::vector<double>& y) const;
    /// Lets go of those that they would move, or nearly.
    void release(const std::vector<double>& y);

  private:
    using Index = Record::Index;

    struct Held {
        Index variable;
        double value;
        Interval prices; ///< At which it stays there.
    };
    /// A held variable's coefficient in a row.
    struct Entry {
        Index held, row;
        double coefficient;
    };

    [[nodiscard]] std::vector<double> prices(const std::vector<double>& y) const;

    std::vector<Held> held_; ///< By rising variable.
    std::vector<Entry> entries_;
    double typical_price_ = 1;
};

} // namespace gdmocde::detail
