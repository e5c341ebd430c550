// The operators that make a trial schedule. None of them repairs it.
#pragma once

#include "evolution/gradient.hpp"
#include "model/candidate.hpp"
#include "support/random.hpp"

#include <array>
#include <vector>

namespace gdmocde::detail {

/// The four individuals whose differences drive equations 10 and 18.
using Donors = std::array<const Candidate*, 4>;

/// Equation 32: random within the limits, with renewables at the share `priority` of their range.
void initial_priority(const Problem& problem, double priority, Random& random, Grid& trial);

/// Equations 18 and 19 as printed. Variables in which two donors agree are left out.
void secant_mutation(const Grid& base, const Donors& donors, double eta, Random& random,
                     Grid& trial);

/// Equation 10.
void differential_mutation(const Grid& base, const Donors& donors, double weight, Grid& trial);

/// The operators that draw a random number for every variable. Each thread has its own.
class alignas(128) Variation {
  public:
    Variation(const Problem& problem, const Kernels& kernels)
        : gradient(problem, kernels), kernels_(kernels), draws_(problem.size()) {}

    /// Equation 16, with each variable's step scaled by its range and a uniform random factor.
    /// `lambda` is the weight on cost, and the rest of 1 is the weight on emission.
    void gradient_mutation(const Grid& base, const Descent& descent, double eta, double lambda,
                           Random& random, Grid& trial);
    /// Equation 22: a uniform step of up to `scale` times each variable's range.
    void random_step(const Grid& base, double scale, Random& random, Grid& trial);
    /// Binomial crossover: each variable keeps its mutated value with probability `rate`.
    void crossover(const Grid& target, double rate, Random& random, Grid& trial);

    Gradient gradient;

  private:
    const Draw* draw(Random& random);

    const Kernels& kernels_;
    std::vector<Draw> draws_;
};

} // namespace gdmocde::detail
