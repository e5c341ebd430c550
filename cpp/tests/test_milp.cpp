// The basis's factors against dense solves, the simplex method on programs whose optimum is known,
// and branch and bound against enumeration. tests/solver/test_simplex.py compares with HiGHS.
#include "check.hpp"
#include "milp/branch_and_bound.hpp"
#include "milp/part.hpp"
#include "support/random.hpp"

#include <Eigen/LU>

#include <cmath>
#include <numeric>
#include <set>

using namespace gdmocde::detail;
using namespace gdmocde::detail::milp;
using gdmocde::unlimited;

namespace {

using Outcome = DualSimplex::Outcome;

int whole(Random& random, int low, int high) {
    return low + static_cast<int>(random.below(high - low + 1));
}

double either_sign(Random& random, double low, double high) {
    const double size = random.uniform(low, high);
    return random.chance(0.5) ? size : -size;
}

std::vector<int> shuffled(Random& random, int count) {
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    for (int k = 1; k < count; ++k) std::swap(order[k], order[whole(random, 0, k)]);
    return order;
}

bool near(double value, double truth, double tolerance) {
    return std::abs(value - truth) <= tolerance;
}

// The factors.

Eigen::VectorXd random_vector(Random& random, int size, int entries) {
    Eigen::VectorXd vector = Eigen::VectorXd::Zero(size);
    for (int k = 0; k < entries; ++k) {
        const int place = whole(random, 0, size - 1);
        vector[place] = either_sign(random, 0.5, 2);
    }
    return vector;
}

/// A shuffled triangular matrix with a dense block in the middle of its diagonal, so that there
/// are singleton columns, singleton rows and a kernel.
Eigen::MatrixXd random_square(Random& random, int size, int kernel) {
    const std::vector<int> rows = shuffled(random, size), columns = shuffled(random, size);
    Eigen::MatrixXd square = Eigen::MatrixXd::Zero(size, size);
    const auto set = [&](int i, int j, double value) { square(rows[i], columns[j]) = value; };
    for (int j = 0; j < size; ++j) {
        for (int k = 0; k < 2; ++k) {
            const int i = whole(random, 0, j);
            set(i, j, either_sign(random, 0.1, 1));
        }
        set(j, j, either_sign(random, 1, 2));
    }
    // Some of the kernel's entries would be ruinous pivots.
    const int first = (size - kernel) / 2;
    for (int i = first; i < first + kernel; ++i)
        for (int j = first; j < first + kernel; ++j)
            if (i != j) set(i, j, random.chance(0.2) ? 1e-9 : either_sign(random, 0.1, 1));
    return square;
}

/// A factorisation beside the dense matrix that it stands for.
struct Basis {
    explicit Basis(const Eigen::MatrixXd& structural)
        : rows(static_cast<int>(structural.rows())), own(static_cast<int>(structural.cols())),
          dense(rows, own + rows) {
        dense << structural, -Eigen::MatrixXd::Identity(rows, rows);
        for (int j = 0; j < own + rows; ++j) {
            for (int i = 0; i < rows; ++i)
                if (dense(i, j) != 0) columns.entries.push_back({i, dense(i, j)});
            columns.close();
        }
    }

    /// Returns the columns that were kept.
    std::set<int> factorise(std::vector<int> wanted) {
        basic = std::move(wanted);
        factor.factorise(columns, rows, basic);
        CHECK(length(basic) == rows && factor.updates() == 0 && !factor.is_stale());
        return {basic.begin(), basic.end()};
    }

    [[nodiscard]] SparseVector sparse(const Eigen::VectorXd& vector) const {
        SparseVector x{std::vector<double>(rows), {}};
        for (int i = 0; i < rows; ++i)
            if (vector[i] != 0) x.add(i, vector[i]);
        return x;
    }

    /// The simplex method reads only the listed places, so each must be there, and only once.
    void check_solution(const SparseVector& x, const Eigen::VectorXd& truth) const {
        CHECK(truth.allFinite());
        std::vector<int> listed(rows);
        for (const int place : x.places) ++listed[place];
        const double tolerance = 1e-9 * truth.lpNorm<Eigen::Infinity>();
        for (int i = 0; i < rows; ++i) {
            CHECK(near(x.values[i], truth[i], tolerance));
            CHECK(listed[i] == 1 || (listed[i] == 0 && x.values[i] == 0));
        }
    }

    void check_solves(Random& random) {
        Eigen::MatrixXd square(rows, rows);
        for (int k = 0; k < rows; ++k) square.col(k) = dense.col(basic[k]);
        // Eigen's partial pivoting binds a null reference, which the sanitizer stops at.
        const Eigen::FullPivLU<Eigen::MatrixXd> lu(square);
        CHECK(lu.isInvertible());
        for (const int entries : {0, 1, 3, 2 * rows}) {
            const Eigen::VectorXd b = random_vector(random, rows, entries);
            SparseVector x = sparse(b), y = sparse(b);
            factor.solve(x);
            check_solution(x, lu.solve(b));
            factor.solve_transposed(y);
            check_solution(y, lu.transpose().solve(b));
            const int row = whole(random, 0, rows - 1);
            const Eigen::VectorXd unit = Eigen::VectorXd::Unit(rows, row);
            factor.solve_row(row, y);
            check_solution(y, lu.transpose().solve(unit));
        }
    }

    /// Brings in a random column on a large pivot, with the calls of a simplex step.
    void exchange(Random& random) {
        int entering = 0;
        do entering = whole(random, 0, own + rows - 1);
        while (std::count(basic.begin(), basic.end(), entering) > 0);
        SparseVector x = sparse(dense.col(entering));
        factor.solve(x, true);
        int row = -1;
        double best = 0;
        for (const int place : x.places) {
            const double merit = std::abs(x.values[place]) * random.uniform(0.5, 1);
            if (merit > best) row = place;
            best = std::max(best, merit);
        }
        CHECK(row >= 0);
        SparseVector y = sparse(Eigen::VectorXd::Zero(rows));
        factor.solve_row(row, y);
        double by_row = 0;
        for (const Entry& entry : columns[entering]) by_row += entry.value * y.values[entry.index];
        CHECK(near(by_row, x.values[row], 1e-9 * std::abs(x.values[row])));
        // Bound flips are solved for at this point, and must leave the entering column alone.
        SparseVector flips = sparse(random_vector(random, rows, 2));
        factor.solve(flips);
        factor.update(row, by_row);
        basic[row] = entering;
    }

    int rows, own; ///< `own` is the first of the rows' own columns.
    Eigen::MatrixXd dense;
    Matrix columns;
    std::vector<int> basic;
    BasisFactor factor;
};

void factors_solve_as_dense_matrices_do() {
    Random random(1);
    const auto check_shape = [&](int size, int kernel) {
        Basis basis(random_square(random, size, kernel));
        const std::vector<int> wanted = shuffled(random, size);
        CHECK(basis.factorise(wanted) == std::set<int>(wanted.begin(), wanted.end()));
        basis.check_solves(random);
    };
    for (int size = 1; size <= 40; ++size)
        for (const int kernel : {0, size / 3, size}) check_shape(size, kernel);
    // The marks of a solve are kept in words of 64 places, and in groups of 512.
    for (const int size : {63, 64, 65, 128}) check_shape(size, size / 2);
    check_shape(530, 40);
}

void factors_take_the_own_columns_of_rows() {
    Random random(2);
    for (int size = 1; size <= 40; ++size) {
        for (const double share : {0.3, 1.0}) {
            // With a dominant diagonal, any row's own column can stand in for the diagonal's.
            Eigen::MatrixXd square(size, size);
            std::vector<int> wanted = shuffled(random, size);
            for (int& j : wanted) {
                square.col(j) = random_vector(random, size, 3);
                square(j, j) = either_sign(random, 7, 9);
                if (random.chance(share)) j += size;
            }
            Basis basis(square);
            CHECK(basis.factorise(wanted) == std::set<int>(wanted.begin(), wanted.end()));
            basis.check_solves(random);
        }
    }
}

void dependent_columns_are_replaced() {
    Random random(3);
    for (int trial = 0; trial < 120; ++trial) {
        const int size = whole(random, 6, 30), lost = whole(random, 1, 3);
        Eigen::MatrixXd square = random_square(random, size, trial % 3 * size / 2);
        for (int j = 0; j < lost; ++j) {
            // An empty column, a multiple of another, or a sum of two.
            square.col(j).setZero();
            for (int terms = whole(random, 0, 2); terms > 0; --terms) {
                const int other = whole(random, lost, size - 1);
                square.col(j) += either_sign(random, 0.5, 2) * square.col(other);
            }
        }
        Basis basis(square);
        const std::set<int> kept = basis.factorise(shuffled(random, size));
        CHECK(length(kept) == size && *kept.begin() >= 0 && *kept.rbegin() < 2 * size);
        CHECK(std::distance(kept.lower_bound(basis.own), kept.end()) == lost);
        basis.check_solves(random);
    }
}

/// A basis this small is factorised anew after this many updates, however cheap they are.
constexpr int most_updates = 1000;

void updated_factors_solve_as_dense_matrices_do() {
    Random random(4);
    for (const int size : {2, 9, 30, 70}) {
        Eigen::MatrixXd structural(size, 3 * size);
        structural.leftCols(size) = random_square(random, size, size / 4);
        for (int j = size; j < 3 * size; ++j) structural.col(j) = random_vector(random, size, 3);
        Basis basis(structural);
        basis.factorise(shuffled(random, size));
        const auto refactorise = [&] {
            const std::set<int> before(basis.basic.begin(), basis.basic.end());
            CHECK(basis.factorise(basis.basic) == before);
            basis.check_solves(random);
        };

        // As the simplex method does it: the updates' cost calls for new factors.
        for (int round = 0; round < 3; ++round) {
            while (!basis.factor.is_stale()) {
                basis.exchange(random);
                if (basis.factor.updates() % 3 == 1) basis.check_solves(random);
            }
            CHECK(basis.factor.updates() > 1 && basis.factor.updates() < most_updates);
            refactorise();
        }
        // Stale factors are slow, but still right.
        for (int count = 1; count <= most_updates; ++count) {
            basis.exchange(random);
            CHECK(basis.factor.updates() == count);
            if (count % 50 == 0) basis.check_solves(random);
        }
        CHECK(basis.factor.is_stale());
        refactorise();
    }
}

void updates_that_cost_nothing_go_stale_by_their_count() {
    Random random(5);
    Basis basis(2 * Eigen::MatrixXd::Identity(5, 5));
    basis.factorise(shuffled(random, 5));
    for (int count = 0; count < most_updates; ++count) {
        CHECK(!basis.factor.is_stale());
        basis.exchange(random);
    }
    CHECK(basis.factor.is_stale());
    basis.check_solves(random);
}

// The simplex method.

struct Lp {
    Linear column(Interval bounds, double cost, Role role = Role::dispatch) {
        costs.push_back(cost);
        return Linear::of(model.add_column({bounds, role}));
    }
    void row(const Linear& sum, Interval bounds, Role role = Role::dispatch) {
        model.add_row(sum, {bounds, role});
    }
    [[nodiscard]] Subproblem presolved(const std::vector<double>& duals = {}) const {
        return presolve(model, costs, model.bounds(), duals).value();
    }
    [[nodiscard]] double cost_of(const std::vector<double>& x) const {
        return std::inner_product(costs.begin(), costs.end(), x.begin(), 0.0);
    }
    [[nodiscard]] bool allows(const std::vector<double>& x) const {
        for (int j = 0; j < length(costs); ++j)
            if (!(model.columns[j].bounds.excess(x[j]) <= 0)) return false;
        for (int k = 0; k < length(model.rows); ++k) {
            double sum = 0;
            for (const Entry& entry : model.matrix[k]) sum += entry.value * x[entry.index];
            if (!(model.rows[k].bounds.excess(sum) <= 1e-7)) return false;
        }
        return true;
    }
    /// Each cost is perturbed by a few parts in 1e8, over its column's whole range.
    [[nodiscard]] double tolerance() const { return 1e-7 * reach(); }
    [[nodiscard]] double rounding() const { return 1e-13 * reach(); }
    [[nodiscard]] double reach() const {
        double sum = 1;
        for (int j = 0; j < length(costs); ++j)
            sum += std::abs(costs[j]) * model.columns[j].bounds.width();
        return sum;
    }

    Model model;
    std::vector<double> costs;
};

/// A program that is built around a point and duals that meet the conditions for an optimum.
struct KnownLp : Lp {
    KnownLp(Random& random, int columns, int rows) {
        std::vector<double> x;
        for (int j = 0; j < columns; ++j) {
            const double low = whole(random, -5, 5), high = low + whole(random, 0, 9);
            const int side = whole(random, -1, 1);
            x.push_back(side > 0 ? low : side < 0 ? high : random.uniform(low, high));
            column({low, high}, side * whole(random, 0, 4));
        }
        for (int k = 0; k < rows; ++k) {
            Linear sum;
            for (int terms = 0; terms < 4; ++terms) {
                const int j = whole(random, 0, columns - 1);
                sum.add(Linear::of(j), whole(random, -4, 4));
            }
            const double dual = whole(random, -2, 2), value = sum.at(x);
            const auto room = [&] { return random.chance(0.4) ? unlimited : whole(random, 0, 3); };
            row(sum, {dual > 0 ? value : value - room(), dual < 0 ? value : value + room()});
            for (const Entry& term : sum.terms) costs[term.index] += dual * term.value;
        }
        optimum = cost_of(x);
    }

    double optimum;
};

struct Search {
    TreeResult tree;
    double best = unlimited;
    std::vector<std::vector<double>> solutions;
};

constexpr TreeLimits proving{unlimited, 0, 1'000'000'000, false, true};

Search search(const Lp& lp, TreeLimits limits = proving, const Stopwatch& clock = Stopwatch(),
              double pivot_allowance = 1) {
    const Subproblem problem = lp.presolved();
    DualSimplex simplex(problem, clock, pivot_allowance);
    Pseudocosts pseudocosts;
    Search found;
    const auto take = [&](const std::vector<double>& x, double objective) {
        CHECK(lp.allows(x) && near(objective, lp.cost_of(x), lp.tolerance()));
        CHECK(objective <= std::min(found.best, limits.cutoff));
        for (int j = 0; j < length(x); ++j)
            CHECK(!is_integer(lp.model.columns[j].role) || near(x[j], std::round(x[j]), 1e-9));
        found.solutions.push_back(x);
        return found.best = objective;
    };
    found.tree = branch_and_bound(problem, simplex, pseudocosts, limits, take);
    return found;
}

/// Three units at 10, 20 and 50 meet a load of 150, and a line holds the first 20 above the second.
Lp three_units() {
    Lp lp;
    const Linear a = lp.column({0, 100}, 10), b = lp.column({0, 100}, 20);
    const Linear c = lp.column({10, 100}, 50);
    lp.row(a + b + c, {150, 150});
    lp.row(a - b, {-unlimited, 20});
    return lp;
}

void a_worked_program_has_its_values_and_prices() {
    const Lp lp = three_units();
    const Stopwatch clock;
    for (const std::vector<double>& guesses : {std::vector<double>{}, {15, -5}, {-40, 7}}) {
        DualSimplex simplex(lp.presolved(guesses), clock);
        CHECK(simplex.solve() == Outcome::optimal);
        CHECK(near(simplex.value(0), 80, 1e-9) && near(simplex.value(1), 60, 1e-9));
        CHECK(near(simplex.value(2), 10, 1e-9));
        CHECK(near(simplex.objective(), 2500, lp.tolerance()));
        CHECK(near(simplex.dual(0), 15, 1e-5) && near(simplex.dual(1), -5, 1e-5));
        CHECK(simplex.reduced_cost(0) == 0 && near(simplex.reduced_cost(2), 35, 1e-5));
    }
}

void rows_that_contradict_each_other_are_infeasible() {
    const Stopwatch clock;
    // Each row can be met alone, and together they allow x + y + z up to 1.5.
    for (const double beyond : {1.0, 1e-6, 0.0, -1e-6}) {
        Lp lp;
        const Linear x = lp.column({0, 1}, 1), y = lp.column({0, 1}, 2), z = lp.column({0, 1}, 3);
        for (const Linear& pair : {x + y, y + z, x + z}) lp.row(pair, {-unlimited, 1});
        lp.row(x + y + z, {1.5 + beyond, unlimited});
        DualSimplex simplex(lp.presolved(), clock);
        CHECK(simplex.solve() == (beyond > 0 ? Outcome::infeasible : Outcome::optimal));
        const TreeResult tree = search(lp).tree;
        CHECK(tree.complete);
        CHECK(beyond > 0 ? tree.bound == unlimited
                         : near(tree.bound, 3 + 4 * beyond, lp.tolerance()));
    }
}

void a_pivot_too_small_to_take_proves_nothing() {
    const Stopwatch clock;
    // The narrow columns keep y's scale small, so that its entry stays below the least pivot.
    for (const double width : {1e-3, 1e-2, 0.5}) {
        Lp lp;
        const Linear x = lp.column({0, 1}, 1, Role::online), y = lp.column({0, 1e9}, 1e-9);
        for (int k = 0; k < 3; ++k) lp.column({0, width}, 1);
        lp.row(x + 1e-10 * y, {1.05, unlimited});
        const std::vector<double> optimum{1, 5e8, 0, 0, 0};
        CHECK(lp.allows(optimum));
        const Subproblem problem = lp.presolved();
        DualSimplex simplex(problem, clock);
        const Outcome outcome = simplex.solve();
        CHECK(outcome == Outcome::stalled || outcome == Outcome::optimal);
        CHECK(outcome == Outcome::stalled || lp.allows(model_solution(problem, simplex)));
        CHECK(simplex.dual_bound() <= lp.cost_of(optimum) + lp.rounding());

        DualSimplex unsolved(problem, clock);
        Pseudocosts pseudocosts;
        const auto take = [](const std::vector<double>&, double objective) { return objective; };
        const TreeResult tree = branch_and_bound(problem, unsolved, pseudocosts, proving, take);
        CHECK(tree.bound <= lp.cost_of(optimum) + lp.rounding());
    }
}

void no_allowance_of_pivots_stalls() {
    const Lp lp = three_units();
    const Stopwatch clock;
    CHECK(DualSimplex(lp.presolved(), clock, 0).solve() == Outcome::stalled);
    const Search found = search(lp, proving, clock, 0);
    CHECK(found.solutions.empty() && found.tree.bound <= 2500);
}

void a_cancelled_clock_interrupts() {
    Random random(6);
    // The clock is read only now and then, so the solve must be a long one.
    const KnownLp lp(random, 300, 300);
    Stopwatch clock;
    DualSimplex finished(lp.presolved(), clock), cancelled(lp.presolved(), clock);
    CHECK(finished.solve() == Outcome::optimal);
    CHECK(near(finished.objective(), lp.optimum, lp.tolerance()));
    clock.cancel();
    CHECK(cancelled.solve() == Outcome::interrupted && cancelled.work() < finished.work());
    const Search found = search(lp, proving, clock);
    CHECK(found.solutions.empty() && !found.tree.complete && found.tree.bound <= lp.optimum);
}

void the_dual_bound_holds_after_every_pivot() {
    Random random(7);
    const Stopwatch clock;
    int well_below = 0;
    for (int trial = 0; trial < 200; ++trial) {
        const KnownLp lp(random, 4 + trial % 40, 3 + trial % 31);
        std::vector<double> guesses(trial % 2 == 0 ? 0 : lp.model.rows.size());
        for (double& guess : guesses) guess = whole(random, -2, 2);
        const Subproblem problem = lp.presolved(guesses);
        DualSimplex simplex(problem, clock), unbroken(problem, clock);
        Outcome outcome = Outcome::interrupted;
        for (int step = 0; step < 1000 && outcome == Outcome::interrupted; ++step) {
            well_below += static_cast<int>(simplex.dual_bound() < lp.optimum - 1);
            CHECK(simplex.dual_bound() <= lp.optimum + lp.rounding());
            outcome = simplex.solve(unlimited, simplex.work());
        }
        CHECK(outcome == Outcome::optimal && lp.allows(model_solution(problem, simplex)));
        CHECK(near(simplex.objective(), lp.optimum, lp.tolerance()));
        CHECK(simplex.dual_bound() <= lp.optimum + lp.rounding());
        CHECK(simplex.dual_bound() >= lp.optimum - lp.tolerance());
        // The stops have changed nothing.
        CHECK(unbroken.solve() == Outcome::optimal && unbroken.basis() == simplex.basis());
    }
    CHECK(well_below > 1000);
}

void limits_stop_a_solve_that_can_then_go_on() {
    Random random(8);
    const Stopwatch clock;
    for (int trial = 0; trial < 30; ++trial) {
        const KnownLp lp(random, 40, 30);
        DualSimplex simplex(lp.presolved(), clock);
        const std::vector<int> first_basis = simplex.basis();
        CHECK(simplex.solve(unlimited, 0) == Outcome::interrupted);
        CHECK(simplex.basis() == first_basis);
        const double cutoff = (simplex.objective() + lp.optimum) / 2;
        CHECK(simplex.solve(cutoff) == Outcome::cut_off);
        CHECK(simplex.dual_bound() >= cutoff - lp.tolerance());
        CHECK(simplex.solve(lp.optimum + lp.tolerance()) == Outcome::optimal);
        CHECK(near(simplex.objective(), lp.optimum, lp.tolerance()));
    }
}

void warm_starts_end_where_cold_ones_do() {
    Random random(9);
    const Stopwatch clock;
    int optimal = 0, infeasible = 0;
    for (int trial = 0; trial < 40; ++trial) {
        const KnownLp lp(random, 30, 15);
        const Subproblem problem = lp.presolved();
        const int count = length(problem.variables);
        DualSimplex warm(problem, clock);
        std::vector<std::vector<int>> bases{warm.basis()};
        for (int round = 0; round < 15; ++round) {
            // Columns and rows are narrowed or fixed, and those of the last round set free.
            Subproblem narrowed = problem;
            for (int k = 0; k < count; ++k) {
                Interval& bounds = narrowed.variables[k].bounds;
                if (bounds.width() == unlimited) continue;
                if (random.chance(0.1)) {
                    bounds.low += random.uniform() * bounds.width();
                    bounds.high = bounds.low + whole(random, 0, 1) * bounds.width() / 2;
                }
                warm.set_bounds(k, bounds);
                CHECK(warm.bounds(k).low == bounds.low && warm.bounds(k).high == bounds.high);
            }
            if (round % 3 == 1) warm.set_basis(bases[random.below(bases.size())]);
            if (round % 5 == 4) { // Any columns at all, which are seldom independent.
                std::vector<int> any = shuffled(random, count);
                any.resize(problem.matrix.size());
                warm.set_basis(any);
            }
            DualSimplex cold(narrowed, clock);
            const Outcome outcome = cold.solve();
            CHECK(warm.solve() == outcome);
            bases.push_back(warm.basis());
            if (outcome == Outcome::infeasible) {
                ++infeasible;
                continue;
            }
            ++optimal;
            CHECK(outcome == Outcome::optimal && lp.allows(model_solution(problem, warm)));
            CHECK(near(warm.objective(), cold.objective(), lp.tolerance()));
            CHECK(near(warm.dual_bound(), cold.objective(), lp.tolerance()));
            for (int k = 0; k < count; ++k)
                CHECK(narrowed.variables[k].bounds.excess(warm.value(k)) <= 1e-7);
        }
    }
    CHECK(optimal > 100 && infeasible > 100);
}

void an_optimal_basis_needs_no_pivot() {
    const Lp lp = three_units();
    const Stopwatch clock;
    DualSimplex cold(lp.presolved(), clock), warm(lp.presolved(), clock);
    CHECK(cold.solve(unlimited, cold.work()) == Outcome::interrupted);
    CHECK(cold.solve() == Outcome::optimal);
    warm.set_basis(cold.basis());
    CHECK(warm.solve(unlimited, warm.work()) == Outcome::optimal);
    CHECK(near(warm.objective(), 2500, lp.tolerance()));
}

// Branch and bound.

/// Integers in random rows, some of which may be missed at a price, with the optimum by
/// enumeration.
struct KnownMilp : Lp {
    explicit KnownMilp(Random& random) {
        constexpr int integers = 8;
        Linear online;
        for (int j = 0; j < integers; ++j) {
            const double cost = whole(random, -18, 18) / 2.0;
            if (j < 2)
                column({-1, 2}, cost, Role::count);
            else
                online.add(column({0, 1}, cost, Role::online));
        }
        if (random.chance(0.5)) row(online, {1, 5}, Role::count);
        std::vector<Linear> shortfalls;
        for (int k = 0; k < 4; ++k) {
            Linear sum;
            for (int j = 0; j < integers; ++j) sum.add(Linear::of(j), whole(random, -5, 5));
            const Interval range = model.range(sum);
            const double low = std::round(range.low + random.uniform(0.3, 0.7) * range.width());
            if (random.chance(0.4)) {
                shortfalls.push_back(low + 0.25 - sum);
                row(sum + column({0, 3}, random.uniform(0.5, 4)), {low + 0.25, unlimited});
            } else {
                row(sum, {low, low + whole(random, 0, 4)});
            }
        }

        std::vector<double> x(costs.size());
        for (int code = 0; code < 4 << integers; ++code) {
            x[0] = (code & 3) - 1;
            x[1] = (code >> 2 & 3) - 1;
            for (int j = 2; j < integers; ++j) x[j] = code >> (j + 2) & 1;
            for (int k = 0; k < length(shortfalls); ++k)
                x[integers + k] = std::max(shortfalls[k].at(x), 0.0);
            if (allows(x)) optimum = std::min(optimum, cost_of(x));
        }
    }

    double optimum = unlimited;
};

void a_worked_knapsack_needs_a_tree() {
    // The relaxation takes a, b and half of c for 22. The best whole load is b, c and d for 21.
    Lp lp;
    const Linear a = lp.column({0, 1}, -8, Role::online), b = lp.column({0, 1}, -11, Role::online);
    const Linear c = lp.column({0, 1}, -6, Role::online), d = lp.column({0, 1}, -4, Role::online);
    lp.row(5 * a + 7 * b + 4 * c + 3 * d, {-unlimited, 14});
    const Search found = search(lp);
    CHECK(found.tree.complete && found.tree.nodes > 2);
    CHECK(near(found.best, -21, lp.tolerance()) && near(found.tree.bound, -21, lp.tolerance()));
    for (int j = 0; j < 4; ++j) CHECK(near(found.solutions.back()[j], j > 0 ? 1 : 0, 1e-9));
}

void trees_prove_what_enumeration_finds() {
    Random random(10);
    int infeasible = 0, deep = 0, unfinished = 0;
    for (int trial = 0; trial < 200; ++trial) {
        const KnownMilp lp(random);
        TreeLimits limits = proving;
        limits.in_order_of_time = trial % 2 == 1;
        const Search found = search(lp, limits);
        CHECK(found.tree.complete);
        if (lp.optimum == unlimited) {
            CHECK(found.solutions.empty() && found.tree.bound == unlimited);
            infeasible += static_cast<int>(found.tree.nodes > 1);
            continue;
        }
        deep += static_cast<int>(found.tree.nodes > 15);
        const double highest = lp.optimum + lp.rounding();
        CHECK(near(found.best, lp.optimum, lp.tolerance()));
        CHECK(found.tree.bound <= highest && found.tree.bound >= lp.optimum - lp.tolerance());

        // A bound holds as well for a search that is cut short in any of these ways.
        limits.work = 0;
        const Search dive = search(lp, limits);
        CHECK(dive.tree.bound <= highest && dive.tree.bound > -unlimited);
        CHECK(!dive.tree.complete || near(dive.best, lp.optimum, lp.tolerance()));
        unfinished += static_cast<int>(dive.best > lp.optimum + 0.1);

        limits = proving;
        limits.tolerance = 3;
        const Search rough = search(lp, limits);
        CHECK(rough.tree.complete && rough.tree.bound <= highest);
        CHECK(rough.best - rough.tree.bound <= limits.tolerance + lp.tolerance());

        limits = proving;
        limits.cutoff = lp.optimum - 0.1;
        const Search none = search(lp, limits);
        CHECK(none.tree.complete && none.solutions.empty() && none.tree.bound <= highest);
        CHECK(none.tree.bound >= limits.cutoff - lp.tolerance());
    }
    CHECK(infeasible > 10 && deep > 30 && unfinished > 10);
}

void a_solution_that_is_dearer_than_it_seems_does_not_end_the_search() {
    // Of three units at 1, 2 and 3 one must run, and the first turns out to cost 10 more.
    Lp lp;
    Linear online;
    for (const double cost : {1, 2, 3}) online.add(lp.column({0, 1}, cost, Role::online));
    lp.row(online, {1, 1});
    const Subproblem problem = lp.presolved();
    const Stopwatch clock;
    DualSimplex simplex(problem, clock);
    Pseudocosts pseudocosts;
    double best = unlimited;
    const auto take = [&](const std::vector<double>& x, double objective) {
        const double truth = objective + 10 * x[0];
        best = std::min(best, truth);
        return truth;
    };
    const TreeResult tree = branch_and_bound(problem, simplex, pseudocosts, proving, take);
    CHECK(tree.complete && near(best, 2, lp.tolerance()) && tree.bound <= 2);
}

/// A market of two periods, whose balances are long enough to be strips.
Lp market(Random random, int sellers, double load) {
    Lp lp;
    std::array<Linear, 2> balances;
    for (int k = 0; k < sellers; ++k) {
        std::array<Linear, 2> sold;
        for (const int t : {0, 1}) {
            sold[t] = lp.column({0, random.uniform(1, 3)}, random.uniform(1, 9));
            lp.model.columns.back().period = t;
            balances[t].add(sold[t], random.uniform(0.8, 1));
        }
        lp.row(sold[0] - sold[1], {-0.5, 0.5});
    }
    for (const int t : {0, 1})
        lp.model.add_row(
            balances[t],
            {{load + 9 * t, load + 9 * t}, Role::dispatch, shared, t, 1, key_of({7, t + 0U})});
    return lp;
}

void a_pivot_row_is_the_sum_of_its_rows() {
    const Subproblem problem = market(Random(0), 40, 20).presolved();
    PivotRow row;
    row.prepare(problem, problem.matrix);
    Random random(1);
    std::int64_t in_strips = 0;
    for (int trial = 0; trial < 50; ++trial) {
        SparseVector multiples{std::vector<double>(problem.matrix.size()), {}};
        std::vector<double> sum(problem.variables.size());
        for (int k = 0; k < problem.matrix.size(); ++k) {
            if (!random.chance(trial / 50.0)) continue;
            multiples.add(k, random.uniform(1, 2));
            sum[problem.columns() + k] = -multiples.values[k];
            for (const auto [j, value] : problem.matrix[k]) sum[j] += multiples.values[k] * value;
        }
        row.compute(multiples);
        in_strips += row.strip_entries();
        row.each([&](int j) { sum[j] -= row.values()[j]; });
        for (const double left : sum) CHECK(std::abs(left) < 1e-12);
    }
    CHECK(in_strips > 0);
}

void a_basis_serves_a_model_with_more_rows_and_columns() {
    const Stopwatch clock;
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        const Subproblem first = market(Random(seed), 60, 30).presolved();
        DualSimplex earlier(first, clock);
        CHECK(earlier.solve() == Outcome::optimal);
        const auto basis = earlier.basis_by_key(first);

        const Lp grown = market(Random(seed), 62, 30.5);
        const Subproblem second = grown.presolved();
        DualSimplex cold(second, clock), warm(second, clock, 1, &basis);
        CHECK(cold.solve() == Outcome::optimal && warm.solve() == Outcome::optimal);
        CHECK(near(warm.objective(), cold.objective(), grown.tolerance()));
        CHECK(grown.allows(model_solution(second, warm)));
        CHECK(warm.pivots() < cold.pivots() / 2);
    }
}

void a_part_holds_only_its_periods_and_the_rows_that_they_enter() {
    Model model;
    for (int t = 0; t < 100; ++t) {
        model.add_column({{0, 100}, Role::dispatch, 0, t});
        if (t > 0)
            model.add_row(Linear::of(t) - Linear::of(t - 1), {{-1, 1}, Role::dispatch, 0, t});
    }
    const PartCutter cutter(model);
    model.add_row(Linear::of(41), {{9.5, unlimited}, Role::dispatch, shared, 41});
    model.add_row(Linear::of(70), {{9.5, unlimited}, Role::dispatch, shared, 70});
    const Part part = cutter.cut({40, 44}, std::vector<double>(100, 10),
                                 [&](int j) { return model.columns[j].bounds; });
    CHECK(part.columns == (std::vector{40, 41, 42, 43, 44}) && part.rows.size() == 7);

    const Subproblem problem = part.presolved(std::vector<double>(100, 1), {}).value();
    const Stopwatch clock;
    DualSimplex simplex(problem, clock);
    CHECK(simplex.solve() == Outcome::optimal);
    CHECK(near(simplex.objective(), 9 + 9.5 + 8.5 + 8 + 9, 1e-4));
}

void only_a_mode_that_changes_nothing_is_rounded() {
    Lp lp;
    const Linear in = lp.column({0, 4}, 0), out = lp.column({0, 4}, 0);
    const Linear mode = lp.column({0, 1}, 0, Role::mode);
    lp.column({0, 1}, 0, Role::online);
    lp.row(in - 4 * mode, {-unlimited, 0});
    lp.row(out + 4 * mode, {-unlimited, 4});
    CHECK(rounded(lp.model, {2, 0, 0.5, 1}) == (std::vector<double>{2, 0, 1, 1}));
    CHECK(rounded(lp.model, {0, 2, 0.5, 1}) == (std::vector<double>{0, 2, 0, 1}));
    CHECK(!rounded(lp.model, {2, 2, 0.5, 1}) && !rounded(lp.model, {2, 0, 1, 0.5}));
    lp.row(in, {-unlimited, 1});
    CHECK(!rounded(lp.model, {2, 0, 1, 1}));
}

} // namespace

int main() {
    return testing::run({
        factors_solve_as_dense_matrices_do,
        factors_take_the_own_columns_of_rows,
        dependent_columns_are_replaced,
        updated_factors_solve_as_dense_matrices_do,
        updates_that_cost_nothing_go_stale_by_their_count,
        a_worked_program_has_its_values_and_prices,
        rows_that_contradict_each_other_are_infeasible,
        a_pivot_too_small_to_take_proves_nothing,
        no_allowance_of_pivots_stalls,
        a_cancelled_clock_interrupts,
        the_dual_bound_holds_after_every_pivot,
        limits_stop_a_solve_that_can_then_go_on,
        warm_starts_end_where_cold_ones_do,
        an_optimal_basis_needs_no_pivot,
        a_pivot_row_is_the_sum_of_its_rows,
        a_basis_serves_a_model_with_more_rows_and_columns,
        a_part_holds_only_its_periods_and_the_rows_that_they_enter,
        only_a_mode_that_changes_nothing_is_rounded,
        a_worked_knapsack_needs_a_tree,
        trees_prove_what_enumeration_finds,
        a_solution_that_is_dearer_than_it_seems_does_not_end_the_search,
    });
}
