// The outputs worth trying for a unit. Between two valve points its cost is concave, so at an
// optimum nearly every unit stands at a valve point, a limit, a zone's end or the end of a ramp.
#pragma once

#include "dispatch/quick_curves.hpp"
#include "model/problem.hpp"
#include "support/random.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace gdmocde::detail {

/// Outputs for one unit in one period, with their weighted hourly costs. The first is the present
/// one.
struct Choices {
    static constexpr std::size_t capacity = 12;

    std::array<double, capacity> output{}, value{};
    std::size_t size = 0;
};

class Breakpoints {
  public:
    explicit Breakpoints(const Problem& problem);

    /// The present output, the breakpoints on either side and, up to `size`, a random choice of
    /// further breakpoints and of the steps by which ramps lead to them.
    void fill(Choices& choices, const Grid& x, const QuickCurves& curves, std::size_t period,
              std::size_t plant, std::size_t size, Random& random) const;

    [[nodiscard]] bool allows(std::size_t cell, std::size_t plant, double output) const {
        return problem_.limits(cell).excess(output) <= 0 &&
               problem_.zones[plant].around(output) == nullptr;
    }
    /// A hash of the breakpoint nearest to each thermal output. Schedules that share it polish
    /// alike.
    [[nodiscard]] std::uint64_t pattern(const Grid& x) const;
    /// Whether a ramp can bind on the plant at all.
    [[nodiscard]] bool is_ramped(std::size_t plant) const { return ramped_[plant]; }
    [[nodiscard]] bool has_ramps() const {
        return std::find(ramped_.begin(), ramped_.end(), true) != ramped_.end();
    }
    /// The thermal and renewable plants that can move in some period, thermal first.
    [[nodiscard]] const std::vector<std::size_t>& movable() const { return movable_; }

  private:
    const Problem& problem_;
    std::vector<std::vector<double>> by_plant_;
    std::vector<bool> ramped_;
    std::vector<std::size_t> movable_;
};

/// Whether a plant may go from one output to another on entering `cell`.
inline bool ramp_allows(const Problem& problem, std::size_t cell, double from, double to) {
    constexpr double slack = 1e-7;
    return to - from <= problem.rise[cell] + slack && from - to <= problem.fall[cell] + slack;
}

} // namespace gdmocde::detail
