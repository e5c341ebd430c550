// Takes a relaxed solution to one that keeps out of the zones, with each plant in one of its modes.
#pragma once

#include "dispatch/splits.hpp"
#include "nlp/interior_point.hpp"
#include "support/random.hpp"

#include <optional>
#include <vector>

namespace gdmocde::detail {

/// Modes and splits are settled by depth-first branch and bound, within a budget of solves that
/// shrinks as the problem grows. A small one is searched to the end; a large one is rounded in
/// batches.
class Dive {
  public:
    explicit Dive(const Record& record) : record_(record), splits_(record) {}

    /// `point` must be a solution of the relaxation. Returns whether it ends feasible.
    bool resolve(InteriorPoint& solver, Weights weights, Point& point, bool at_random,
                 Random& random);

  private:
    struct Node {
        std::vector<Interval> boxes;
        Point point;
    };
    /// What stays the same during one search.
    struct Task {
        InteriorPoint& solver;
        Weights weights;
        bool at_random;
        Random& random;
    };
    struct Open {
        std::size_t choice, mode;
        double fractionality; ///< The distance to the nearer side over that to the other.
        std::optional<Splits::Split> split{}; ///< If set, it stands in the choice's place.
    };

    void branch(const Task& task, const Node& node, int rounds_left);
    /// Solves a node with more modes fixed, and searches below it. Returns whether it is feasible.
    bool descend(const Task& task, const Node& parent, Span<Open> fixed, int rounds_left);
    [[nodiscard]] std::vector<Open> list_open(const Task& task, const Point& point,
                                              const std::vector<Splits::Split>& splits) const;

    const Record& record_;
    Splits splits_;
    Node best_;
    double best_score_ = unlimited;
    int solves_left_ = 0;
};

} // namespace gdmocde::detail
