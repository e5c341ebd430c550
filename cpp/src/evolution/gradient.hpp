// The gradient mutation, equations 14 to 17.
#pragma once

#include "model/objectives.hpp"
#include "model/problem.hpp"

#include <array>
#include <vector>

namespace gdmocde::detail {

/// The unit directions in which cost and emission fall fastest at one schedule.
struct Descent {

    std::array<Grid, 2> of;
};

class Gradient {
  public:
    Gradient(const Problem& problem, const Kernels& kernels);

    /// Finite differences of both objectives, made to follow the limits and the balances.
    void descend(const Objectives& objectives, const Grid& x, Descent& descent);

    /// Each variable's range; zero for hydro output, which is no decision.
    [[nodiscard]] const Grid& range() const { return range_; }

  private:
    /// A reservoir in one period.
    struct State {
        double head, value;
        bool full, empty;
    };
    /// The periods between two at which a reservoir is full or empty.
    struct Spell {
        std::size_t last;
        double sum, weight;
        [[nodiscard]] double mean() const { return sum / weight; }
    };

    void follow_load(const Grid& x, Grid& direction);
    void follow_water(const Grid& x, std::size_t hydro, Grid& direction);
    void merge_spells();

    const Problem& problem_;
    const Kernels& kernels_;
    Grid range_, inverse_nudge_, moved_;
    std::array<Grid, 2> value_;
    std::vector<double> marginal_; ///< By period, for the objective in hand.
    std::vector<State> state_;
    std::vector<Spell> spells_; ///< Latest first.
};

} // namespace gdmocde::detail
