#include "model/evaluate.hpp"

#include "input/faults.hpp"

#include <cmath>
#include <utility>

namespace gdmocde {
namespace detail {
namespace {

class Auditor {
  public:
    Auditor(const Problem& problem, const Schedule& given, double tolerance)
        : problem_(problem), given_(given), x_(problem.grid(given)), tolerance_(tolerance) {}

    Evaluation run() && {
        Table storage;
        for (std::size_t j = 0; j < problem_.hydros; ++j) storage.push_back(check_water(j));
        out_.schedule = problem_.schedule(x_);
        out_.schedule.storage = std::move(storage);
        out_.schedule.weights = given_.weights;
        for (std::size_t i = 0; i < problem_.plants; ++i) check_plant(i);
        check_system();
        return std::move(out_);
    }

  private:
    /// Records margin(t) for every period; an infinite margin means that nothing binds.
    template <class Room>
    void check(const char* constraint, const std::string& plant, const char* unit,
               const Room& margin) {
        double least = unlimited;
        std::size_t tightest = 0;
        for (std::size_t t = 0; t < problem_.periods; ++t) {
            const double room = margin(t);
            if (!(room >= -tolerance_))
                out_.violations.push_back({constraint, plant, t + 1, room, unit});
            if (room < least) {
                least = room;
                tightest = t + 1;
            }
        }
        if (tightest > 0) out_.margins.push_back({constraint, plant, tightest, least, unit});
    }

    /// Limits and zones of one column. Offline periods count only when they are violated.
    void check_column(std::size_t column, const std::string& plant, const char* unit,
                      const std::array<const char*, 3>& labels) {
        const auto when_online = [&](std::size_t cell, double room) {
            return problem_.online[cell] > 0 || room < 0 ? room : unlimited;
        };
        check(labels[0], plant, unit, [&](std::size_t t) {
            const std::size_t cell = problem_.at(t, column);
            return when_online(cell, x_[cell] - problem_.p_min[cell]);
        });
        check(labels[1], plant, unit, [&](std::size_t t) {
            const std::size_t cell = problem_.at(t, column);
            return when_online(cell, problem_.p_max[cell] - x_[cell]);
        });
        check(labels[2], plant, unit, [&](std::size_t t) {
            const std::size_t cell = problem_.at(t, column);
            return problem_.online[cell] > 0 ? -problem_.zones[column].depth(x_[cell]) : unlimited;
        });
    }

    std::vector<double> check_water(std::size_t j) {
        const Reservoir& r = problem_.reservoirs[j];
        const std::size_t plant = problem_.thermals + j, last = problem_.periods - 1;
        const std::string& name = problem_.names[plant];
        std::vector<double> storage;
        problem_.each_storage(x_, j, [&](std::size_t t, double head, double end) {
            x_[problem_.at(t, plant)] =
                r.power.value(head, x_[problem_.at(t, problem_.discharge(j))]);
            storage.push_back(end);
        });
        check_column(problem_.discharge(j), name, "water/h",
                     {"discharge_min", "discharge_max", "prohibited_discharge"});
        check_column(problem_.spill(j), name, "water/h", {"spill_min", "spill_max", ""});
        check("storage_min", name, "water",
              [&](std::size_t t) { return storage[t] - r.storage.low; });
        check("storage_max", name, "water",
              [&](std::size_t t) { return r.storage.high - storage[t]; });
        if (r.final_storage.width() < r.storage.width())
            check("storage_final", name, "water", [&](std::size_t t) {
                if (t < last) return unlimited;
                const double above = storage[t] - r.final_storage.low;
                return r.final_storage.width() > 0 ? above : -std::abs(above);
            });
        if (const std::vector<double>& stated = given_.output[plant]; !stated.empty())
            check("hydro_output", name, "MW",
                  [&](std::size_t t) { return -std::abs(stated[t] - x_[problem_.at(t, plant)]); });
        return storage;
    }

    void check_plant(std::size_t i) {
        const std::string& name = problem_.names[i];
        const auto change = [&](std::size_t t) {
            return x_[problem_.at(t, i)] - problem_.row_before(x_, t)[i];
        };
        check_column(i, name, "MW", {"p_min", "p_max", "prohibited_zones"});
        check("ramp_up", name, "MW",
              [&](std::size_t t) { return problem_.rise[problem_.at(t, i)] - change(t); });
        check("ramp_down", name, "MW",
              [&](std::size_t t) { return problem_.fall[problem_.at(t, i)] + change(t); });
    }

    void check_system() {
        Schedule& schedule = out_.schedule;
        std::vector<double> supply(problem_.periods);
        for (std::size_t t = 0; t < problem_.periods; ++t) {
            const double* output = &x_[problem_.at(t, 0)];
            for (std::size_t i = 0; i < problem_.plants; ++i) supply[t] += output[i];
            for (std::size_t i = 0; i < problem_.thermals; ++i) {
                if (problem_.online[problem_.at(t, i)] == 0) continue;
                schedule.cost += problem_.step * problem_.curves[i].value({1, 0}, output[i]);
                schedule.emission += problem_.step * problem_.curves[i].value({0, 1}, output[i]);
            }
            schedule.loss.push_back(problem_.loss.value(output));
            out_.reserve.push_back(problem_.headroom(x_, t));
        }
        check("power_balance", "", "MW", [&](std::size_t t) {
            return -std::abs(supply[t] - schedule.loss[t] - problem_.load[t]);
        });
        if (problem_.has_reserve)
            check("reserve", "", "MW",
                  [&](std::size_t t) { return out_.reserve[t] - problem_.reserve[t]; });
        if (const double cap = problem_.emission_cap; cap < unlimited) {
            const Margin room{"emission_cap", "", 0, cap - schedule.emission, "emission"};
            out_.margins.push_back(room);
            // A total near 1e9 cannot be summed to within 1e-6.
            if (!(room.margin >= -tolerance_ - 1e-9 * cap)) out_.violations.push_back(room);
        }
    }

    const Problem& problem_;
    const Schedule& given_;
    Grid x_;
    double tolerance_;
    Evaluation out_;
};

} // namespace

Evaluation audit(const Problem& problem, const Schedule& schedule, double tolerance) {
    return Auditor(problem, schedule, tolerance).run();
}

} // namespace detail

Evaluation evaluate(const Case& system, const Schedule& schedule, double tolerance) {
    detail::Faults faults(validate(system));
    faults.number("tolerance", tolerance, detail::Range::non_negative);
    detail::check_schedule(faults, system, schedule, "");
    faults.raise();
    return detail::audit(detail::Problem(system), schedule, tolerance);
}

} // namespace gdmocde
