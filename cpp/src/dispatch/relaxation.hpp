// The convex relaxation along the front. It gives the lower bounds, and the default method's seeds.
#pragma once

#include "evolution/run.hpp"
#include "front/price_bracket.hpp"
#include "gdmocde/result.hpp"
#include "nlp/interior_point.hpp"

#include <array>
#include <deque>
#include <optional>
#include <vector>

namespace gdmocde::detail {

/// The relaxation's optimum for one trade-off.
struct Relaxed {
    Weights weights{1, 0};
    Point point;
    bool met = false;         ///< Whether the point meets every row.
    bool has_surplus = false; ///< Whether it would gain by wasting power.
    double bound = -unlimited;
    Weights totals{0, 0}; ///< Cost and emission of the point, on the true curves.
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
    /// Solves only the trade-offs that the options' carbon price or limit calls for.
    void focus();
    /// Solves further trade-offs, and returns those that the clock allowed.
    std::vector<Relaxed*> add(const std::vector<Weights>& weights, double until = 1);

    /// Those of the sweep or the focus come first, from the cheapest to the cleanest.
    [[nodiscard]] std::deque<Relaxed>& trade_offs() { return trade_offs_; }
    [[nodiscard]] std::array<Relaxed*, 2> ends() { return {&cheapest_, &cleanest_}; }
    /// The limit that the search is to meet: the options' own, or else a cap that may bind.
    [[nodiscard]] const std::optional<Limit>& limit() const { return limit_; }
    /// The trade-off at which the relaxation meets it; an even one where it does not bind.
    [[nodiscard]] Weights limit_weights() const { return limit_weights_; }
    /// The inverse of weights_at: 0 for cost alone, and 1 for emission alone.
    [[nodiscard]] double share_of(Weights weights) const;
    /// Between valve points the true curves are above the envelopes. These are on the envelopes.
    [[nodiscard]] Weights totals_of(const Relaxed& relaxed) const;
    /// Duals for a solve at these weights to start from.
    [[nodiscard]] Point duals_at(Weights weights) const;
    /// The solutions whose bounds are worth reporting.
    [[nodiscard]] std::vector<Relaxed*> bounding();
    /// Hands their bounds and the notes to the front, at the end of a phase of the run.
    void report(const char* phase);

    const Record record;
    /// Whether every curve is convex and there are no zones, so that little is left to search.
    const bool is_smooth;
    std::vector<InteriorPoint> solvers; ///< By thread.

  private:
    void solve(Relaxed& relaxed, std::size_t thread);
    [[nodiscard]] bool has_trade_off() const;
    /// What a unit of emission costs on average along the front.
    [[nodiscard]] double mean_price() const;
    /// Weights on that scale: the share goes from 0 for cost alone to 1 for emission alone.
    [[nodiscard]] Weights weights_at(double share) const;
    /// The nearest solutions on either side, and the amounts of their weights that make these.
    struct Neighbours {
        const Relaxed *cheaper, *cleaner;
        Weights amounts;
    };
    [[nodiscard]] Neighbours neighbours(Weights weights) const;
    [[nodiscard]] Relaxed start_at(Weights weights) const;
    void keep_ends_exact();
    /// Leaves the trade-offs nearest to the limit.
    void close_in(Limit limit);
    void watch_cap();
    void sort_trade_offs();

    Run& run_;
    Relaxed cheapest_, cleanest_;
    std::deque<Relaxed> trade_offs_;
    std::optional<Limit> limit_;
    Weights limit_weights_{1, 0};
    double least_reported_share_ = 0; ///< Under a cap, cheaper trade-offs prove nothing.
};

} // namespace gdmocde::detail
