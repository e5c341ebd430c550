// From a front to the Result of a solve. Each schedule is audited anew.
#include "front/front.hpp"
#include "front/price_bracket.hpp"
#include "input/fields.hpp"
#include "model/audit.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

/// A budget binds unless this share of the cost is left of it.
constexpr double slack_share = 1e-6;
/// Among equal sums of fuzzy memberships, this weight on their difference picks the most balanced.
constexpr double balance_weight = 1e-6;

/// The schedule with the largest sum of linear fuzzy memberships; of equals, the most balanced.
std::size_t fuzzy_compromise(const std::vector<Schedule>& front) {
    const double cost_range = front.back().cost - front.front().cost;
    const double emission_range = front.front().emission - front.back().emission;
    const auto distance = [&](const Schedule& s) {
        const double x = (s.cost - front.front().cost) * emission_range;
        const double y = (s.emission - front.back().emission) * cost_range;
        return x + y + balance_weight * std::abs(x - y);
    };
    const auto best =
        std::min_element(front.begin(), front.end(), [&](const Schedule& a, const Schedule& b) {
            return distance(a) < distance(b);
        });
    return static_cast<std::size_t>(best - front.begin());
}

} // namespace

Evaluation Front::audited(const Candidate& member, bool by_plant) const {
    const auto audit_at = [&](const Problem& own) {
        return audit(own, own.schedule(member.x), audit_tolerance, by_plant);
    };
    return member.commitment ? audit_at(member.commitment->problem()) : audit_at(problem);
}

void Front::allow_for_audits(const Candidate& sample, std::size_t count) {
    if (!settings.options.time_limit) return;
    const double before = clock.seconds();
    static_cast<void>(audited(sample, false));
    const double turns = std::ceil(static_cast<double>(count) / static_cast<double>(threads()));
    clock.set_aside(std::min((clock.seconds() - before) * turns, *settings.options.time_limit / 2));
}

Weights Front::trade_off_at(const std::vector<std::size_t>& ranks, std::size_t k) const {
    const Options& options = settings.options;
    if (options.carbon_price && !cap_binds) return {1, *options.carbon_price};
    const std::size_t rank = ranks[k];
    const Candidate& member = archive[rank];
    const Weights tuned = member.tuned_for;
    const bool is_front = !settings.wants_one_schedule();
    const bool is_budget_slack =
        -limit().excess(member.totals()) > slack_share * variable_part(of_cost, member.totals());
    const bool is_cleanest = is_front ? k > 0 && k + 1 == ranks.size()
                                      : options.max_cost && is_budget_slack &&
                                            are_alike(of_emission, archive.cleanest(), member);
    if (is_cleanest || (member.is_tuned() && tuned[0] == 0)) return {0, 1};
    if (is_front && k == 0 && !cap_binds) return {1, 0};
    if (tuned[0] > 0) return {1, tuned[1] / tuned[0]};
    std::size_t left = ranks[k > 0 ? k - 1 : 0];
    std::size_t right = ranks[std::min(k + 1, ranks.size() - 1)];
    if (!is_front) {
        left = rank > 0 ? rank - 1 : 0;
        right = std::min(rank + 1, archive.size() - 1);
    }
    return left == right ? Weights{1, 0}
                         : chord_weights(archive[left].totals(), archive[right].totals());
}

std::vector<Schedule> Front::take_schedules() {
    const std::vector<std::size_t> ranks = chosen_ranks();
    for (std::size_t rank = 0; rank < archive.size(); ++rank)
        if (!ranks.empty() && !std::binary_search(ranks.begin(), ranks.end(), rank))
            archive.drop_grid(rank);
    std::vector<std::optional<Schedule>> passed(ranks.size());
    pool_.run(ranks.size(), [&](std::size_t k, std::size_t /*thread*/) {
        Evaluation checked = audited(archive[ranks[k]], false);
        checked.schedule.weights = trade_off_at(ranks, k);
        if (!checked.violations.empty()) return;
        passed[k] = std::move(checked.schedule);
        archive.drop_grid(ranks[k]);
    });
    std::vector<Schedule> schedules;
    for (std::optional<Schedule>& schedule : passed)
        if (schedule) schedules.push_back(std::move(*schedule));
    return schedules;
}

const Candidate& Front::closest() const {
    const Candidate* nearest = &archive.closest();
    for (std::size_t rank = 0; rank < archive.size(); ++rank) {
        if (archive[rank].x.empty()) continue;
        nearest = &archive[rank];
        if (!settings.options.max_emission) break;
    }
    return *nearest;
}

Result Front::finish(std::vector<Reason> reasons) {
    if (has_stalled_) {
        ending = StopReason::generations;
        notes_.emplace_back("the simplex method stalled, so the search is not complete");
    }
    Result result;
    result.stop_reason = reasons.empty() ? stop().value_or(ending) : StopReason::infeasible;
    log_phase("end");
    if (reasons.empty()) {
        result.schedules = take_schedules();
        result.bounds = bounds_;
        result.notes = notes_;
        if (result.schedules.empty()) {
            result.closest = audited(closest(), true);
        } else {
            result.status = Status::feasible;
            result.compromise = fuzzy_compromise(result.schedules);
        }
    } else {
        result.status = Status::infeasible;
        result.reasons = std::move(reasons);
    }
    assign_gaps(result);
    result.evaluations = evaluations();
    result.generations = generation_;
    result.threads = static_cast<std::int64_t>(threads());
    result.simd = settings.kernels.name;
    result.seconds = clock.seconds();
    log(std::string("status: ") + word(result.status) +
            "; stop reason: " + word(result.stop_reason),
        result.seconds);
    return result;
}

} // namespace gdmocde::detail
