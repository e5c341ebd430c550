// Chooses the valve points of a few thermal units over the whole horizon, with the water taking up
// the difference. There is only so much water, so this is a knapsack problem: a beam search tracks
// the water used so far. Its proposals are estimates, which a polish turns into schedules.
#pragma once

#include "dispatch/breakpoints.hpp"
#include "dispatch/water_supply.hpp"

#include <array>
#include <cstdint>
#include <vector>

namespace gdmocde::detail {

/// A change of emission to make, with a penalty of `stiffness` times the square of the miss. A
/// weighted sum alone would lead out of any dent of the front.
struct Aim {
    double change, stiffness;
};

class Reallocation {
  public:
    Reallocation(const Problem& problem, const Breakpoints& breakpoints)
        : problem_(problem), breakpoints_(breakpoints), curves_(problem) {}

    /// Searches around x, whose water must be feasible but which may miss the load. Returns the
    /// number of proposals.
    std::size_t search(const Grid& x, Weights weights, const WaterSupply& supply, Random& random,
                       Aim aim = {0, 0});
    /// Writes a proposal, best first, into a copy of x. Returns a key that tells proposals apart.
    std::uint64_t propose(std::size_t rank, Grid& x) const;

  private:
    static constexpr std::size_t most_units = 4;

    struct State {
        std::array<double, most_units> output, cost;
        double needed;       ///< From the hydro and renewable plants.
        double value, water; ///< Both over the present dispatch. The value includes the water.
        double emission;     ///< The same, if there is an aim.
    };
    struct Label {
        double value, water, emission, rank;
        std::uint32_t state, parent;
    };

    /// A whole path, and the one output, if any, that is moved to settle its water.
    struct Ending {
        std::size_t label;
        double rank;
        std::size_t cell = ~std::size_t{0};
        double output = 0;
    };

    [[nodiscard]] Ending settle_water(std::size_t last, const WaterSupply& supply) const;
    void choose_units(Random& random);
    void list_states(const Grid& x, const WaterSupply& supply, std::size_t period, Random& random);
    void extend(std::size_t period, std::size_t first_state);

    const Problem& problem_;
    const Breakpoints& breakpoints_;
    QuickCurves curves_;
    Aim aim_{0, 0}; ///< In sums of hourly values, as the labels are.
    std::vector<std::size_t> units_;
    bool ramped_ = false;
    double water_step_ = 1, drift_ = 0, noise_ = 0;
    double refill_ = 0; ///< A period's share of the water that the present schedule leaves unused.
    std::array<Choices, most_units> choices_;
    std::vector<State> states_;
    std::vector<Label> labels_;
    std::vector<Ending> endings_;
    std::size_t layer_ = 0; ///< Where the last period's labels begin.
    std::vector<std::uint32_t> table_;
};

} // namespace gdmocde::detail
