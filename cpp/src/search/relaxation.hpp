// The convex relaxation along the front. It gives the lower bounds, and the default method's seeds.
#pragma once

#include "evolution/run.hpp"
#include "gdmocde/result.hpp"
#include "numeric/interior_point.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <vector>

namespace gdmocde::detail {

/// The relaxation's optimum for one trade-off.
struct Relaxed {
    Weights weights{1, 0};
    Point point;
    bool met = false;         ///< Whether the point meets every row.
    bool has_surplus = false; ///< Whether it would gain by wasting power.
    double bound = -unlimited;
    double cost = 0, emission = 0; ///< Of the point, on the true curves.
};

class Relaxation {
  public:
    /// Solves the two ends of the front.
    explicit Relaxation(Run& run);

    /// Proofs that the case is infeasible, from the ends and from the rows alone.
    std::vector<Reason> disprove();
    /// Solves `count` trade-offs, from the cheapest to the cleanest, most of them under the cap.
    /// A case with one objective has one. It starts no more after the share `until` of the time
    /// limit.
    void sweep(std::size_t count, double until);

    [[nodiscard]] const std::vector<Relaxed>& trade_offs() const { return trade_offs_; }
    [[nodiscard]] std::array<const Point*, 2> ends() const {
        return {&cheapest_.point, &cleanest_.point};
    }
    [[nodiscard]] bool cap_binds() const { return cap_binds_; }
    /// The trade-off at which the relaxation meets the cap; an even one where the cap does not
    /// bind.
    [[nodiscard]] Weights cap_weights() const { return weights_at(std::min(cap_share_, 0.999)); }
    [[nodiscard]] std::vector<Bound> bounds() const;
    [[nodiscard]] std::vector<std::string> notes() const;

    const Program program;
    std::vector<InteriorPoint> solvers; ///< By thread.

  private:
    void solve(Relaxed& relaxed, std::size_t thread);
    [[nodiscard]] Weights weights_at(double share) const;
    [[nodiscard]] Relaxed between_ends(double share) const;
    double share_at_cap();

    Run& run_;
    Relaxed cheapest_, cleanest_;
    std::vector<Relaxed> trade_offs_;
    bool has_cost_ = false, has_emission_ = false, cap_binds_ = false;
    double cap_share_ = 0.5;
};

} // namespace gdmocde::detail
