// The operators that make a trial schedule. None of them repairs it.
#pragma once

#include "evolution/gradient.hpp"
#include "model/candidate.hpp"
#include "support/random.hpp"

#include <array>

namespace gdmocde::detail {

/// The four individuals whose differences drive equations 10 and 18.
using Donors = std::array<const Candidate*, 4>;

/// Equation 32: random within the limits, with renewables at the share `priority` of their range.
void initial_priority(const Problem& problem, double priority, Random& random, Grid& trial);

/// Equation 16, with each variable's step scaled by its range and a uniform random factor.
void gradient_mutation(const Grid& base, const Descent& descent, const Grid& range, double eta,
                       Random& random, Grid& trial);

/// Equations 18 and 19 as printed. Variables in which two donors agree are left out.
void secant_mutation(const Grid& base, const Donors& donors, double eta, Random& random, Grid& trial);

/// Equation 10.
void differential_mutation(const Grid& base, const Donors& donors, double weight, Grid& trial);

/// Equation 22: a uniform step of up to `scale` times each variable's range.
void random_step(const Grid& base, const Grid& range, double scale, Random& random, Grid& trial);

/// Binomial crossover: each variable keeps its mutated value with probability `rate`.
void crossover(const Grid& target, double rate, Random& random, Grid& trial);

} // namespace gdmocde::detail
