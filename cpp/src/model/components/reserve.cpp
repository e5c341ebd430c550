// The spinning reserve that the plants must hold together. Each states its own share.
#include "model/components/components.hpp"

namespace gdmocde::detail {
namespace {

class Reserve final : public Component {
  public:
    Reserve(Problem& problem, const Case& system) : thermal_only_(!problem.has_other_reserve) {
        for (std::size_t t = 0; t < problem.periods; ++t) {
            problem.required_reserve.push_back(system.reserve[t]);
            problem.reserve.push_back(thermal_only_ ? system.reserve[t] : 0);
            problem.most_reserve = std::max(problem.most_reserve, system.reserve[t]);
        }
        problem.has_reserve = thermal_only_ && problem.most_reserve > 0;
    }

    void state(Statement& statement) const override {
        const Problem& p = statement.problem;
        for (std::size_t t = 0; t < p.periods && p.most_reserve > 0; ++t)
            statement.reserve_row(
                {&spinning_reserve, whole_system, t, {p.required_reserve[t], unlimited}});
    }

    [[nodiscard]] bool has_fast_path() const override { return thermal_only_; }

    void price(const Problem& problem, const Duals& duals, const Schedule& /*schedule*/,
               Prices& prices) const override {
        prices.reserve.assign(problem.periods, 0);
        for (const Dual& y : duals)
            if (y.constraint == &spinning_reserve)
                prices.reserve[y.period] = std::max(y.value, 0.0);
    }

  private:
    bool thermal_only_;
};

} // namespace

const Constraint spinning_reserve{"reserve", nullptr, "MW", "reserve", "the reserve", true};

void add_reserve(Problem& problem, const Case& system) {
    problem.add(std::make_shared<Reserve>(problem, system));
}

} // namespace gdmocde::detail
