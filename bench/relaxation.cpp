// Times the dual simplex method on a case's root relaxation at least cost, and prints that linear
// program for a peer: bench/simplex.py runs this.
//
//     bench_relaxation CASE.json
//
// The first line has the objective, the seconds from the estimated prices and the seconds from
// none. Then come the counts of columns and rows, "low high cost" for each column, and
// "low high count {column value}" for each row.
#include "case_file.hpp"
#include "commitment/merit_order.hpp"
#include "commitment/price_ascent.hpp"
#include "commitment/root.hpp"

#include <iostream>

using namespace gdmocde;
using namespace gdmocde::detail;

namespace {

/// The objective, and the processor seconds of presolve and solve.
std::pair<double, double> timed(const milp::Model& model, const std::vector<double>& costs,
                                const std::vector<double>& duals) {
    const Stopwatch clock;
    const std::clock_t start = std::clock();
    const milp::Subproblem problem = milp::presolve(model, costs, model.bounds(), duals).value();
    milp::DualSimplex simplex(problem, clock);
    if (simplex.solve() != milp::DualSimplex::Outcome::optimal)
        throw std::runtime_error("the relaxation has no optimum");
    return {simplex.objective(), static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC};
}

void print_relaxation(const Case& system) {
    const Assembly assembly(system);
    const Fleet fleet(assembly);
    const Scalarisation goal;
    const Stopwatch clock;
    ThreadPool alone(1);
    Root root(fleet, goal, {clock, alone});
    root.relax({}, {}, false);
    if (!root.is_solved()) throw std::runtime_error("the root was not solved");

    const milp::Model& model = root.formulation->model;
    const std::vector<double> costs = root.formulation->costs(goal.weights, root.penalty);
    const DualStart estimate =
        ascend_prices(fleet, goal, merit_duals(fleet, goal), {clock, alone}).duals;
    const auto [objective, priced] = timed(model, costs, root.formulation->by_row(estimate));
    std::cout.precision(17);
    std::cout << objective << ' ' << priced << ' ' << timed(model, costs, {}).second << '\n'
              << model.columns.size() << ' ' << model.rows.size() << '\n';
    for (std::size_t j = 0; j < costs.size(); ++j)
        std::cout << model.columns[j].bounds.low << ' ' << model.columns[j].bounds.high << ' '
                  << costs[j] << '\n';
    for (int k = 0; k < model.matrix.size(); ++k) {
        std::cout << model.rows[k].bounds.low << ' ' << model.rows[k].bounds.high << ' '
                  << model.matrix[k].size();
        for (const auto [column, value] : model.matrix[k])
            std::cout << ' ' << column << ' ' << value;
        std::cout << '\n';
    }
}

} // namespace

int main(int count, char** arguments) {
    try {
        if (count != 2) throw std::runtime_error("usage: bench_relaxation CASE.json");
        print_relaxation(case_from_json(bench::read_text(arguments[1])));
        return 0;
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 2;
    }
}
