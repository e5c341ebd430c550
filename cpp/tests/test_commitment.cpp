// The unit's dynamic program and the unit's rows, each against every plan that the audit accepts;
// under-estimators; and the solve by blocks, on chains whose answers are plain.
#include "check.hpp"
#include "commitment/blocks.hpp"
#include "commitment/unit_dp.hpp"
#include "commitment/unit_rows.hpp"
#include "milp/branch_and_bound.hpp"
#include "model/check.hpp"
#include "support/random.hpp"

#include <cmath>

using namespace gdmocde;
using namespace gdmocde::detail;

namespace {

constexpr int periods = 4, trials = 300;
constexpr Weights weights{1, 0.5};

/// Whole megawatts throughout, so that some best plan has whole outputs.
Case random_case(Random& random) {
    const auto whole = [&](int low, int high) {
        return static_cast<double>(low + static_cast<int>(random.below(high - low + 1)));
    };
    const auto maybe = [&](double value, double otherwise) {
        return random.chance(0.6) ? value : otherwise;
    };
    Thermal unit;
    unit.name = "G";
    unit.committable = true;
    unit.p_min = whole(-1, 3);
    unit.p_max = unit.p_min + 3;
    unit.cost_constant = whole(0, 12);
    unit.cost_points = {{unit.p_min, 0}, {unit.p_min + 1, 2}, {unit.p_max, whole(6, 14)}};
    unit.emission_linear = whole(0, 2);
    unit.ramp_up = maybe(whole(1, 2), unlimited);
    unit.ramp_down = maybe(whole(1, 2), unlimited);
    unit.start_limit = maybe(unit.p_min + whole(0, 2), unlimited);
    unit.stop_limit = maybe(unit.p_min + whole(0, 2), unlimited);
    unit.min_up_hours = whole(0, 4);
    unit.min_down_hours = whole(0, 3);
    unit.start_cost = {{0, whole(0, 6)}, {2, whole(0, 9)}, {4, whole(0, 12)}};
    unit.start_emission = {{0, whole(0, 2)}, {3, whole(0, 4)}};
    unit.stop_cost = whole(0, 3);
    if (random.chance(0.7)) unit.initial_status_hours = whole(1, 3) * (random.chance(0.5) ? 1 : -1);
    if (unit.initial_status_hours.value_or(1) > 0 && random.chance(0.6))
        unit.initial_output = unit.p_min + whole(0, 3);
    std::vector<double> online, must_run, available;
    for (int t = 0; t < periods; ++t) {
        online.push_back(random.chance(0.93) ? 1 : 0);
        must_run.push_back(random.chance(0.07) ? online.back() : 0);
        available.push_back(random.chance(0.8) ? unlimited : unit.p_min + whole(0, 2));
    }
    unit.online = online;
    unit.must_run = must_run;
    unit.available = available;

    Case system;
    system.load.assign(periods, 0);
    system.reserve = 100.0;
    system.reserve_minutes = 60;
    if (random.chance(0.5)) system.reserve_rule = ReserveRule::ramp;
    system.thermal = {unit};
    return system;
}

/// Heeds the unit's own constraints alone.
class UnitCheck final : public Check {
  public:
    using Check::Check;
    bool holds = true;

  private:
    void observe(const Row& row, double value) override {
        if (row.owner == 0 && row.limits.excess(value) > 1e-9) holds = false;
    }
};

double by_enumeration(const Case& system, const UnitPrices& prices) {
    double least = unlimited;
    for (unsigned states = 0; states < 1U << periods; ++states) {
        Table online(1);
        for (int t = 0; t < periods; ++t) online[0].push_back((states >> t) & 1U);
        const Problem problem(system, online);
        UnitCheck check(problem);
        for (unsigned levels = 0; levels < 1U << (2 * periods); ++levels) {
            Grid x(problem.size());
            bool repeats = false;
            for (int t = 0; t < periods; ++t) {
                const unsigned level = (levels >> (2 * t)) & 3U;
                repeats |= online[0][t] == 0 && level > 0;
                x[problem.at(t, 0)] = online[0][t] * (system.thermal[0].p_min + level);
            }
            if (repeats) continue;
            check.holds = true;
            check.run(x);
            double value = weighted(weights, check.totals());
            for (int t = 0; t < periods; ++t)
                value -=
                    prices.energy[t] * x[problem.at(t, 0)] + prices.reserve[t] * check.reserve()[t];
            if (check.holds) least = std::min(least, value);
        }
    }
    return least;
}

Weights totals_of(const Case& system, const UnitPlan& plan) {
    Table online(1);
    for (const States state : plan.states) online[0].push_back(state == may_run ? 1 : 0);
    const Problem problem(system, online);
    Grid x(problem.size());
    for (int t = 0; t < periods; ++t) x[problem.at(t, 0)] = plan.output[t];
    UnitCheck check(problem);
    check.run(x);
    return check.totals();
}

bool same(double a, double b) { return a == b || std::abs(a - b) <= 1e-4; }

double by_branch_and_bound(const Case& system, const Unit& unit, const UnitPrices& prices) {
    for (const States states : unit.states)
        if (states == 0) return unlimited;
    milp::Model model;
    model.add_column({{1, 1}});
    const UnitTerms terms = add_unit(model, unit, 0, unit.states, system.reserve);
    for (int t = 0; t < periods; ++t) {
        model.charge(terms.output[t], {-prices.energy[t], 0});
        model.charge(terms.reserve[t], {-prices.reserve[t], 0});
    }
    std::vector<double> costs;
    costs.reserve(model.charges.size());
    for (const Weights& amounts : model.charges) costs.push_back(weighted(weights, amounts));
    const auto problem = milp::presolve(model, costs, model.bounds(), {});
    if (!problem) return unlimited;
    const Stopwatch clock;
    milp::DualSimplex simplex(*problem, clock);
    milp::Pseudocosts pseudocosts;
    double least = unlimited;
    const milp::TreeResult tree = milp::branch_and_bound(
        *problem, simplex, pseudocosts, {unlimited, 0, 1'000'000'000, false, true},
        [&](const std::vector<double>& /*x*/, double value) {
            least = std::min(least, value);
            return value;
        });
    CHECK(tree.complete);
    CHECK(tree.bound <= least + 1e-9 && same(tree.bound, least));
    return least;
}

void both_statements_of_a_unit_have_the_optimum_of_enumeration() {
    UnitDp dp;
    int feasible = 0;
    for (int seed = 0; seed < trials; ++seed) {
        Random random(seed);
        const Case system = random_case(random);
        UnitPrices prices;
        for (int t = 0; t < periods; ++t) {
            prices.energy.push_back(random.uniform(-6, 14));
            prices.reserve.push_back(random.chance(0.5) ? random.uniform(0, 6) : 0);
        }
        const Unit unit(system, system.thermal[0]);
        const double least = by_enumeration(system, prices);
        CHECK(same(dp.solve(unit, weights, prices).value, least));
        CHECK(same(by_branch_and_bound(system, unit, prices), least));
        if (least == unlimited) continue;
        ++feasible;
        const UnitPlan& plan = dp.solve(unit, weights, prices);
        const Weights audited = totals_of(system, plan), own = dp.totals();
        CHECK(same(own[0], audited[0]) && same(own[1], audited[1]));
    }
    CHECK(feasible > trials / 2 && feasible < trials);
}

void an_underestimator_never_lies_above_its_curves() {
    for (int seed = 0; seed < 100; ++seed) {
        Random random(seed);
        Thermal unit;
        unit.p_min = random.uniform(-20, 50);
        unit.p_max = unit.p_min + random.uniform(50, 300);
        unit.cost_linear = unit.emission_linear = 10;
        unit.cost_quadratic = random.uniform(-0.01, 0.05);
        unit.emission_quadratic = random.uniform(0, 0.05);
        unit.valve_amplitude = random.chance(0.5) ? random.uniform(0, 200) : 0;
        unit.valve_frequency = random.uniform(0.02, 0.1);
        unit.emission_exp_amplitude = random.uniform(0, 1);
        unit.emission_exp_rate = 0.02;
        unit.prohibited_zones = {{unit.p_min + 10, unit.p_min + 30}};
        const Curve curve(unit);
        const std::vector<Vertex> vertices =
            underestimate(unit, {unit.p_min, unit.p_max}, {1 + seed % 12, 12, 2e-3});
        double covered = 0;
        for (std::size_t k = 1; k < vertices.size(); ++k) {
            const Vertex &a = vertices[k - 1], &b = vertices[k];
            if (a.piece != b.piece) continue;
            covered += b.p - a.p;
            for (int step = 0; step <= 20; ++step) {
                const double share = step / 20.0, p = a.p + share * (b.p - a.p);
                CHECK(a.value[0] + share * (b.value[0] - a.value[0]) <=
                      curve.value({1, 0}, p) + 1e-8);
                CHECK(a.value[1] + share * (b.value[1] - a.value[1]) <=
                      curve.value({0, 1}, p) + 1e-8);
            }
        }
        CHECK(same(covered, unit.p_max - unit.p_min - 20));
    }
}

constexpr int chain_length = 200;

/// A column for each period, which differs from the one before by at most 1.
milp::Model chain(int owner) {
    milp::Model model;
    for (int t = 0; t < chain_length; ++t) {
        model.add_column({{0, chain_length}, milp::Role::dispatch, owner, t});
        if (t == 0) continue;
        model.add_row(milp::Linear::of(t) - milp::Linear::of(t - 1),
                      {{-1, 1}, milp::Role::dispatch, owner, t});
    }
    return model;
}

/// Minimises the sum of the columns.
std::vector<double> least_by_blocks(const milp::Model& model, const std::vector<double>& x) {
    const Stopwatch clock;
    const std::vector<double> costs(chain_length, 1);
    const auto solve = [&](const milp::Part& part,
                           milp::Window /*block*/) -> std::optional<std::vector<double>> {
        const auto problem = part.presolved(costs, {});
        if (!problem) return {};
        milp::DualSimplex simplex(*problem, clock);
        if (simplex.solve() != milp::DualSimplex::Outcome::optimal) return {};
        return milp::model_solution(*problem, simplex);
    };
    return solve_by_blocks(model, model.bounds(), x, chain_length, solve)
        .value_or(std::vector<double>(chain_length, -1));
}

void a_slow_unit_sets_out_in_an_earlier_block() {
    milp::Model model = chain(0);
    model.columns[150].bounds = {100, 100};
    CHECK(!shares_across_periods(model));
    const std::vector<double> x = least_by_blocks(model, {});
    for (int t = 0; t < chain_length; ++t) CHECK(same(x[t], std::max(100 - std::abs(t - 150), 0)));
}

void a_block_leaves_later_ones_their_store() {
    milp::Model model = chain(milp::shared);
    model.columns.back().bounds = {190, 190};
    CHECK(shares_across_periods(model));
    const std::vector<double> x = least_by_blocks(model, std::vector<double>(chain_length, 190));
    CHECK(same(x.back(), 190));
    for (int t = 1; t < chain_length; ++t) CHECK(std::abs(x[t] - x[t - 1]) <= 1 + 1e-6);
    // The first block sees 96 periods, and must then be back at 190.
    CHECK(same(x.front(), 190 - 96));
}

} // namespace

int main() {
    return testing::run({both_statements_of_a_unit_have_the_optimum_of_enumeration,
                         an_underestimator_never_lies_above_its_curves,
                         a_slow_unit_sets_out_in_an_earlier_block,
                         a_block_leaves_later_ones_their_store});
}
