#include "model/audit.hpp"

#include "model/check.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

namespace gdmocde::detail {
namespace {

class Auditor final : public Check {
  public:
    Auditor(const Problem& audited, const Schedule& given, double tolerance, bool by_plant)
        : Check(audited), given_(given), tolerance_(tolerance),
          by_owner_(audited.names.size() + 1) {
        if (!by_plant) return;
        const std::vector<double> zeros(audited.periods);
        out_.cost.assign(audited.plants, zeros);
        out_.emission.assign(audited.plants, zeros);
        out_.start_cost.assign(audited.thermals, zeros);
    }

    Evaluation report() && {
        Grid x = problem.grid(given_);
        for (std::size_t i = 0; i < problem.plants; ++i)
            for (std::size_t t = 0; t < problem.periods && given_.output[i].empty(); ++t)
                x[problem.at(t, i)] = std::numeric_limits<double>::quiet_NaN();
        run(x);
        if (problem.cap.is_set()) {
            Group& group = group_of(whole_system, "emission_cap", "emission");
            group.tightest = {0, -problem.cap.excess(totals())};
            if (!(totals()[of_emission] <= problem.cap.accepted(tolerance_)))
                group.violations.push_back(group.tightest);
        }

        Schedule& schedule = out_.schedule;
        schedule = problem.schedule(x);
        for (Recorded& recorded : recorded_) {
            Table& table = schedule.*recorded.table;
            table.resize(std::max(table.size(), recorded.rows.size()));
            for (std::size_t k = 0; k < recorded.rows.size(); ++k)
                if (!recorded.rows[k].empty()) table[k] = std::move(recorded.rows[k]);
        }
        schedule.cost = totals()[0];
        schedule.emission = totals()[1];
        schedule.weights = given_.weights;
        for (std::size_t t = 0; t < problem.periods; ++t)
            schedule.loss.push_back(problem.loss.value(&x[problem.at(t, 0)]));
        out_.reserve = reserve();
        list_margins();
        return std::move(out_);
    }

    void charge_once(std::size_t owner, std::size_t period, Weights amount) override {
        Check::charge_once(owner, period, amount);
        if (owner < out_.start_cost.size()) out_.start_cost[owner][period] += amount[0];
    }

    void record(Table Schedule::* table, std::size_t row, std::size_t period,
                double value) override {
        auto found = std::find_if(recorded_.begin(), recorded_.end(),
                                  [&](const Recorded& other) { return other.table == table; });
        if (found == recorded_.end()) found = recorded_.insert(found, {table, {}});
        found->rows.resize(std::max(found->rows.size(), row + 1));
        found->rows[row].resize(problem.periods);
        found->rows[row][period] = value;
    }

    void record(Table Schedule::* table, const std::vector<std::size_t>& rows,
                const LazyRows& values, const Constraint& mismatch) override {
        const Table& stated = given_.*table;
        std::vector<double> found;
        for (std::size_t t = 0; t < problem.periods; ++t) {
            values.evaluate(problem, grid(), t, found);
            for (std::size_t k = 0; k < rows.size(); ++k) {
                record(table, rows[k], t, found[k]);
                if (rows[k] >= stated.size() || stated[rows[k]].empty()) continue;
                Row same{&mismatch, values.row(t, k).owner, t, {0, 0}};
                same.idle = true;
                observe(same, stated[rows[k]][t] - found[k]);
            }
        }
    }

  private:
    struct Room {
        std::size_t period; ///< Counted from 1.
        double margin;
    };
    /// One side of one constraint of one owner.
    struct Group {
        const char *name, *unit;
        Room tightest{0, unlimited};
        std::vector<Room> violations{};
    };
    struct Recorded {
        Table Schedule::* table;
        Table rows;
    };

    Group& group_of(std::size_t owner, const char* name, const char* unit) {
        std::vector<Group>& groups = by_owner_[std::min(owner, by_owner_.size() - 1)];
        for (Group& group : groups)
            if (group.name == name) return group;
        for (Group& group : groups)
            if (std::strcmp(group.name, name) == 0) return group;
        return groups.emplace_back(Group{name, unit});
    }

    void note(const Row& row, const char* name, double margin) {
        if (margin == unlimited || (row.idle && margin >= -tolerance_)) return;
        Group& group = group_of(row.owner, name, row.constraint->unit);
        const Room room{row.period + 1, margin};
        if (!(margin >= -tolerance_)) group.violations.push_back(room);
        if (margin < group.tightest.margin) group.tightest = room;
    }

    void observe(const Row& row, double value) override {
        const Constraint& constraint = *row.constraint;
        if (constraint.below == nullptr) return;
        const double above_low = value - row.limits.low, below_high = row.limits.high - value;
        if (constraint.above == nullptr) {
            note(row, constraint.below, std::min(above_low, below_high));
            return;
        }
        note(row, constraint.below, above_low);
        note(row, constraint.above, below_high);
    }

    void observe_restated(const Row& row, double difference) override { observe(row, difference); }

    void add_to_totals(std::size_t owner, std::size_t period, Weights amount) override {
        Check::add_to_totals(owner, period, amount);
        if (owner >= out_.cost.size()) return;
        out_.cost[owner][period] += amount[0];
        out_.emission[owner][period] += amount[1];
    }

    void list_margins() {
        for (std::size_t owner = 0; owner < by_owner_.size(); ++owner) {
            const std::string name = owner < problem.names.size() ? problem.names[owner] : "";
            for (const Group& group : by_owner_[owner]) {
                const auto margin = [&](Room room) {
                    return Margin{group.name, name, room.period, room.margin, group.unit};
                };
                for (const Room room : group.violations) out_.violations.push_back(margin(room));
                if (group.tightest.margin < unlimited)
                    out_.margins.push_back(margin(group.tightest));
            }
        }
    }

    const Schedule& given_;
    double tolerance_;
    std::vector<std::vector<Group>> by_owner_; ///< The whole system comes last.
    std::vector<Recorded> recorded_;
    Evaluation out_;
};

} // namespace

Evaluation audit(const Problem& problem, const Schedule& schedule, double tolerance,
                 bool by_plant) {
    return Auditor(problem, schedule, tolerance, by_plant).report();
}

} // namespace gdmocde::detail
