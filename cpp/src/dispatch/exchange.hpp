// Reschedules two or three plants over the whole horizon by dynamic programming. In each period
// all but one stand at breakpoints, and the last closes the balance exactly, loss included.
#pragma once

#include "dispatch/breakpoints.hpp"
#include "support/stopwatch.hpp"

#include <array>
#include <cstdint>
#include <vector>

namespace gdmocde::detail {

class Exchange {
  public:
    Exchange(const Problem& problem, const Breakpoints& breakpoints, const Stopwatch& clock)
        : problem_(problem), breakpoints_(breakpoints), clock_(clock), curves_(problem) {}

    /// Makes `moves` exchanges between random plants. x must be feasible, and stays so. Noise of
    /// size `heat` on each hourly cost lets the first ones go uphill; it fades to nothing.
    void anneal(Grid& x, Weights weights, std::size_t moves, double heat, Random& random);

  private:
    static constexpr std::size_t most_plants = 3;
    using Outputs = std::array<double, most_plants>;

    struct State {
        Outputs output;
        double value; ///< Over the present dispatch: of the period, then of the best path to it.
        std::uint32_t parent;
    };

    void move(Grid& x, double heat, Random& random);
    void list_states(const Grid& x, std::size_t period, double heat, Random& random);
    void link_states(std::size_t period);

    const Problem& problem_;
    const Breakpoints& breakpoints_;
    const Stopwatch& clock_;
    QuickCurves curves_;
    std::array<std::size_t, most_plants> plants_{};
    std::size_t count_ = 0;
    std::array<Outputs, most_plants> loss_{};
    std::array<Choices, most_plants> choices_;
    std::vector<State> states_;
    std::vector<std::size_t> layers_; ///< Where each period's states begin.
};

} // namespace gdmocde::detail
