// The factorisation, the Newton system and the interior-point method, against residuals and
// answers worked by hand.
#include "check.hpp"
#include "nlp/interior_point.hpp"
#include "nlp/newton_system.hpp"
#include "proof/lagrangian.hpp"
#include "support/random.hpp"
#include "support/sparse_ldl.hpp"

#include <cmath>

namespace {

using namespace gdmocde;
using namespace gdmocde::detail;
using Index = LdlPattern::Index;

struct Symmetric {
    std::vector<std::array<Index, 2>> entries;
    std::vector<double> values;

    void add(std::size_t a, std::size_t b, double value) {
        entries.push_back({static_cast<Index>(a), static_cast<Index>(b)});
        values.push_back(value);
    }
    [[nodiscard]] double residual(const std::vector<double>& x, std::vector<double> side) const {
        for (std::size_t k = 0; k < entries.size(); ++k) {
            const auto [a, b] = entries[k];
            side[a] -= values[k] * x[b];
            if (a != b) side[b] -= values[k] * x[a];
        }
        double total = 0;
        for (const double left : side) total += std::abs(left);
        return total;
    }
};

std::vector<double> drawn(std::size_t count, Random& random) {
    std::vector<double> values(count);
    for (double& value : values) value = random.uniform(-1, 1);
    return values;
}

SparseLdl factorised(const Symmetric& matrix, const LdlPattern& pattern) {
    std::vector<double> values(pattern.columns.size());
    for (std::size_t k = 0; k < matrix.values.size(); ++k)
        values[pattern.slots[k]] += matrix.values[k];
    SparseLdl factors;
    factors.factorise(pattern, values, 0);
    return factors;
}

void the_factorisation_solves_quasi_definite_systems() {
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
        Random random(seed);
        const std::size_t positive = 1 + random.below(30), size = positive + 1 + random.below(20);
        Symmetric matrix;
        std::vector<Index> stages;
        for (std::size_t k = 0; k < size; ++k) {
            matrix.add(k, k, (k < positive ? 1 : -1) * random.log_uniform(0.1, 10));
            if (seed % 2 == 1) stages.push_back(static_cast<Index>(random.below(3)));
        }
        for (std::size_t k = 0; k < 3 * size; ++k) // Some fall on the same place, and add up.
            matrix.add(random.below(positive), positive + random.below(size - positive),
                       random.uniform(-1, 1));
        const LdlPattern pattern(size, matrix.entries, stages);
        SparseLdl factors = factorised(matrix, pattern);
        const std::vector<double> side = drawn(size, random);
        std::vector<double> x = side;
        factors.solve(pattern, x);
        CHECK(matrix.residual(x, side) < 1e-10);
        for (std::size_t k = 0; k < size; ++k)
            CHECK((factors.inverse_pivot(pattern.place[k]) > 0) == (k < positive));
    }
}

void long_rows_share_panels() {
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
        Random random(seed);
        const std::size_t positive = 40 + random.below(20), size = positive + 30 + random.below(9);
        Symmetric matrix;
        for (std::size_t k = 0; k < size; ++k) matrix.add(k, k, k < positive ? 1 : -1);
        for (std::size_t k = 0; k < 12 * size; ++k)
            matrix.add(random.below(positive), positive + random.below(size - positive),
                       random.uniform(-1, 1));
        const LdlPattern pattern(size, matrix.entries, std::vector<Index>(size));
        CHECK(pattern.panels.size() + 10 < size);
        const std::vector<double> side = drawn(size, random);
        std::vector<double> x = side;
        factorised(matrix, pattern).solve(pattern, x);
        CHECK(matrix.residual(x, side) < 1e-10);
    }
}

Thermal unit_at(const char* bus, double linear, double quadratic = 0) {
    static int count = 0;
    Thermal unit;
    unit.name = "G" + std::to_string(++count);
    unit.bus = bus;
    unit.p_max = 200;
    unit.cost_linear = linear;
    unit.cost_quadratic = quadratic;
    return unit;
}

/// Three equal lines. Two thirds of what A sends to C take the direct one, which carries 80 MW.
Case triangle() {
    Case system;
    system.load = {150, 60};
    system.buses = {{"A", 0.0, 0}, {"B", 0.0, 0}, {"C", 0.0, 1}};
    for (const auto& [from, to] : {std::pair{"A", "C"}, {"A", "B"}, {"B", "C"}}) {
        Line& line = system.lines.emplace_back();
        line.name = std::string(from) + to;
        line.from_bus = from;
        line.to_bus = to;
        line.reactance = 0.1;
    }
    system.lines[0].limit = 80;
    system.thermal = {unit_at("A", 10), unit_at("B", 30), unit_at("B", 40), unit_at("C", 70)};
    return system;
}

void dense_blocks_solve_the_same_newton_system() {
    Case system = triangle();
    system.thermal[3].ramp_up = 20; // So that it is no leaf.
    const Problem problem(system);
    const Record own(problem);
    std::vector<RowKey> lines;
    for (const std::size_t k : {0, 1, 2, 3, 5})
        lines.push_back(own.lazy[0]->row(k / 3, k % 3).key());
    const Record record = own.with_lazy(lines, {}).first;
    const std::size_t variables = record.variables.size(), size = variables + record.rows.size();
    Random random(1);
    Symmetric matrix;
    std::vector<double> diagonal, derivatives;
    for (std::size_t k = 0; k < size; ++k) {
        diagonal.push_back((k < variables ? 1 : -1) * random.log_uniform(0.1, 10));
        matrix.add(k, k, diagonal.back());
    }
    for (std::size_t row = 0; row < record.rows.size(); ++row) {
        for (Index term = record.starts[row]; term < record.starts[row + 1]; ++term) {
            derivatives.push_back(record.terms[term].coefficient);
            matrix.add(record.terms[term].variable, variables + row, derivatives.back());
        }
    }
    NewtonSystem newton(record);
    CHECK(newton.factorise(diagonal, derivatives, std::vector<double>(record.rows.size())));
    const std::vector<double> side = drawn(size, random);
    std::vector<double> x = side;
    newton.solve(x);
    CHECK(matrix.residual(x, side) < 1e-10);
}

Point relaxed(const Record& record, bool is_feasible = true) {
    const Stopwatch clock;
    InteriorPoint solver(record, clock);
    Point point;
    CHECK(solver.relax({1, 0}, solver.limits(), point) == is_feasible);
    return point;
}

void marginal_costs_are_made_equal() {
    Case system;
    system.load = {150};
    system.thermal = {unit_at("", 10, 0.05), unit_at("", 15, 0.05)};
    const Problem problem(system);
    const Record record(problem);
    const Point point = relaxed(record);
    CHECK(std::abs(point.x[0] - 100) < 1e-4 && std::abs(point.x[1] - 50) < 1e-4);
    CHECK(std::abs(point.y[record.balance_row(0)] - 20) < 1e-5);
    const double bound = lagrangian_bound(record, {1, 0}, point);
    CHECK(bound <= 2375 && bound > 2374.999);
}

void a_ramp_moves_cost_between_periods() {
    // The cheap unit can reach only 50 + 30. One more MWh in period 1 would save 20 in period 2.
    Case system;
    system.load = {50, 150};
    system.thermal = {unit_at("", 10), unit_at("", 30)};
    system.thermal[0].ramp_up = 30;
    const Problem problem(system);
    const Record record(problem);
    const Point point = relaxed(record);
    CHECK(std::abs(record.totals(point.x)[0] - 3400) < 1e-3);
    CHECK(std::abs(point.y[record.balance_row(0)] + 10) < 1e-4);
    CHECK(std::abs(point.y[record.balance_row(1)] - 30) < 1e-4);
}

void only_the_line_that_binds_is_kept() {
    // 2/3 of A's 90 MW and 1/3 of B's 60 fill the line.
    const Problem problem(triangle());
    const Record record(problem);
    const Point point = relaxed(record);
    CHECK(std::abs(record.totals(point.x)[0] - (900 + 1800 + 600)) < 1e-3);
    CHECK(point.lazy.size() == 1 && point.lazy[0] == record.lazy[0]->row(0, 0).key());
    CHECK(lagrangian_bound(record, {1, 0}, point) > 3299.99);
}

void duals_by_key_serve_a_record_with_other_rows() {
    // The first unit's ramp row goes when it is held at 0, and the rows after it move up.
    Case system = triangle();
    system.thermal[0].ramp_down = 5;
    const Problem problem(system);
    const Record record(problem);
    const Point point = relaxed(record);
    Problem narrowed = problem;
    narrowed.high[narrowed.at(0, 0)] = narrowed.high[narrowed.at(1, 0)] = 0;
    const Record other(narrowed);
    CHECK(other.rows.size() + 1 == record.rows.size());
    Point carried;
    other.set_duals(record.duals(point), carried);
    for (const std::size_t t : {0, 1})
        CHECK(carried.y[other.balance_row(t)] == point.y[record.balance_row(t)]);
    CHECK(point.y[record.balance_row(0)] != point.y[record.balance_row(1)]);
}

void a_plant_held_out_of_a_solve_returns_when_prices_call_for_it() {
    // The units at 40 and 70 stand idle at least cost, and are held. Only they emit nothing.
    Case system = triangle();
    system.thermal[0].emission_linear = system.thermal[1].emission_linear = 1;
    const Problem problem(system);
    const Record record(problem);
    Point point = relaxed(record);
    const Stopwatch clock;
    InteriorPoint solver(record, clock);
    CHECK(solver.relax({1, 20}, solver.limits(), point));
    const Weights totals = record.totals(point.x);
    CHECK(std::abs(totals[0] - (900 + 2400 + 600)) < 1e-3 && std::abs(totals[1] - 150) < 1e-4);
    CHECK(lagrangian_bound(record, {1, 20}, point) > 6899.99);
}

void rows_that_cannot_be_met_are_reported() {
    Case system;
    system.load = {201};
    system.thermal = {unit_at("", 10)};
    const Problem problem(system);
    const Record record(problem);
    CHECK(lagrangian_bound(record, {0, 0}, relaxed(record, false)) > 0);
}

} // namespace

int main() {
    return testing::run({the_factorisation_solves_quasi_definite_systems, long_rows_share_panels,
                         dense_blocks_solve_the_same_newton_system, marginal_costs_are_made_equal,
                         a_ramp_moves_cost_between_periods, only_the_line_that_binds_is_kept,
                         duals_by_key_serve_a_record_with_other_rows,
                         a_plant_held_out_of_a_solve_returns_when_prices_call_for_it,
                         rows_that_cannot_be_met_are_reported});
}
