// The loop of GD-MOCDE (figure 3 of the paper), and of its baseline MODE. Its archive is
// front/archive.hpp, and its repair is in repair/.
#pragma once

#include "evolution/gradient.hpp"
#include "evolution/local_random_search.hpp"
#include "evolution/run.hpp"
#include "evolution/variation.hpp"

#include <optional>
#include <vector>

namespace gdmocde::detail {

/// The k-th schedule of a first population: from the warm start, and beyond that at random.
Candidate starting_schedule(Run& run, std::size_t k, std::size_t thread, Random& random);

class Evolution {
  public:
    /// Makes and assesses the first population.
    explicit Evolution(Run& run);

    /// One generation, with the share `done` of the run behind it. Allocates nothing.
    void advance(double done);
    /// Replaces the population by schedules from along the archive.
    void adopt_archive();

  private:
    struct alignas(128) Individual {
        explicit Individual(const Problem& problem) : self(problem) {}

        Candidate self, trial;
        Descent descent; ///< This and the trial get their memory in the first generation.
        /// A copy of an end of the archive follows that end's objective alone, which advances it.
        std::optional<double> cost_weight;
        bool descent_is_current = false, has_trial = false;
    };

    [[nodiscard]] bool is_differential() const;
    [[nodiscard]] bool has_elite() const;
    void take_elite(Individual& individual, Random& random) const;
    void mutate(Individual& individual, double eta, std::size_t thread, Random& random);
    [[nodiscard]] const Candidate& elite(Random& random) const;
    void select(Individual& individual);
    [[nodiscard]] Donors donors(Random& random) const;

    Run& run_;
    const Options& options_;
    std::vector<Individual> population_;
    std::vector<LocalRandomSearch> searches_;
    std::vector<Variation> variations_; ///< By thread.
};

} // namespace gdmocde::detail
