// Solves the linear programs on its input, for tests/solver/test_simplex.py. Each one is
//
//     columns rows
//     low high cost                                       for each column
//     low high unit guessed_dual count {column value}     for each row
//
// and gets a line: the outcome, and at an optimum the objective, the dual bound, the columns'
// values and the rows' duals.
#include "milp/branch_and_bound.hpp"

#include <array>
#include <iostream>
#include <string>

using namespace gdmocde::detail;
using namespace gdmocde::detail::milp;

namespace {

/// A stream cannot read "inf" as a number.
double read_number() {
    std::string word;
    std::cin >> word;
    return std::stod(word);
}

int read_whole() { return static_cast<int>(read_number()); }

void solve_next(int columns, int rows) {
    Model model;
    std::vector<double> costs, guesses;
    for (int j = 0; j < columns; ++j) {
        model.add_column({{read_number(), read_number()}});
        costs.push_back(read_number());
    }
    for (int k = 0; k < rows; ++k) {
        const Variable row{{read_number(), read_number()}, Role::dispatch, read_whole()};
        guesses.push_back(read_number());
        Linear sum;
        for (int count = read_whole(); count > 0; --count)
            sum.terms.push_back({read_whole(), read_number()});
        model.add_row(sum, row);
    }

    const auto problem = presolve(model, costs, model.bounds(), guesses);
    if (!problem) {
        std::cout << "contradicted";
        return;
    }
    const Stopwatch clock;
    DualSimplex simplex(*problem, clock);
    const DualSimplex::Outcome outcome = simplex.solve();
    constexpr std::array names{"optimal", "infeasible", "cut_off", "interrupted", "stalled"};
    std::cout << names.at(static_cast<std::size_t>(outcome));
    if (outcome != DualSimplex::Outcome::optimal) return;

    std::vector<double> duals(rows);
    for (int k = 0; k < problem->matrix.size(); ++k)
        duals[problem->origins[problem->columns() + k]] = simplex.dual(k);
    std::cout << ' ' << simplex.objective() << ' ' << simplex.dual_bound();
    for (const double value : model_solution(*problem, simplex)) std::cout << ' ' << value;
    for (const double dual : duals) std::cout << ' ' << dual;
}

} // namespace

int main() try {
    std::cout.precision(17);
    for (int columns = 0, rows = 0; std::cin >> columns >> rows;) {
        solve_next(columns, rows);
        std::cout << '\n';
    }
    return std::cin.eof() ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
