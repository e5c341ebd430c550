#include "commitment/price_ascent.hpp"

#include "proof/bundle.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace gdmocde::detail {
namespace {

using milp::length;

class PriceAscent {
  public:
    PriceAscent(const Fleet& fleet, const Scalarisation& goal, const DualStart& start,
                Workers workers)
        : fleet_(fleet), goal_(goal), workers_(workers), system_(fleet, {}, goal.limit, start),
          rows_(system_.model.rows), places_(rows_.size(), -1), couplings_(fleet.size()),
          plans_(fleet.size()) {
        // The rows that the units enter come first, so that their plans are short.
        if (goal.limit.is_set()) places_[system_.limit_row] = coupled_rows_++;
        for (const Formulation::Coupling& coupling : system_.couplings) {
            if (places_[coupling.row] < 0) places_[coupling.row] = coupled_rows_++;
            couplings_[coupling.unit].push_back(coupling);
        }
        int next = coupled_rows_;
        for (int& place : places_)
            if (place < 0) place = next++;
    }

    Ascent run(const DualStart& start) {
        std::vector<double> best_duals = system_.by_row(start);
        if (goal_.limit.is_set()) best_duals[system_.limit_row] = -goal_.likely_price;
        Bundle bundle = bundle_at(best_duals);
        Ascent best{start, goal_.likely_price};
        const CommitmentTuning& tuning = fleet_.tuning;
        for (int step = 0, idle = 0; step < tuning.price_steps && idle < 2; ++step) {
            if (workers_.clock.expired()) break;
            std::vector<double> duals = duals_of(bundle.prices());
            const double value = plan_units(duals, step, bundle);
            if (!std::isfinite(value)) break;
            if (value > best.bound) {
                best.bound = value;
                best_duals = std::move(duals);
            }
            bundle.advance(value);
            idle = bundle.promise() <= tuning.least_promise * std::abs(best.bound) ? idle + 1 : 0;
        }
        if (best.bound == -unlimited) return best;
        best.duals = system_.by_key(best_duals);
        best.limit_price = limit_price(best_duals);
        if (workers_.clock.expired()) return best;
        bundle.close_mixes();
        best.mixes.resize(plans_.size());
        for (std::size_t i = 0; i < plans_.size(); ++i)
            for (const Bundle::Plan& plan : bundle.plans(i))
                if (plan.share > 0) best.mixes[i].push_back(std::move(plans_[i].at(plan.round)));
        return best;
    }

  private:
    /// By row: how much its terms can change.
    [[nodiscard]] std::vector<double> reaches() const {
        std::vector<double> reach(rows_.size());
        for (const auto& [row, unit, period, is_reserve, factor] : system_.couplings)
            reach[row] += std::abs(factor * fleet_.units[unit].output[period].high);
        for (int k = 0; k < length(rows_); ++k)
            for (const auto& [j, factor] : system_.model.matrix[k])
                if (system_.model.columns[j].role != milp::Role::slack)
                    reach[k] += std::abs(factor) * system_.model.columns[j].bounds.width();
        if (goal_.limit.is_set()) reach[system_.limit_row] += std::abs(goal_.limit.value);
        return reach;
    }

    /// What a MW is worth at the duals, where they are not 0.
    [[nodiscard]] double typical_price(const std::vector<double>& duals) const {
        double sum = 0, count = 0;
        for (int k = 0; k < length(rows_); ++k) {
            sum += std::abs(duals[k]) / rows_[k].size;
            count += duals[k] != 0 ? 1 : 0;
        }
        return sum > 0 ? sum / count : fleet_.steepest_price(goal_.weights);
    }

    /// An inequality gets a column for its surplus. Every row may be missed at the penalty, or its
    /// price would rise without end where no schedule keeps it.
    [[nodiscard]] Bundle bundle_at(const std::vector<double>& duals) const {
        const double penalty = fleet_.penalty(goal_);
        const milp::Model& model = system_.model;
        const std::vector<double> costs = system_.costs(goal_.weights, 0), reach = reaches();
        const double stride = fleet_.tuning.first_stride * typical_price(duals);
        std::vector<Bundle::Row> rows(rows_.size());
        std::vector<Bundle::Column> columns;
        columns.reserve(costs.size());
        for (int j = 0; j < length(costs); ++j)
            columns.push_back({costs[j], model.columns[j].bounds, {}});
        for (int k = 0; k < length(rows_); ++k) {
            const auto [low, high] = rows_[k].bounds;
            const double demand = std::isfinite(low) ? low : high, megawatts = rows_[k].size;
            rows[places_[k]] = {demand, stride * megawatts / (reach[k] > 0 ? reach[k] : 1),
                                duals[k]};
            for (const auto& [j, factor] : model.matrix[k])
                if (model.columns[j].role != milp::Role::slack)
                    columns[j].terms.emplace_back(places_[k], factor);
            if (high > low)
                columns.push_back({0, {low - demand, high - demand}, {{places_[k], -1}}});
            for (const double sign : {1, -1})
                if (std::isfinite(sign > 0 ? low : high))
                    columns.push_back({penalty * megawatts, {0, unlimited}, {{places_[k], sign}}});
        }
        return {rows, plans_.size(), std::move(columns)};
    }

    [[nodiscard]] double limit_price(const std::vector<double>& duals) const {
        return goal_.limit.is_set() ? -duals[system_.limit_row] : 0;
    }

    /// A price whose sign selects a side that its row does not have is rounding.
    [[nodiscard]] std::vector<double> duals_of(const std::vector<double>& prices) const {
        std::vector<double> duals(rows_.size());
        for (int k = 0; k < length(rows_); ++k)
            if (const double y = prices[places_[k]];
                std::isfinite(y > 0 ? rows_[k].bounds.low : rows_[k].bounds.high))
                duals[k] = y;
        return duals;
    }

    /// Gives the bundle the units' best plans, and returns their bound.
    double plan_units(const std::vector<double>& duals, int step, Bundle& bundle) {
        const std::vector<UnitPrices> paid = system_.unit_prices(duals);
        const double price = limit_price(duals);
        const Weights weights = goal_.weights_at(price);
        std::vector<double> values(plans_.size());
        workers_.each_unit(fleet_.size(), [&](int i, UnitDp& dp) {
            const UnitPlan& plan = dp.solve(fleet_.units[i], weights, paid[i]);
            double cost = values[i] = plan.value;
            for (int t = 0; t < fleet_.periods(); ++t)
                cost += paid[i].energy[t] * plan.output[t] + paid[i].reserve[t] * plan.reserve[t];
            std::vector<double> supply(coupled_rows_);
            for (const auto& [row, unit, period, is_reserve, factor] : couplings_[i])
                supply[places_[row]] += factor * (is_reserve ? plan.reserve : plan.output)[period];
            if (goal_.limit.is_set()) {
                const double total = dp.totals()[goal_.limit.objective];
                supply[places_[system_.limit_row]] = total;
                cost -= price * total;
            }
            if (!bundle.add_plan(i, cost, supply)) return;
            std::map<int, UnitPlan> kept{{step, plan}};
            for (const Bundle::Plan& known : bundle.plans(i))
                kept.insert(plans_[i].extract(known.round));
            plans_[i] = std::move(kept);
        });
        return system_.lagrangian(weights, duals, values) -
               (price > 0 ? price * goal_.limit.accepted() : 0);
    }

    const Fleet& fleet_;
    const Scalarisation& goal_;
    Workers workers_;
    const Formulation system_;
    const std::vector<milp::Variable>& rows_;
    std::vector<int> places_; ///< Each row's among the bundle's.
    int coupled_rows_ = 0;
    std::vector<std::vector<Formulation::Coupling>> couplings_; ///< By unit.
    std::vector<std::map<int, UnitPlan>> plans_; ///< By unit, and by the step that found them.
};

} // namespace

Ascent ascend_prices(const Fleet& fleet, const Scalarisation& goal, const DualStart& start,
                     Workers workers) {
    return PriceAscent(fleet, goal, start, workers).run(start);
}

} // namespace gdmocde::detail
