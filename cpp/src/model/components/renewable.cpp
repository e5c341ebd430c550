// A plant whose output is free between given limits.
#include "model/components/components.hpp"

namespace gdmocde::detail {
namespace {

class RenewablePlant final : public Component {
  public:
    RenewablePlant(Problem& problem, const Renewable& plant)
        : plant_(problem.add_name(plant.name)) {
        for (std::size_t t = 0; t < problem.periods; ++t)
            problem.set_limits(t, plant_, {plant.p_min[t], plant.p_max[t]});
        problem.set_energy_rates(plant_, plant.energy_price, plant.energy_emission);
        set_ramps(problem, plant_, {-plant.ramp_down, plant.ramp_up}, plant.initial_output);
    }

    void state(Statement& statement) const override {
        for (std::size_t t = 0; t < statement.problem.periods; ++t) {
            statement.limit_cell(output_limits, output_zones, plant_, t, plant_);
            state_ramps(statement, plant_, t);
        }
    }

    [[nodiscard]] bool has_fast_path() const override { return true; }

  private:
    std::size_t plant_;
};

} // namespace

void add_renewables(Problem& problem, const Case& system) {
    for (const Renewable& plant : system.renewable)
        problem.add(std::make_shared<RenewablePlant>(problem, plant));
}

} // namespace gdmocde::detail
