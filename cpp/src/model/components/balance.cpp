// The power balance of each synchronous area, with Kron's loss in the area where it is drawn.
#include "model/components/components.hpp"
#include "model/convexity.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A row of the loss matrix that is longer than this costs the factorisation too much to keep.
constexpr std::size_t longest_loss_row = 40;

/// Whether a plant's row of the loss matrix may enter the Hessian by its diagonal alone. That
/// saves most of the factorisation, and the exact gradient still leads to the same point. It is as
/// quick where the plant's own curvature outweighs the row.
bool diagonal_suffices(const Problem& problem, std::size_t plant) {
    double coupling = 0, top = 0;
    for (const auto& [other, value] : problem.loss.row(plant))
        coupling += other == plant ? 0 : std::abs(value);
    for (std::size_t t = 0; t < problem.periods; ++t)
        top = std::max(top, problem.high[problem.at(t, plant)]);
    const auto outweighs = [&](const Arc& arc) {
        return arc.quadratic >= coupling * std::abs(arc.linear + arc.quadratic * top);
    };
    const Curve& curve = problem.curves[plant];
    return problem.loss.row(plant).size() > longest_loss_row ||
           (curve.is_closed_form() && curve.cost.quadratic > 0 && outweighs(curve.cost) &&
            outweighs(curve.emission));
}

/// Minus the loss, as a function of every plant's output.
class NegatedLoss final : public Nonlinear {
  public:
    explicit NegatedLoss(std::size_t plants) : plants_(plants) {}

    [[nodiscard]] std::size_t arity() const override { return plants_; }

    double evaluate(const Problem& problem, const double* output, double* slopes) const override {
        double loss = problem.loss.constant();
        for (std::size_t i = 0; i < plants_; ++i) {
            const double marginal = problem.loss.marginal(i, output);
            loss += output[i] * (marginal + problem.loss.linear(i)) / 2;
            slopes[i] = -marginal;
        }
        return -loss;
    }

    [[nodiscard]] Shape shape(const Problem& problem) const override {
        Shape shape{loss_bends(problem), {}};
        std::vector<bool> alone(plants_);
        for (std::size_t i = 0; i < plants_; ++i) {
            if (problem.loss.row(i).empty()) continue;
            alone[i] = diagonal_suffices(problem, i);
            shape.curvature.push_back({i, i, 2 * (problem.loss.diagonal(i) + shape.bends[i][0])});
            for (const auto& [k, value] : problem.loss.row(i))
                if (k < i && !alone[i] && !alone[k]) shape.curvature.push_back({i, k, 2 * value});
        }
        return shape;
    }

  private:
    std::size_t plants_;
};

class Balance final : public Component {
  public:
    Balance(Problem& problem, const Case& system) : loss_(problem.plants) {
        problem.loss = LossModel(system.loss, problem.names);
        const Network& network = *problem.network;
        if (network.areas() == 1) owners_ = {whole_system};
        for (std::size_t area = owners_.size(); area < network.areas(); ++area)
            owners_.push_back(problem.add_name(system.buses[network.reference_bus(area)].name));

        terms_.resize(network.areas());
        for (std::size_t i = 0; i < problem.plants; ++i) {
            const std::size_t area = network.area_of(network.bus_of(i));
            terms_[area].push_back({i, 1});
            // The loss takes every plant as an argument, whichever area it feeds.
            if (area != Network::loss_area && !problem.loss.is_zero())
                terms_[Network::loss_area].push_back({i, 0});
        }
        for (std::size_t k = 0; k < network.links().size(); ++k) {
            const std::size_t from = network.area_of(network.links()[k].from);
            const std::size_t to = network.area_of(network.links()[k].to);
            if (from == to) continue;
            terms_[from].push_back({problem.link(k), -1});
            terms_[to].push_back({problem.link(k), 1});
        }
    }

    void state(Statement& statement) const override {
        const Problem& p = statement.problem;
        std::vector<Term> terms;
        for (std::size_t area = 0; area < terms_.size(); ++area) {
            for (std::size_t t = 0; t < p.periods; ++t) {
                terms = terms_[area];
                for (Term& term : terms) term.column = p.at(t, term.column);
                const double load = p.network->area_load(area, t);
                Row row{&power_balance, owners_[area], t, {load, load}};
                if (area == Network::loss_area && !p.loss.is_zero()) row.nonlinear = &loss_;
                statement.row(row, terms);
            }
        }
    }

    [[nodiscard]] bool has_fast_path() const override { return terms_.size() == 1; }

    void price(const Problem& problem, const Duals& duals, const Schedule& /*schedule*/,
               Prices& prices) const override {
        const Network& network = *problem.network;
        Table by_area(terms_.size(), std::vector<double>(problem.periods));
        for (const Dual& y : duals)
            if (y.constraint == &power_balance)
                by_area[y.owner - owners_.front()][y.period] = y.value;
        prices.energy = by_area.front();
        for (std::size_t bus = 0; network.has_buses() && bus < network.buses(); ++bus)
            prices.bus.push_back(by_area[network.area_of(bus)]);
    }

  private:
    NegatedLoss loss_;
    std::vector<std::size_t> owners_;      ///< By area: one of its buses, if there are several.
    std::vector<std::vector<Term>> terms_; ///< By area, on the columns of period 1.
};

} // namespace

const Constraint power_balance{"power_balance", nullptr, "MW", "capacity", nullptr, true};

void add_balance(Problem& problem, const Case& system) {
    problem.add(std::make_shared<Balance>(problem, system));
}

} // namespace gdmocde::detail
