#include "evolution/evolution.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gdmocde::detail {
namespace {

/// The influence function of section 3.2: how often an elite schedule takes an individual's place.
/// It grows with the square of the run's progress: a strong one would settle the valve points
/// before the long steps have tried enough of them, and a weak one leaves the front unpolished.
double influence(double done) {
    constexpr double first = 0.1, last = 0.8;
    return first + (last - first) * done * done;
}
/// How often the elite schedule is an end of the archive. The ends are the hardest to advance,
/// since they have neighbours on one side only; valve points make the cheapest the harder.
constexpr double cheapest_share = 0.3, cleanest_share = 0.1;
/// Each trial crosses at a share of the crossover rate, drawn log-uniformly from this up to 1, and
/// steps further for it. Only a few variables that move far can pass to other valve points.
constexpr double least_crossover_share = 0.005;

} // namespace

Candidate starting_schedule(Run& run, std::size_t k, std::size_t thread, Random& random) {
    const std::vector<Schedule>& warm = run.settings.options.warm_start;
    const std::size_t inherited = std::min(warm.size(), run.settings.population);
    Candidate made(run.problem);
    if (k < inherited)
        made.x =
            run.problem.grid(warm[k * (warm.size() - 1) / std::max<std::size_t>(inherited - 1, 1)]);
    else
        initial_priority(run.problem, run.settings.options.priority, random, made.x);
    run.assessors[thread].assess(made, random);
    return made;
}

Evolution::Evolution(Run& run)
    : run_(run), options_(run.settings.options),
      population_(run.settings.population, Individual(run.problem)),
      variations_(run.threads(), Variation(run.problem, run.settings.kernels)) {
    if (options_.method != Method::mode && run.settings.use.lrs)
        for (std::int64_t step = 0; step < options_.lrs_steps; ++step)
            searches_.emplace_back(options_, step);

    // The first is made whatever the clock says, so that even the shortest run has an answer.
    Random first(options_.seed);
    population_[0].self = starting_schedule(run, 0, 0, first);
    run.parallel(population_.size() - 1, [&](std::size_t k, std::size_t thread, Random& random) {
        population_[k + 1].self = starting_schedule(run, k + 1, thread, random);
    });
    for (const Individual& individual : population_) run.archive.offer(individual.self);
}

void Evolution::advance(double done) {
    const double eta = options_.eta0 * std::pow(1 - done, options_.eta_power);
    const Archive& archive = run_.archive;
    // The searches come first because they are the longer tasks.
    run_.parallel(searches_.size() + population_.size(), [&](std::size_t task, std::size_t thread,
                                                             Random& random) {
        Assessor& assessor = run_.assessors[thread];
        if (task < searches_.size()) {
            searches_[task].advance(archive.empty() ? archive.closest() : elite(random),
                                    variations_[thread], assessor, random);
            return;
        }
        Individual& individual = population_[task - searches_.size()];
        const double share = random.log_uniform(least_crossover_share, 1);
        if (has_elite() && random.chance(influence(done))) take_elite(individual, random);
        mutate(individual, eta / share, thread, random);
        variations_[thread].crossover(individual.self.x, share * options_.crossover_rate, random,
                                      individual.trial.x);
        assessor.assess(individual.trial, random);
        individual.has_trial = true;
    });
    for (Individual& individual : population_) select(individual);
    for (LocalRandomSearch& search : searches_)
        if (const Candidate* found = search.news()) run_.archive.offer(*found);
}

void Evolution::adopt_archive() {
    const Archive& archive = run_.archive;
    for (std::size_t k = 0; k < population_.size() && !archive.empty(); ++k) {
        population_[k].self = archive[k * (archive.size() - 1) / (population_.size() - 1)];
        population_[k].descent_is_current = false;
        population_[k].cost_weight.reset();
    }
}

bool Evolution::is_differential() const {
    return options_.method == Method::mode || !run_.settings.use.gradient;
}

bool Evolution::has_elite() const {
    // While the archive is too small to give donors, other tasks read the individuals as donors.
    const bool needs_donors = is_differential() || options_.mutation == Mutation::secant;
    return run_.archive.size() >= (needs_donors ? Donors{}.size() : 1);
}

void Evolution::take_elite(Individual& individual, Random& random) const {
    const Candidate& chosen = elite(random);
    individual.self = chosen;
    individual.descent_is_current = false;
    individual.cost_weight.reset();
    if (&chosen == &run_.archive.cleanest()) individual.cost_weight = 0;
    if (&chosen == &run_.archive.cheapest()) individual.cost_weight = 1;
}

void Evolution::mutate(Individual& individual, double eta, std::size_t thread, Random& random) {
    const Grid& base = individual.self.x;
    Grid& trial = individual.trial.x;
    trial.resize(base.size());
    if (is_differential()) {
        differential_mutation(base, donors(random), options_.differential_weight, trial);
    } else if (options_.mutation == Mutation::secant) {
        secant_mutation(base, donors(random), eta, random, trial);
    } else {
        if (!std::exchange(individual.descent_is_current, true))
            variations_[thread].gradient.descend(run_.assessors[thread].objectives, base,
                                                 individual.descent);
        const double lambda = individual.cost_weight ? *individual.cost_weight : random.uniform();
        variations_[thread].gradient_mutation(base, individual.descent, eta, lambda, random, trial);
    }
}

const Candidate& Evolution::elite(Random& random) const {
    const Archive& archive = run_.archive;
    const double draw = random.uniform();
    if (draw < cheapest_share) return archive.cheapest();
    if (draw < cheapest_share + cleanest_share) return archive.cleanest();
    return archive[random.below(archive.size())];
}

void Evolution::select(Individual& individual) {
    // Section 4.3.5. Between two feasible schedules that do not dominate, the archive decides.
    if (!std::exchange(individual.has_trial, false)) return;
    const Candidate &self = individual.self, &trial = individual.trial;
    const bool archived = run_.archive.offer(trial);
    const bool both_feasible =
        std::max(self.total_violation(), trial.total_violation()) <= options_.tolerance;
    if (both_feasible ? archived || trial.dominates(self)
                      : trial.total_violation() < self.total_violation()) {
        std::swap(individual.self, individual.trial);
        individual.descent_is_current = false;
    }
}

Donors Evolution::donors(Random& random) const {
    Donors chosen{};
    const Archive& archive = run_.archive;
    const bool elite = archive.size() >= chosen.size();
    for (const Candidate*& donor : chosen) {
        while (donor == nullptr) {
            const Candidate* drawn = elite ? &archive[random.below(archive.size())]
                                           : &population_[random.below(population_.size())].self;
            if (std::find(chosen.begin(), chosen.end(), drawn) == chosen.end()) donor = drawn;
        }
    }
    return chosen;
}

} // namespace gdmocde::detail
