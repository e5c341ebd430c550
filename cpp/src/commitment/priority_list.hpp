// A commitment without any relaxation. Each unit makes its best plan at rough prices. Then the
// units that relieve a shortage or a surplus most cheaply are switched, one after another. Every
// plan comes from the unit's dynamic program, so it keeps the unit's own rules.
#pragma once

#include "commitment/fleet.hpp"
#include "commitment/workers.hpp"

#include <functional>
#include <vector>

namespace gdmocde::detail {

class PriorityList {
  public:
    /// With `wanted`, each unit keeps to those states as far as its rules allow.
    PriorityList(const Fleet& fleet, Weights weights, const StateTable* wanted, Workers workers);

    /// Switches units until their ranges hold the load and the reserve, lines and storage aside.
    /// `margin` is a share of the load to spare.
    void cover(double margin);
    /// Switches units until they have relieved `missed` MW in each period, or none can.
    /// relief(unit, period) is what one more MW from a unit would relieve, and may be negative.
    /// Returns whether it switched any.
    using Relief = std::function<double(int, int)>;
    bool mend(std::vector<double> missed, const Relief& relief);

    /// By period: the marginal cost of a dispatch in merit order, ramps and reserve aside.
    [[nodiscard]] std::vector<double> marginal_prices() const;

    StateTable states;

  private:
    struct Change {
        std::vector<States> states;
        double value = 0;
        std::vector<double> relieved; ///< MW in each period.
        double price = unlimited;     ///< Of each of those.
    };

    /// The best plan that follows `pulls`: towards online where positive, and offline where
    /// negative. One of 1 outweighs any cost.
    [[nodiscard]] Change plan(int unit, const std::vector<double>& pulls, UnitDp& dp) const;
    [[nodiscard]] Change change(int unit, const std::vector<double>& missed, const Relief& relief,
                                UnitDp& dp) const;
    /// By unit: whether it is among the cheapest, whose idle MW are ample for what is missed.
    [[nodiscard]] std::vector<bool> cheapest_idle(std::vector<double> missed) const;

    const Fleet& fleet_;
    Weights weights_;
    Workers workers_;
    UnitPrices prices_;
    double dearest_period_ = 0;  ///< No unit gains or loses more in one.
    std::vector<double> values_; ///< Of each unit's plan.
};

} // namespace gdmocde::detail
