// Makes the archive a front whose points are evenly spread, and each optimised at its own emission.
// Weighted sums alone land on corners, and pass over straight parts and dents.
#pragma once

#include "dispatch/population.hpp"

#include <map>
#include <utility>
#include <vector>

namespace gdmocde::detail {

class HoleFiller {
  public:
    HoleFiller(Run& run, Relaxation& relaxation, Population& population)
        : run_(run), relaxation_(relaxation), population_(population) {}

    /// On convex curves, keeps from now on only schedules that are optimal where they stand.
    void admit_only_optima();
    /// One round of work on the widest holes. Returns whether another is worth its time.
    bool fill();
    /// Optimises the members that would be returned, and from then on admits no others.
    void optimise_points();

  private:
    /// The space between a member of the archive and the next.
    struct Hole {
        std::size_t rank;
        double length; ///< In the spacings of an even front with the points asked for.
    };

    /// Longest first.
    [[nodiscard]] std::vector<Hole> list_holes() const;
    /// Those that the points asked for cannot do without.
    [[nodiscard]] std::vector<Hole> pressing(std::vector<Hole> holes) const;
    /// Whether no schedule is worth seeking below a point.
    [[nodiscard]] bool is_on_front(Weights totals) const;
    [[nodiscard]] bool has_subproblem_near(Weights weights) const;
    void blend(std::vector<Hole> holes);
    void bridge(std::size_t rank, LocalSearch& local, Random& random) const;
    /// On convex curves, seeks a better schedule for each member that lies above the front, as a
    /// local optimum with a plant in the wrong mode does. Returns whether there was one to try.
    bool challenge_strays();
    /// Tries other ways to reach the emission of each point that is to be returned.
    void recombine_points();

    Run& run_;
    Relaxation& relaxation_;
    Population& population_;
    /// Rounds spent on each hole, by the emissions at its ends.
    std::map<std::pair<double, double>, int> attempts_;
    double last_uncovered_ = unlimited;
    int rounds_ = 0;
    std::size_t bridges_ = 0; ///< Asked for so far, among valve points.
};

} // namespace gdmocde::detail
