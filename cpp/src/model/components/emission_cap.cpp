// The limit on the total emission.
#include "model/components/components.hpp"

namespace gdmocde::detail {
namespace {

constexpr Constraint total_emission{"emission_cap", nullptr, "emission", "emission_cap",
                                    "the emission cap"};

class EmissionCap final : public Component {
  public:
    void state(Statement& statement) const override {
        const double cap = statement.problem.cap.value;
        if (cap < unlimited)
            statement.limit_emission({&total_emission, whole_system, 0, {-unlimited, cap}});
    }

    [[nodiscard]] bool has_fast_path() const override { return true; }
};

} // namespace

void add_emission_cap(Problem& problem, const Case& system) {
    problem.cap.value = system.emission_cap.value_or(unlimited);
    problem.add(std::make_shared<EmissionCap>());
}

} // namespace gdmocde::detail
