// Takes a relaxed solution out of the prohibited zones: choose a side for each variable that is
// inside one, solve again, and when that cannot be done, reverse a choice that the multipliers
// blame.
#pragma once

#include "nlp/interior_point.hpp"
#include "support/random.hpp"

#include <vector>

namespace gdmocde::detail {

class ZoneDive {
  public:
    explicit ZoneDive(const Record& record) : record_(record) {}

    /// Returns whether `point` ends feasible. It narrows `boxes` to the sides chosen.
    bool resolve(InteriorPoint& solver, Weights weights, Point& point, bool at_random,
                 Random& random, std::vector<Interval>& boxes);

  private:
    struct Choice {
        std::size_t cell;
        Interval zone;
        bool above;
    };

    bool choose(const Point& point, double share, bool at_random, Random& random);
    bool reverse_one(const Point& point, Random& random);
    void apply_choices(const std::vector<Interval>& outer);
    bool narrow(std::size_t choice);

    const Record& record_;
    std::vector<Choice> choices_; ///< An earlier one wins over a later one that contradicts it.
    std::vector<Interval> cells_, boxes_;
    std::vector<std::size_t> owner_; ///< The choice that last narrowed each cell.
};

} // namespace gdmocde::detail
