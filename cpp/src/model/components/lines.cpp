// The lines of a network. A link's flow is a decision; any other follows from the injections.
#include "model/components/components.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

constexpr Constraint line_limits{"limit_reverse", "limit", "MW", "line", "the limit of line"};
constexpr Constraint line_flow{"line_flow", nullptr, "MW", "line", "the flow of line"};

/// A share of an injection below this is the rounding of a zero.
constexpr double least_shift_factor = 1e-13;

class Lines final : public Component, public LazyRows {
  public:
    Lines(Problem& problem, const Case& system)
        : network_(problem.network), first_owner_(problem.names.size()) {
        for (const Line& line : system.lines) {
            problem.add_name(line.name);
            limits_.push_back({line.limit_reverse.value_or(line.limit), line.limit});
        }
        for (const Network::Branch& branch : network_->branches()) rows_.push_back(branch.line);
        for (std::size_t k = 0; k < network_->links().size(); ++k) {
            const std::size_t line = network_->links()[k].line;
            problem.decisions.push_back({&Schedule::flow, line, problem.link(k)});
            for (std::size_t t = 0; t < problem.periods; ++t)
                problem.set_limits(t, problem.link(k), limits(line, t));
        }
    }

    void state(Statement& statement) const override {
        for (std::size_t k = 0; k < network_->links().size(); ++k)
            for (std::size_t t = 0; t < statement.problem.periods; ++t)
                statement.limit_cell(link_limits, output_zones,
                                     first_owner_ + network_->links()[k].line, t,
                                     statement.problem.link(k));
        if (rows_.empty()) return;
        statement.lazy_rows(*this);
        statement.record(&Schedule::flow, rows_, *this, line_flow);
    }

    [[nodiscard]] bool has_fast_path() const override { return limits_.empty(); }

    [[nodiscard]] Row row(std::size_t period, std::size_t k) const override {
        Row limit{&line_limits, first_owner_ + rows_[k], period, limits(rows_[k], period)};
        limit.member = k;
        return limit;
    }

    double expand(const Problem& problem, std::size_t period, std::size_t k,
                  std::vector<Term>& terms) const override {
        const std::vector<double>& factors = network_->shift_factors(k);
        terms.clear();
        const auto add = [&](std::size_t column, double factor) {
            if (std::abs(factor) > least_shift_factor)
                terms.push_back({problem.at(period, column), factor});
        };
        for (std::size_t i = 0; i < problem.plants; ++i) add(i, factors[network_->bus_of(i)]);
        for (std::size_t j = 0; j < network_->links().size(); ++j) {
            const Network::Branch& link = network_->links()[j];
            add(problem.link(j), factors[link.to] - factors[link.from]);
        }
        return network_->idle_flow(k, period);
    }

    void evaluate(const Problem& problem, const Grid& x, std::size_t period,
                  std::vector<double>& values) const override {
        const double* row = &x[problem.at(period, 0)];
        network_->flows(period, row, row + problem.link(0), values);
    }

    void price(const Problem& problem, const Duals& duals, const Schedule& schedule,
               Prices& prices) const override {
        for (const Dual& y : duals) {
            if (y.constraint != &line_limits) continue;
            const std::vector<double>& factors = network_->shift_factors(y.member);
            for (std::size_t bus = 0; bus < factors.size(); ++bus)
                prices.bus[bus][y.period] += y.value * factors[bus];
        }
        prices.congestion_rent.assign(limits_.size(), std::vector<double>(problem.periods));
        for (std::size_t t = 0; t < problem.periods; ++t) {
            prices.energy[t] = mean_by_load(prices.bus, t);
            for (const auto* branches : {&network_->branches(), &network_->links()})
                for (const Network::Branch& branch : *branches)
                    prices.congestion_rent[branch.line][t] =
                        problem.step * schedule.flow[branch.line][t] *
                        (prices.bus[branch.to][t] - prices.bus[branch.from][t]);
        }
    }

  private:
    [[nodiscard]] Interval limits(std::size_t line, std::size_t period) const {
        return {-limits_[line][0][period], limits_[line][1][period]};
    }

    /// Over the buses that draw power; over all alike if none does.
    [[nodiscard]] double mean_by_load(const Table& by_bus, std::size_t period) const {
        double weighted = 0, total = 0, plain = 0;
        for (std::size_t bus = 0; bus < by_bus.size(); ++bus) {
            const double load = std::max(network_->bus_load(bus, period), 0.0);
            weighted += load * by_bus[bus][period];
            total += load;
            plain += by_bus[bus][period];
        }
        return total > 0 ? weighted / total : plain / static_cast<double>(by_bus.size());
    }

    std::shared_ptr<const Network> network_;
    std::size_t first_owner_;
    std::vector<std::array<Series, 2>> limits_; ///< By line: in reverse, then forwards.
    std::vector<std::size_t> rows_;             ///< The line of each lazy row.
};

} // namespace

/// The record keeps these rows, so that a proof of infeasibility can name a link.
const Constraint link_limits{"limit_reverse", "limit", "MW", "line", "the limit of line", true};

void add_lines(Problem& problem, const Case& system) {
    if (!system.buses.empty()) problem.add(std::make_shared<Lines>(problem, system));
}

} // namespace gdmocde::detail
