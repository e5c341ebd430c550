#include "milp/branch_and_bound.hpp"

#include <cmath>
#include <limits>
#include <queue>
#include <utility>

namespace gdmocde::detail::milp {
namespace {

struct TreeTuning {
    /// Open nodes keep their bases up to this many entries in all.
    std::int64_t most_stored_entries = 20'000'000;
    /// A branch on how many like units run settles far more than one on a single unit.
    double count_priority = 100;
    /// In a pseudocost score, each side counts as at least this share of both.
    double least_rise_share = 1e-3;
    /// A branch over a shorter distance says no more about the cost of a whole step.
    double least_distance = 0.01;
    /// A dive tries a node's sibling if the node costs this share of what the sibling should.
    double sibling_share = 0.5;
    /// The search plunges on within this share of the way from the best bound to the cutoff.
    double plunge_share = 0.5;
};
constexpr TreeTuning tree_tuning;

class Tree {
  public:
    Tree(const Subproblem& problem, DualSimplex& simplex, const Pseudocosts& costs,
         TreeLimits limits, const IncumbentCallback& on_incumbent)
        : problem_(problem), simplex_(simplex), limits_(limits), on_incumbent_(on_incumbent),
          per_size_(costs.per_size) {
        for (int j = 0; j < length(problem.variables); ++j) {
            if (!is_integer(problem.variables[j].role)) continue;
            integers_.push_back(j);
            histories_.push_back(costs.of(problem.variables[j].key));
        }
    }

    TreeResult search() {
        std::int64_t allowed = -1;
        nodes_.emplace_back();
        TreeResult result;
        for (int node = 0; node >= 0; ++result.nodes) {
            visit(node);
            if (interrupted_) break;
            int next = dive_on(node);
            if (next < 0 && allowed < 0) allowed = simplex_.work() + limits_.work;
            if (next < 0 && simplex_.work() > allowed) break;
            if (next < 0) next = backtrack(node);
            if (next >= 0) move(node, next);
            node = next;
        }
        const double open = best_open() < 0 ? unlimited : open_.top().first;
        result.complete = !interrupted_ && !stalled_ && open >= threshold();
        result.bound = unlimited;
        for (int k = 0; k < length(nodes_); ++k)
            if (nodes_[k].child < 0) result.bound = std::min(result.bound, nodes_[k].proven);
        result.observations = std::move(observations_);
        return result;
    }

  private:
    /// Siblings are stored in pairs from index 1, the more promising one first.
    struct Node {
        int parent = -1, variable = -1;
        Interval bounds{};
        double distance = 0; ///< From the parent's value; negative downwards.
        double expected = 0; ///< Rise from the parent's objective.
        double value = -unlimited;
        double proven = -unlimited; ///< Its parent's, until a certificate gives more.
        int child = -1;
        bool visited = false;
        std::vector<int> basis{};
    };

    static int sibling_of(int node) { return node % 2 == 0 ? node - 1 : node + 1; }
    [[nodiscard]] double bound_of(int node) const {
        return node > 0 ? nodes_[nodes_[node].parent].value : -unlimited;
    }
    [[nodiscard]] double threshold() const { return limits_.cutoff - limits_.tolerance; }

    void apply(const Node& node) {
        changed_.emplace_back(node.variable, simplex_.bounds(node.variable));
        simplex_.set_bounds(node.variable, simplex_.bounds(node.variable).meet(node.bounds));
    }

    void visit(int index) {
        nodes_[index].visited = true;
        const DualSimplex::Outcome outcome = simplex_.solve(threshold());
        interrupted_ = outcome == DualSimplex::Outcome::interrupted;
        stalled_ |= outcome == DualSimplex::Outcome::stalled;
        const bool has_value =
            outcome == DualSimplex::Outcome::optimal || outcome == DualSimplex::Outcome::cut_off;
        const double value = nodes_[index].value = has_value ? simplex_.objective() : unlimited;
        double& proven = nodes_[index].proven;
        if (outcome == DualSimplex::Outcome::infeasible) proven = unlimited;
        if (has_value && limits_.prove) proven = std::max(proven, simplex_.dual_bound());
        learn(nodes_[index], std::min(value, limits_.cutoff) - bound_of(index));
        int variable = outcome == DualSimplex::Outcome::optimal ? choose_branching_variable() : -1;
        if (outcome == DualSimplex::Outcome::optimal && variable < 0) {
            const double truth = on_incumbent_(model_solution(problem_, simplex_), value);
            limits_.cutoff = std::min(limits_.cutoff, truth);
            if (value < threshold() && truth > value) variable = cheapest_to_change();
        }
        if (variable >= 0) branch(index, variable);
    }

    Pseudocosts::History& history_of(int variable) {
        return histories_[std::lower_bound(integers_.begin(), integers_.end(), variable) -
                          integers_.begin()];
    }

    void learn(const Node& node, double rise) {
        if (node.distance == 0 || !std::isfinite(rise)) return;
        const Variable& integer = problem_.variables[node.variable];
        const double distance = std::max(std::abs(node.distance), tree_tuning.least_distance);
        observations_.push_back(
            {integer.key, integer.size, node.distance > 0, std::max(rise, 0.0) / distance});
        history_of(node.variable).add(observations_.back(), 1);
        per_size_.add(observations_.back(), integer.size);
    }

    std::array<double, 2> expected_rises(int variable) {
        const double x = simplex_.value(variable), part = x - std::floor(x);
        const Pseudocosts::History& own = history_of(variable);
        const double size = problem_.variables[variable].size;
        const bool is_known = per_size_.sum[0] > 0 && per_size_.sum[1] > 0;
        const auto estimate = [&](std::size_t side) {
            if (own.count[side] > 0) return own.sum[side] / own.count[side];
            return is_known ? size * per_size_.sum[side] / per_size_.count[side] : size;
        };
        return {part * estimate(0), (1 - part) * estimate(1)};
    }

    /// A battery that only charges needs no branch, whatever the value of its mode.
    [[nodiscard]] bool is_free_to_round(int variable) const {
        return problem_.variables[variable].role == Role::mode &&
               (simplex_.can_take(variable, 0) || simplex_.can_take(variable, 1));
    }

    /// The fractional integer whose two branches are expected to raise the bound most.
    int choose_branching_variable() {
        int best = -1;
        std::pair<int, double> best_score{std::numeric_limits<int>::min(), -1};
        for (const int variable : integers_) {
            const double x = simplex_.value(variable);
            if (std::abs(x - std::floor(x + 0.5)) <= integrality) continue;
            if (simplex_.bounds(variable).excess(x) >= 0) continue;
            if (is_free_to_round(variable)) continue;
            const auto [down, up] = expected_rises(variable);
            const double least = tree_tuning.least_rise_share * (down + up);
            double score = (down + least) * (up + least);
            if (problem_.variables[variable].role == Role::count)
                score *= tree_tuning.count_priority;
            const int period = limits_.in_order_of_time ? problem_.variables[variable].period : 0;
            if (std::pair(-period, score) <= best_score) continue;
            best_score = {-period, score};
            best = variable;
        }
        return best;
    }

    [[nodiscard]] int cheapest_to_change() const {
        int best = -1;
        for (const int j : integers_) {
            if (problem_.variables[j].role != Role::online || simplex_.bounds(j).width() == 0)
                continue;
            if (best < 0 ||
                std::abs(simplex_.reduced_cost(j)) < std::abs(simplex_.reduced_cost(best)))
                best = j;
        }
        return best;
    }

    void branch(int parent, int variable) {
        const double x = simplex_.value(variable);
        const double below =
            std::min(std::floor(x + integrality), simplex_.bounds(variable).high - 1);
        const bool fractional = x - below > integrality && below + 1 - x > integrality;
        const auto [down, up] = expected_rises(variable);
        Node first{parent, variable, {-unlimited, below}, fractional ? below - x : 0, down};
        Node second{parent, variable, {below + 1, unlimited}, fractional ? below + 1 - x : 0, up};
        if (fractional ? up < down : x < below + 0.5) std::swap(first, second);
        if (stored_ < tree_tuning.most_stored_entries) nodes_[parent].basis = simplex_.basis();
        stored_ += length(nodes_[parent].basis);
        nodes_[parent].child = length(nodes_);
        for (const Node& child : {first, second}) {
            open_.emplace(nodes_[parent].value, length(nodes_));
            nodes_.push_back(child);
            nodes_.back().proven = nodes_[parent].proven;
        }
    }

    /// The next node of a dive, if it goes on. Where a branch has cost more than its sibling was
    /// expected to, that is solved too, and the dive goes on from the better.
    [[nodiscard]] int dive_on(int index) const {
        const Node& node = nodes_[index];
        if (index == 0) return node.child;
        const Node& sibling = nodes_[sibling_of(index)];
        if (bound_of(index) > threshold()) return -1;
        if (!sibling.visited) {
            const double rise = node.value - bound_of(index);
            const bool costly =
                rise > tree_tuning.sibling_share * sibling.expected && rise > limits_.tolerance;
            return node.child < 0 || costly ? sibling_of(index) : node.child;
        }
        const bool sibling_is_open =
            sibling.child >= 0 && !nodes_[sibling.child].visited && sibling.value < threshold();
        if (sibling_is_open && (node.child < 0 || sibling.value < node.value)) return sibling.child;
        return node.child;
    }

    int best_open() {
        while (!open_.empty() && nodes_[open_.top().second].visited) open_.pop();
        return open_.empty() ? -1 : open_.top().second;
    }

    /// The nearest open node if it is promising, and otherwise the best.
    int backtrack(int last) {
        const int best = best_open();
        if (best < 0 || bound_of(best) > threshold()) return -1;
        const double reach =
            bound_of(best) + tree_tuning.plunge_share * (threshold() - bound_of(best));
        for (int node = last; node > 0; node = nodes_[node].parent) {
            int near = sibling_of(node);
            if (nodes_[near].visited) near = nodes_[near].child;
            if (near >= 0 && !nodes_[near].visited) return bound_of(near) <= reach ? near : best;
        }
        return best;
    }

    void move(int from, int to) {
        const int parent = nodes_[to].parent;
        if (parent == from) {
            apply(nodes_[to]);
            return;
        }
        for (; !changed_.empty(); changed_.pop_back())
            simplex_.set_bounds(changed_.back().first, changed_.back().second);
        for (int node = to; node > 0; node = nodes_[node].parent) apply(nodes_[node]);
        const bool is_near = parent == nodes_[from].parent;
        std::vector<int>& basis = nodes_[parent].basis;
        if (!basis.empty() && !is_near) simplex_.set_basis(basis);
        if (!nodes_[sibling_of(to)].visited) return;
        stored_ -= length(basis);
        basis = {};
    }

    using Ranked = std::pair<double, int>;

    const Subproblem& problem_;
    DualSimplex& simplex_;
    TreeLimits limits_;
    const IncumbentCallback& on_incumbent_;
    std::vector<int> integers_;
    std::vector<Pseudocosts::History> histories_; ///< Of those.
    Pseudocosts::History per_size_;
    std::vector<Pseudocosts::Observation> observations_;
    std::vector<std::pair<int, Interval>> changed_; ///< Variables, and the bounds that they had.
    std::vector<Node> nodes_;
    std::priority_queue<Ranked, std::vector<Ranked>, std::greater<>> open_;
    std::int64_t stored_ = 0;
    bool interrupted_ = false, stalled_ = false;
};

} // namespace

void Pseudocosts::History::add(const Observation& seen, double weight) {
    sum[seen.up ? 1 : 0] += seen.rise_per_unit;
    count[seen.up ? 1 : 0] += weight;
}

void Pseudocosts::learn(const std::vector<Observation>& observations) {
    for (const Observation& seen : observations) {
        histories_[seen.key].add(seen, 1);
        per_size.add(seen, seen.size);
    }
}

Pseudocosts::History Pseudocosts::of(Key key) const {
    const auto found = histories_.find(key);
    return found == histories_.end() ? History{} : found->second;
}

TreeResult branch_and_bound(const Subproblem& problem, DualSimplex& simplex,
                            const Pseudocosts& costs, TreeLimits limits,
                            const IncumbentCallback& on_incumbent) {
    return Tree(problem, simplex, costs, limits, on_incumbent).search();
}

std::vector<double> model_solution(const Subproblem& problem, const DualSimplex& simplex) {
    std::vector<double> x = problem.fixed;
    for (int j = 0; j < problem.columns(); ++j)
        if (problem.origins[j] >= 0)
            x[problem.origins[j]] = problem.variables[j].bounds.clamp(simplex.value(j));
    return x;
}

} // namespace gdmocde::detail::milp
